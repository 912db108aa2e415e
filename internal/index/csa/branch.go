package csa

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index/kernel"
)

// FindAny searches for every string that has, at each place, one of that place's choices. No
// choice may start with another of its place. It gives up once the search has branched into more
// than limit ranges, summed over the places.
func (x *Index) FindAny(s *Searcher, places [][]string, limit int) (matches []kernel.Match, ok bool) {
	live := []kernel.Match{{Hi: uint32(x.Rows)}}
	var next, one []kernel.Match
	for i := len(places) - 1; i >= 0 && len(live) > 0; i-- {
		next = next[:0]
		for _, choice := range places[i] {
			one = append(one[:0], live...)
			for k := len(choice) - 1; k >= 0; k-- {
				one = x.prepend(s, one, choice[k])
			}
			next = append(next, one...)
		}
		live, next, limit = next, live, limit-max(0, len(next)-1)
		if limit < 0 {
			return nil, false
		}
	}
	return live, true
}

// prepend puts a byte before every match, and returns those that still have rows.
func (x *Index) prepend(s *Searcher, matches []kernel.Match, b byte) []kernel.Match {
	r, live := &s.batch.Ranges, matches[:0]
	for batch := range slices.Chunk(matches, kernel.Lanes) {
		for i, m := range batch {
			r.Lo[i] = m.Lo
			r.Hi[i] = m.Hi
			r.Symbol[i] = uint32(b)
		}
		x.bwt.Step(r, len(batch), &s.scratch)
		for i, m := range batch {
			if r.Hi[i]-r.Lo[i] != m.Hi-m.Lo {
				m.Shrunk = r.Lo[i]
			}
			m.Lo, m.Hi, m.Length = r.Lo[i], r.Hi[i], m.Length+1
			if m.Lo < m.Hi {
				live = append(live, m)
			}
		}
	}
	return live
}

// A ByteSet has a bit for each byte.
type ByteSet [4]uint64

// Add puts a byte into the set.
func (s *ByteSet) Add(b byte) { s[b/64] |= 1 << (b % 64) }

// Has reports whether the set has a byte.
func (s *ByteSet) Has(b byte) bool { return s[b/64]>>(b%64)&1 != 0 }

// A branch is one string of a search with mismatches.
type branch struct {
	kernel.Match
	mismatches uint8
	unclaimed  uint32 // its rows that no longer string has taken so far
}

// FindNear is FindAny for strings in which up to most bytes are not their place's. It returns how many each has.
//
// All branches of one depth are lanes of a batch. One that can afford a mismatch tries the text's bytes, the
// commonest first, and stops once its longer strings have all of its rows. Most are then done after a few.
func (x *Index) FindNear(s *Searcher, places []ByteSet, most, limit int) (matches []kernel.Match, mismatches []uint8,
	ok bool) {
	live, next := []branch{{Match: kernel.Match{Hi: uint32(x.Rows)}}}, []branch(nil)
	for i := len(places) - 1; i >= 0 && len(live) > 0; i-- {
		spare := 0 // The branches that can afford a mismatch go first.
		for k := range live {
			live[k].unclaimed = live[k].Hi - live[k].Lo
			if int(live[k].mismatches) < most {
				live[k], live[spare] = live[spare], live[k]
				spare++
			}
		}
		open, spent := live[:spare], live[spare:]
		for _, b := range x.alphabet() {
			if places[i].Has(b) {
				next, spent = x.extend(s, next, spent, b, 0)
				next, open = x.extend(s, next, open, b, 0)
			} else {
				next, open = x.extend(s, next, open, b, 1)
			}
			if len(next) > limit+1 {
				return nil, nil, false
			}
		}
		limit -= max(0, len(next)-1)
		live, next = next, live[:0]
	}
	for _, b := range live {
		matches, mismatches = append(matches, b.Match), append(mismatches, b.mismatches)
	}
	return matches, mismatches, true
}

// extend appends to longer the branches with a byte before them. It also returns those that have rows left.
func (x *Index) extend(s *Searcher, longer, branches []branch, b byte, cost uint8) (_, open []branch) {
	r := &s.batch.Ranges
	open = branches[:0]
	for batch := range slices.Chunk(branches, kernel.Lanes) {
		for i := range batch {
			r.Lo[i], r.Hi[i], r.Symbol[i] = batch[i].Lo, batch[i].Hi, uint32(b)
		}
		x.bwt.Step(r, len(batch), &s.scratch)
		for i, parent := range batch {
			if r.Lo[i] < r.Hi[i] {
				child := kernel.Match{Lo: r.Lo[i], Hi: r.Hi[i], Shrunk: r.Lo[i], Length: parent.Length + 1}
				if child.Hi-child.Lo == parent.Hi-parent.Lo {
					child.Shrunk = parent.Shrunk
				}
				longer = append(longer, branch{Match: child, mismatches: parent.mismatches + cost})
				parent.unclaimed -= child.Hi - child.Lo
			}
			if parent.unclaimed > 0 {
				open = append(open, parent)
			}
		}
	}
	return longer, open
}

// findAlphabet returns the bytes that the text holds, the commonest first.
func (x *Index) findAlphabet() (held []byte) {
	for b := range 256 {
		if x.frequency(byte(b)) > 0 {
			held = append(held, byte(b))
		}
	}
	slices.SortStableFunc(held, func(a, b byte) int { return x.frequency(b) - x.frequency(a) })
	return held
}

// frequency returns how often the text holds a byte.
func (x *Index) frequency(b byte) int {
	ends := &x.firstBytes().ends
	if b == 0 {
		return int(ends[0]) - x.Parts
	}
	return int(ends[b] - ends[b-1])
}
