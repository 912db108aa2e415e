package format

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func FuzzJSONStrings(f *testing.F) {
	for _, seed := range []string{`{"p":["a","\u00e9\n","\ud83d\ude00"]}`, ` { "p" : [ ] } `, `{"p":["a",]}`,
		`{"p":["a"],"q":[]}`, `{"p":["\`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var got []string
		field, err := JSONStrings(data, func(text []byte) error { got = append(got, string(text)); return nil })
		var want map[string][]string
		// The standard parser replaces what is not Unicode, and takes nulls and repeated fields.
		if json.Unmarshal(data, &want) != nil || strings.Contains(string(data), "null") ||
			strings.Count(string(data), ":") != 1 {
			return
		}
		for name, texts := range want {
			if !strings.ContainsRune(name+strings.Join(texts, ""), '\ufffd') &&
				(err != nil || field != name || !slices.Equal(got, texts)) {
				t.Fatalf("%q gives %q, %q, %v", data, field, got, err)
			}
		}
	})
}
