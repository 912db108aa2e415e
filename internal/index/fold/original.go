package fold

import (
	"bytes"
	"unicode/utf8"
)

// A Mapper finds where the bytes of a folded text came from. Offsets must be asked for in order.
//
// Cut at a boundary of its normal form, the two pieces of a text fold to as many bytes as the whole
// does, but for spaces. So the mapper folds piece after piece, and counts the other bytes.
type Mapper struct {
	folder       *Folder
	text, folded []byte
	scratch      []byte
	at, weight   int // a place in the text, and what lies before it
	seen, wanted int // a place in the folded text, and what lies before it
}

// NewMapper returns a mapper for a text and what it folds to.
func (f *Folder) NewMapper(text, folded []byte) *Mapper {
	return &Mapper{folder: f, text: text, folded: folded}
}

func (m *Mapper) weigh(folded []byte) int {
	if m.folder.settings&(Words|Space) == 0 {
		return len(folded)
	}
	return len(folded) - bytes.Count(folded, []byte(" "))
}

// Span returns the stretch of the text that folded[lo:hi] came from, without what was dropped at its ends.
func (m *Mapper) Span(lo, hi int) (start, end int) {
	start = m.Start(lo)
	return start, max(start, m.End(hi))
}

// Start returns where a stretch starts whose folded form starts at lo.
func (m *Mapper) Start(lo int) int {
	start, _ := m.segmentOf(lo, 0)
	return start
}

// End returns where a stretch ends whose folded form ends at hi.
func (m *Mapper) End(hi int) int {
	_, end := m.segmentOf(hi, -1)
	return end
}

// segmentOf returns the characters that gave the counted byte at an offset, or with -1 the one before it.
func (m *Mapper) segmentOf(offset, shift int) (start, end int) {
	m.wanted += m.weigh(m.folded[m.seen:max(m.seen, offset)])
	m.seen = max(m.seen, offset)
	for _, stride := range []int{512, 0} {
		for m.at < len(m.text) {
			end = min(len(m.text), m.at+stride)
			for end < len(m.text) && end > m.at && !utf8.RuneStart(m.text[end]) {
				end--
			}
			if end < len(m.text) {
				end += max(1, m.folder.composed.NextBoundary(m.text[end:], true))
			}
			m.scratch = m.folder.Append(m.scratch[:0], m.text[m.at:end])
			weight := m.weight + m.weigh(m.scratch)
			if weight > m.wanted+shift {
				break
			}
			m.at, m.weight = end, weight
		}
	}
	return m.at, max(m.at, end)
}

// FoldedSpan returns where the bytes [start, end) of a text lie once it is folded. They must be whole characters.
func (f *Folder) FoldedSpan(text []byte, start, end int) (lo, hi int) {
	through := f.Append(nil, text[:end])
	own := f.Append(nil, text[start:end])
	if f.settings&Words != 0 { // The spaces around its words are not its own.
		through, own = bytes.TrimSuffix(through, []byte(" ")), bytes.Trim(own, " ")
	}
	return max(0, len(through)-len(own)), len(through)
}
