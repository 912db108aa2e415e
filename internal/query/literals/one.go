// Package literals finds fixed strings in a text that has no index, in linear time. Hashes and rare
// bytes only filter: every match that it reports has been compared.
package literals

import (
	"bytes"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/vector"
)

// commonBytes lists bytes of prose and code, the commonest first. All others count as rare.
const commonBytes = " etaoinsrl\ncdhu\tpm.,f_g()0y=b\"wv/-x1k:;{}*TASERICONLP2D[]MFB'<>"

// One finds one string. It compares two of its rare bytes at their distance, a vector at a time.
type One struct {
	text []byte
	pair vector.Pair
}

// NewOne prepares a string that is not empty.
func NewOne(text []byte) One {
	rarity := func(at int) uint { return uint(strings.IndexByte(commonBytes, text[at])) }
	first, second := 0, len(text)-1
	const enough = 256
	for at := range min(len(text), enough) {
		if rarity(at) > rarity(first) {
			first = at
		}
	}
	for at := range min(len(text), enough) {
		if text[at] != text[first] && (text[second] == text[first] || rarity(at) > rarity(second)) {
			second = at
		}
	}
	return One{text, vector.Pair{FirstAt: first, SecondAt: second, First: text[first], Second: text[second]}}
}

// Index returns the first place of the string, or -1.
func (o One) Index(text []byte) int {
	first := -1
	o.search(text, func(at int) bool {
		first = at
		return false
	})
	return first
}

// Each passes every place of the string to use, in order, overlapping ones too.
func (o One) Each(text []byte, use func(at int)) {
	o.search(text, func(at int) bool {
		use(at)
		return true
	})
}

func (o One) search(text []byte, use func(at int) bool) {
	compared, end := 0, len(text)-len(o.text)+1
	for at := 0; at < end; at++ {
		next := o.pair.Index(text[at:], end-at)
		if next < 0 {
			return
		}
		at += next
		if compared > workPerByte*at+workAllowance {
			o.searchByBorders(text, at, use)
			return
		}
		compared += len(o.text)
		if bytes.Equal(text[at:at+len(o.text)], o.text) && !use(at) {
			return
		}
	}
}

// A filter may lead to this many compared bytes for each one of the text. Past that, the text is so
// repetitive that an automaton takes over.
const workPerByte, workAllowance = 64, 1 << 16

// searchByBorders is the algorithm of Knuth, Morris and Pratt.
func (o One) searchByBorders(text []byte, from int, use func(at int) bool) {
	borders := make([]int32, len(o.text)+1) // the longest proper border of each prefix
	advance := func(matched int32, b byte) int32 {
		for matched > 0 && (int(matched) == len(o.text) || o.text[matched] != b) {
			matched = borders[matched]
		}
		if o.text[matched] == b {
			matched++
		}
		return matched
	}
	for i := 1; i < len(o.text); i++ {
		borders[i+1] = advance(borders[i], o.text[i])
	}
	for at, matched := from, int32(0); at < len(text); at++ {
		matched = advance(matched, text[at])
		if int(matched) == len(o.text) && !use(at+1-len(o.text)) {
			return
		}
	}
}
