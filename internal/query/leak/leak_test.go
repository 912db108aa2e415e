package leak

import "testing"

// Whatever the markup, a copy lies within its part, and a text holds itself.
func FuzzFind(f *testing.F) {
	f.Add("<p>one &amp;lt; two\\u00e9 <a href=x>three</a>&#x4e2d; four \\n five six seven eight nine", "&; <b")
	f.Fuzz(func(t *testing.T, question, around string) {
		items := NewItems([]Item{{Question: []byte(question), Answers: [][]byte{[]byte(around)}}}, Options{})
		parts := [][]byte{[]byte(around), nil, []byte(question), []byte(around)}
		copies := items.NewScanner().Find(len(parts), func(i int) []byte { return parts[i] })
		if len(copies) == 0 && !items.IsTooShort(0) {
			t.Fatal("the copy is missed")
		}
		for _, c := range copies {
			for _, s := range append(c.All, c.Question) {
				if s.Start < 0 || s.Start > s.End || s.End > len(parts[s.Part]) {
					t.Fatalf("%+v is out of bounds", s)
				}
			}
		}
		Shared(parts[2], parts[0])
	})
}
