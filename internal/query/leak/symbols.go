package leak

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Words leave out symbols, and a sum is little else. As words, (4 + 7) * (1 - 5) equals the versions 4.7 and 1.5. So a
// question that is mostly numbers and single letters counts as copied only where most of its symbols are too.

const mathSymbols = "+-*/=^<>()[]{}|%"

// A symbolCount says how often a text has each of mathSymbols.
type symbolCount [len(mathSymbols)]int

// typesetSymbols are those that an editor or a page puts for the plain ones.
var typesetSymbols = map[rune]rune{
	'−': '-', '–': '-', '×': '*', '·': '*', '÷': '/', '＋': '+', '－': '-', '＝': '=', '（': '(', '）': ')',
}

func (c *symbolCount) add(text []byte) {
	for _, r := range string(text) {
		if r >= utf8.RuneSelf {
			r = typesetSymbols[r]
		}
		if i := strings.IndexRune(mathSymbols, r); i >= 0 {
			c[i]++
		}
	}
}

// sharedWith returns how many of the symbols another text has too.
func (c *symbolCount) sharedWith(other *symbolCount) (shared int) {
	for i, count := range c {
		shared += min(count, other[i])
	}
	return shared
}

func (c *symbolCount) total() int { return c.sharedWith(c) }

// tellingSymbols returns the symbols of a question that its words say little without, or nil for any other.
func tellingSymbols(text []byte, words *phrase) *symbolCount {
	const fewest = 3
	i, plainWeight := 0, float32(0)
	for word := range bytes.FieldsSeq(words.folded) {
		if len(word) > 1 && bytes.ContainsFunc(word, unicode.IsLetter) {
			plainWeight += words.weights[i]
		}
		i++
	}
	if plainWeight >= words.weight/2 {
		return nil
	}
	count := new(symbolCount)
	count.add(text)
	if count.total() < fewest {
		return nil
	}
	return count
}

// areIn reports whether most of the symbols lie in some spans of a document, or just beside them.
func (c *symbolCount) areIn(spans []Span, part func(i int) []byte) bool {
	const margin, leastShare = 12, 0.75
	var found symbolCount
	for _, span := range spans {
		text := part(span.Part)
		around := text[max(0, span.Start-margin):min(len(text), span.End+margin)]
		found.add(withoutMarkup(new([]byte), around, nil))
	}
	return float64(c.sharedWith(&found)) >= leastShare*float64(c.total())
}
