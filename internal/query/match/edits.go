package match

import (
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// edits stands for the strings that a few substituted, inserted or deleted bytes make of a pattern.
//
// Each place in a text has a cost: the fewest edits of any match that ends there. A good match makes its
// neighbours cheap too, so a run of places that are cheap enough is one occurrence, at its last cheapest place.
// For "abcd" with one edit:
//
//	text  x a b c d y
//	cost  4 3 2 1 0 1    one run of three ends, and so one occurrence, which ends after d
type edits struct {
	*mismatches             // It has the places, and the pieces of which every match holds one as it is.
	words       *wholeWords // nil unless matches must start and end with words
	nucleotides bool
	masks       *[256]uint64 // for each byte, the places that have it; nil if there are over 64
}

func compileEdits(pattern []byte, o Options, t Text) (Matcher, error) {
	switch {
	case o.Edits < 0 || o.Edits > MaxMismatches:
		return nil, fmt.Errorf("the edits must be from 0 to %d", MaxMismatches)
	case o.Mismatches != 0:
		return nil, errors.New("edits take in mismatches; give one of the two")
	case len(pattern) <= 2*o.Edits:
		return nil, fmt.Errorf("%q: %w: with %d edits it matches nearly everywhere; "+
			"give it over %d bytes, or fewer edits",
			pattern, ErrTooBroad, o.Edits, 2*o.Edits)
	}
	o.Mismatches = o.Edits
	substituted, err := compileMismatches(pattern, o, t)
	if err != nil {
		return nil, err
	}
	e := &edits{mismatches: substituted.(*mismatches), nucleotides: t.Nucleotides}
	for i := range e.seeds {
		e.seeds[i].Guard = new(literals.Guard) // An insertion shifts the bytes that a guard would compare.
	}
	if len(e.places) <= 64 {
		e.masks = new([256]uint64)
		for b := range e.masks {
			for place := range e.places {
				e.masks[b] |= uint64(1-e.differs(place, byte(b))) << place
			}
		}
	}
	if o.WholeWords && t.Fold&fold.Words == 0 {
		e.words = &wholeWords{underscoreSplits: o.UnderscoreSplits}
	}
	return e, nil
}

func (e *edits) Key() string  { return fmt.Sprint("e", e.words != nil, e.mismatches.Key()) }
func (e *edits) Longest() int { return len(e.places) + e.most }
func (e *edits) Reach() Reach { return Nearby }
func (e *edits) Margin() int  { return e.Longest() + e.most + utf8.UTFMax }

// Confirm implements Gathered: it returns the window in which any match with that seed lies.
func (e *edits) Confirm(text []byte, at int, seed *Seed) (Span, bool) {
	start := at - e.stretches[seed.place][0]
	lo, hi := max(0, start-e.most), min(len(text), start+e.Longest())
	return Span{At: lo, Length: hi - lo}, e.mayHold(text[lo:hi])
}

// mayHold is a quick test of a window, by Myers's algorithm. It keeps a column of the table of costs as two bit
// vectors, which say where the cost rises and falls from one row to the next.
func (e *edits) mayHold(window []byte) bool {
	if e.masks == nil {
		return true
	}
	rises, falls, cost, last := ^uint64(0), uint64(0), len(e.places), uint(len(e.places)-1)%64
	for _, b := range window {
		equal := e.masks[b] | falls
		diagonal := ((equal&rises + rises) ^ rises) | equal
		up, down := falls|^(diagonal|rises), rises&diagonal
		cost += int(up>>last&1) - int(down>>last&1)
		if cost <= e.most {
			return true
		}
		rises, falls = down<<1|^(diagonal|up<<1), up<<1&diagonal
	}
	return false
}

func (e *edits) Each(ctx context.Context, text []byte, use func(Span)) {
	e.Within(ctx, text, 0, len(text), use)
}

// Within fills the table of costs a column at a time, and like Ukkonen only down to its last cheap row.
func (e *edits) Within(ctx context.Context, text []byte, lo, hi int, use func(Span)) {
	column := e.firstColumn(e.startCost(text, lo, e.most+1))
	deepest, bestEnd, bestCost := min(e.most, len(e.places)), 0, e.most+1
	for at := lo; at < hi && !isGivenUp(ctx, at); at++ {
		deepest = min(deepest+1, len(e.places))
		diagonal := column[0]
		column[0] = e.startCost(text, at+1, column[0]+1)
		for row := 1; row <= deepest; row++ {
			cost := min(diagonal+e.differs(row-1, text[at]), column[row]+1, column[row-1]+1)
			diagonal, column[row] = column[row], cost
		}
		for deepest > e.most && column[deepest] > e.most {
			deepest--
		}
		if cost := column[deepest]; deepest == len(e.places) && e.mayEnd(text, at+1) && cost <= e.most {
			if cost <= bestCost {
				bestEnd, bestCost = at+1, cost
			}
		} else if bestCost <= e.most {
			use(e.spanTo(text[:bestEnd], bestCost))
			bestCost = e.most + 1
		}
	}
	if bestCost <= e.most {
		use(e.spanTo(text[:bestEnd], bestCost))
	}
}

func (e *edits) firstColumn(top int) []int {
	column := make([]int, len(e.places)+1)
	for row := range column {
		column[row] = top + row
	}
	return column
}

func (e *edits) differs(place int, b byte) int { return work.Bit(!e.places[place].Has(b)) }

// startCost returns 0 where a match may start, and otherwise a given cost.
func (e *edits) startCost(text []byte, at, otherwise int) int {
	if e.words == nil {
		return 0
	}
	before, _ := utf8.DecodeLastRune(text[:at])
	first, _ := utf8.DecodeRune(text[at:])
	if e.words.joins(before, first) || at < len(text) && !utf8.RuneStart(text[at]) {
		return otherwise
	}
	return 0
}

func (e *edits) mayEnd(text []byte, at int) bool {
	if e.words == nil {
		return true
	}
	last, _ := utf8.DecodeLastRune(text[:at])
	after, _ := utf8.DecodeRune(text[at:])
	return !e.words.joins(after, last) && (at == len(text) || utf8.RuneStart(text[at]))
}

// spanTo returns the match of some cost that a text ends with. Of several it takes the one whose length is closest
// to the pattern's, and of two such the shorter. It fills the table backwards, in a band around the diagonal.
func (e *edits) spanTo(text []byte, cost int) Span {
	places, best := len(e.places), 0
	column := e.firstColumn(0)
	for length := 1; length <= min(len(text), places+cost); length++ {
		top := max(1, length-cost)
		diagonal := column[top-1]
		column[top-1] = max(length-top+1, diagonal+1)
		for row := top; row <= min(places, length+cost); row++ {
			next := min(diagonal+e.differs(places-row, text[len(text)-length]), column[row]+1, column[row-1]+1)
			diagonal, column[row] = column[row], next
		}
		isCloser := max(length-places, places-length) < max(best-places, places-best)
		if length+cost >= places && column[places] == cost && isCloser && e.startCost(text, len(text)-length, 1) == 0 {
			best = length
		}
	}
	return Span{len(text) - best, best, cost}
}

// Anchors are the pieces. In DNA a short piece is everywhere, so there the index searches for the matches themselves.
func (e *edits) Anchors() [][]Ranged {
	const rarePiece = 14
	if e.nucleotides && len(e.places)/(e.most+1) < rarePiece {
		return [][]Ranged{{editedEnds{e}}}
	}
	var pieces []Ranged
	for _, stretch := range e.stretches {
		pieces = append(pieces, &mismatches{pattern: e.pattern, places: e.places[stretch[0]:stretch[1]]})
	}
	return [][]Ranged{pieces}
}

// editedEnds has a row for each place where a match ends.
type editedEnds struct{ *edits }

func (e editedEnds) Rows(text *csa.Index, s *csa.Searcher) (Rows, error) {
	matches, ok := text.FindEdited(s, e.places, e.most, MaxBranches)
	if !ok {
		return Rows{}, tooBroad(e.pattern)
	}
	return Rows{Matches: matches}, nil
}
