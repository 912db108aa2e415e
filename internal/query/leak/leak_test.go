package leak

import (
	"strings"
	"testing"
)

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

// The hits of a long document are judged in rounds, and a copy may lie across the end of one.
func TestNoCopyIsLostAmongManyHits(t *testing.T) {
	zeros := "The vector is " + strings.Repeat("0, ", 30) + "so what is its length in the usual sense?"
	const question = "A baker has 48 rolls and packs them into bags of six, so how many bags does she fill before noon?"
	scanner := NewItems([]Item{{Question: []byte(zeros)}, {Set: 1, Question: []byte(question)}}, Options{}).NewScanner()
	for before := usualHits/8 - 12; before < usualHits/8+6; before++ {
		edited := strings.Replace(question, "packs", "puts", 1)
		text := strings.Repeat("0,", before) + edited + strings.Repeat("0,", 9000)
		copies := scanner.Find(1, func(int) []byte { return []byte(text) })
		if len(copies) != 1 || copies[0].Question != (Span{0, 2 * before, 2*before + len(edited) - 1}) {
			t.Fatalf("after %d zeros the copies are %+v", before, copies)
		}
	}
}
