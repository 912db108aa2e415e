package input

import (
	"os"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var columnFiles = []string{"columns.parquet", "columns-stream.arrow", "columns-lz4.feather", "columns-zstd.arrow"}

func TestParquetAndArrowGiveTheSameDocuments(t *testing.T) {
	const big = "9223372036854775813"
	for _, c := range []struct{ text, name, want string }{
		{"", "", big + "=x 2=y"},
		{"view", "", big + "=short 2=longer than twelve bytes"},
		{"text large", "", big + "=x|p 1=q 2=y|"},
		{"messages", "", big + "=a|b 2="},
		{"messages.role", "meta.source", "s=user|bot t="},
		{"nested", "", big + "=a|b 1=c 2="},
		{"nothing", "", ""},
		{"meta.source", "uuid", "00000000-0000-0000-0000-000000000007=s 00000000-0000-0000-0000-000000000007=t"},
		{"text", "day", "2024-02-29=x 2024-02-29=y"},
		{"text", "moment", "2024-02-29 12:30:01.500000=x 2024-02-29 12:30:01.500000=y"},
		{"text", "price", "-0.05=x -0.05=y"},
	} {
		for _, file := range columnFiles {
			got := readPaths(t, Options{Text: strings.Fields(c.text), Name: c.name}, "testdata/"+file)
			if got.err != nil || strings.Join(got.documents, " ") != c.want {
				t.Errorf("%s with %+v: %v, %q", file, c, got.err, got.documents)
			}
		}
	}
}

func TestACutOffArrowStreamIsAnErrorOrNoted(t *testing.T) {
	data, err := os.ReadFile("testdata/columns-stream.arrow")
	fixture.Must(t, err)
	for size := 0; size < len(data); size += 8 {
		if got := readText(t, Options{Format: "arrow"}, string(data[:size])); got.err == nil && len(got.notes) == 0 {
			t.Fatalf("%d of %d bytes give %q", size, len(data), got.documents)
		}
	}
}

func FuzzArrow(f *testing.F) {
	for _, file := range columnFiles[1:] {
		data, err := os.ReadFile("testdata/" + file)
		fixture.Must(f, err)
		f.Add(string(data))
	}
	f.Fuzz(func(t *testing.T, data string) {
		got := readText(t, Options{Format: "arrow", Text: []string{"view", "text", "messages", "nested"}}, data)
		if got.err != nil && !strings.HasPrefix(got.err.Error(), "stdin") {
			t.Fatal(got.err)
		}
	})
}
