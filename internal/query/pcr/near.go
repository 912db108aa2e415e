package pcr

import (
	"bytes"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/match"
)

// MostEdits is how far a site may be from a primer to count as near.
const MostEdits = 3

// An Alignment sets a pattern beside the bases [Start, End) of a text. A - is a gap, and a space lies past the text.
type Alignment struct {
	Start, End    int
	Pattern, Site []byte
	Edits         int
}

// Reversed returns the alignment as the other strand reads it.
func (a Alignment) Reversed() Alignment {
	a.Pattern, a.Site = ReverseComplement(a.Pattern), ReverseComplement(a.Site)
	return a
}

// Align returns the first of the best places of a pattern in text[lo:hi], if that has at most MostEdits.
func Align(pattern, text []byte, lo, hi int) (_ Alignment, isNear bool) {
	// A column has, for each prefix of the pattern, the fewest edits of a match that ends at the column's place.
	column, best, end := firstColumn(pattern), MostEdits+1, 0
	for at := lo; at < hi; at++ {
		advance(column, pattern, text[at])
		// Of neighbouring ends the last is taken, as that has a substitution where the others have a gap.
		if cost := column[len(pattern)]; cost < best || cost == best && end == at {
			best, end = cost, at+1
		}
	}
	if best > MostEdits {
		return Alignment{}, false
	}
	return traceBack(pattern, text, max(lo, end-len(pattern)-best), end), true
}

func firstColumn(pattern []byte) []int {
	column := make([]int, len(pattern)+1)
	for row := range column {
		column[row] = row
	}
	return column
}

func differs(code, base byte) int { return work.Bit(!match.CodeHas(code, base)) }

func advance(column []int, pattern []byte, base byte) {
	diagonal := 0
	for row, code := range pattern {
		diagonal, column[row+1] = column[row+1], min(diagonal+differs(code, base), column[row+1]+1, column[row]+1)
	}
}

// traceBack fills the table again for the few bases before an end, and follows it back. It prefers substitutions.
func traceBack(pattern, text []byte, lo, end int) Alignment {
	table := [][]int{firstColumn(pattern)}
	for _, base := range text[lo:end] {
		table = append(table, slices.Clone(table[len(table)-1]))
		advance(table[len(table)-1], pattern, base)
	}
	row, at := len(pattern), end-lo
	a := Alignment{End: end, Edits: table[at][row]}
	for row > 0 {
		code, base := pattern[row-1], byte('-')
		switch cost := table[at][row]; {
		case at > 0 && cost == table[at-1][row-1]+differs(code, text[lo+at-1]):
			row, at, base = row-1, at-1, text[lo+at-1]
		case cost == table[at][row-1]+1:
			row--
		default:
			at, code, base = at-1, '-', text[lo+at-1]
		}
		a.Pattern, a.Site = append(a.Pattern, code), append(a.Site, base)
	}
	slices.Reverse(a.Pattern)
	slices.Reverse(a.Site)
	a.Start = lo + at
	return a
}

// Unknowns returns, in order, the places of a text where its known bases begin or end: its two ends, and those of each
// run of N.
func Unknowns(text []byte) []int {
	borders := []int{0}
	for at := bytes.IndexByte(text, 'N'); at >= 0; {
		end := len(text) - len(bytes.TrimLeft(text[at:], "N"))
		borders = append(borders, at, end)
		next := bytes.IndexByte(text[end:], 'N')
		if next < 0 {
			break
		}
		at = end + next
	}
	return append(borders, len(text))
}

// AlignOver returns the best place of a pattern across one of some borders: partly over N, or past an end of the text.
// At least some known bases must match there, and at most one may not.
func AlignOver(pattern, text []byte, borders []int, fewest int) (best Alignment, isNear bool) {
	for _, border := range borders {
		for start := border - len(pattern) + 1; start < border; start++ {
			if matches := knownMatches(pattern, text, start); matches >= fewest && matches < len(pattern) {
				best, isNear, fewest = overlay(pattern, text, start), true, matches+1
			}
		}
	}
	return best, isNear
}

// knownMatches returns 0 if more than one known base differs.
func knownMatches(pattern, text []byte, start int) (matches int) {
	mismatches := 0
	for at := max(0, start); at < min(len(text), start+len(pattern)); at++ {
		switch {
		case text[at] == 'N':
		case differs(pattern[at-start], text[at]) == 0:
			matches++
		case mismatches > 0:
			return 0
		default:
			mismatches++
		}
	}
	return matches
}

func overlay(pattern, text []byte, start int) Alignment {
	a := Alignment{Start: max(0, start), End: min(len(text), start+len(pattern)), Pattern: pattern}
	a.Site = bytes.Repeat([]byte(" "), len(pattern))
	copy(a.Site[a.Start-start:], text[a.Start:a.End])
	for i, base := range a.Site {
		a.Edits += differs(pattern[i], base)
	}
	return a
}
