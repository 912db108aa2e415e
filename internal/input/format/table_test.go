package format

import (
	"bufio"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

// Rows that encoding/csv accepts are read the same.
func FuzzCSV(f *testing.F) {
	f.Add("a,\"b\"\"\n\",\n\nc")
	f.Fuzz(func(t *testing.T, data string) {
		reference := csv.NewReader(strings.NewReader(data))
		reference.FieldsPerRecord = -1
		want, err := reference.ReadAll()
		if err != nil || strings.Contains(data, "\r") {
			return
		}
		var got [][]string
		for rows := (rowReader{from: bufio.NewReaderSize(strings.NewReader(data), 16), delimiter: ',', quotes: true,
			limit: len(data)}); rows.next() == nil; {
			var row []string
			for i := range rows.ends {
				row = append(row, string(rows.field(i)))
			}
			got = append(got, row)
		}
		empty := func(row []string) bool { return len(row) == 1 && row[0] == "" }
		got, want = slices.DeleteFunc(got, empty), slices.DeleteFunc(want, empty)
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}
