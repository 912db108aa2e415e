package csa

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index/kernel"
)

// A Neighbour is a string of the text that differs from a pattern in one to three bytes.
type Neighbour struct {
	Pattern int32
	changes [3]change
	count   uint8
}

type change struct {
	place  uint16
	letter byte
}

// Append appends the neighbour's bytes, given its pattern's.
func (n Neighbour) Append(out, pattern []byte) []byte {
	out = append(out, pattern...)
	for _, c := range n.changes[:n.count] {
		out[len(out)-len(pattern)+int(c.place)] = c.letter
	}
	return out
}

type twig struct {
	Neighbour
	Range
	letter    byte   // that is to be tried next
	isSpent   bool   // It cannot afford a mismatch there.
	unclaimed uint32 // its rows that no longer string has taken so far
}

// LongestNeighbour is the most bytes in a pattern of FindNeighbours.
const LongestNeighbour = 1 << 16

// FindNeighbours is FindNear for many literal patterns at once, so that their cache misses overlap. It leaves out the
// patterns themselves. A pattern's last bytes, so many as tail says, may have only some of the mismatches. That spares
// most of the branching, which happens while the strings are short.
func (x *Index) FindNeighbours(s *Searcher, patterns [][]byte, most, mostInTail int,
	tail func(length int) int) (found []Neighbour) {
	var live, next, open []twig
	for i := range patterns {
		live = append(live, twig{Neighbour: Neighbour{Pattern: int32(i)}, Range: Range{Hi: uint32(x.Rows)}})
	}
	for depth := 1; len(live) > 0; depth++ {
		placeOf := func(t *twig) int { return len(patterns[t.Pattern]) - depth }
		open = open[:0]
		for i := range live {
			t := &live[i]
			pattern := patterns[t.Pattern]
			if depth > len(pattern) {
				if t.count > 0 {
					found = append(found, t.Neighbour)
				}
				continue
			}
			t.letter, t.unclaimed = pattern[len(pattern)-depth], t.Hi-t.Lo
			t.isSpent = int(t.count) >= most || int(t.count) >= mostInTail && depth <= tail(len(pattern))
			open = append(open, *t)
		}
		// The pattern's own letter mostly takes all rows. The other letters are tried until they have taken the rest.
		next, open = x.grow(s, next[:0], open, nil)
		for _, letter := range x.alphabet() {
			for i := range open {
				open[i].letter = letter
			}
			next, open = x.grow(s, next, open, func(t *twig) (place int, isNew bool) {
				return placeOf(t), patterns[t.Pattern][placeOf(t)] != letter
			})
		}
		live, next = next, live
	}
	return found
}

// grow appends to longer each twig with its letter before it, and returns those that have rows left. Unless changed is
// nil, it tells where that letter is a mismatch, or that it has been tried already.
func (x *Index) grow(s *Searcher, longer, twigs []twig, changed func(*twig) (place int, isNew bool)) (_, open []twig) {
	r := &s.batch.Ranges
	open = twigs[:0]
	for batch := range slices.Chunk(twigs, kernel.Lanes) {
		for i := range batch {
			r.Lo[i], r.Hi[i], r.Symbol[i] = batch[i].Lo, batch[i].Hi, uint32(batch[i].letter)
		}
		x.bwt.Step(r, len(batch), &s.scratch)
		for i := range batch {
			parent, rows, place, isNew := &batch[i], r.Hi[i]-r.Lo[i], 0, r.Lo[i] < r.Hi[i]
			if isNew && changed != nil {
				place, isNew = changed(parent)
			}
			if isNew {
				failIf(rows > parent.unclaimed)
				longer, parent.unclaimed = append(longer, *parent), parent.unclaimed-rows
				child := &longer[len(longer)-1]
				child.Lo, child.Hi = r.Lo[i], r.Hi[i]
				if changed != nil {
					child.changes[child.count] = change{uint16(place), parent.letter}
					child.count++
				}
			}
			if parent.unclaimed > 0 && !parent.isSpent {
				open = append(open, *parent)
			}
		}
	}
	return longer, open
}
