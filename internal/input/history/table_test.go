package history

import (
	"reflect"
	"testing"
)

func FuzzDecode(f *testing.F) {
	table := &Table{
		Commits:  []Commit{{"\x01\x02", 1e9, -210, 0, "Zoë", "Begin"}, {"\x03\x04", 2e9, 60, 2, "", ""}},
		Changes:  []Change{{0, None, 0}, {1, 0, 1}},
		Versions: []Version{{"a", "x"}, {"a", "y"}},
		Trunk:    &Trunk{[]int32{0, 1}, []Change{{1, 0, 1}}},
	}
	if got, err := Decode(table.Encode()); err != nil || !reflect.DeepEqual(got, table) {
		f.Fatalf("the table comes back as %v, %v", got, err)
	}
	f.Add(table.Encode())
	table.Trunk = nil
	f.Add(table.Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := Decode(data)
		if err != nil {
			return
		}
		table.names() // Its numbers must all be in range.
		if again, err := Decode(table.Encode()); err != nil || !reflect.DeepEqual(again, table) {
			t.Errorf("%v comes back as %v, %v", table, again, err)
		}
	})
}
