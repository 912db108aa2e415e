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
	var next, branch []kernel.Match
	for i := len(places) - 1; i >= 0 && len(live) > 0; i-- {
		next = next[:0]
		for _, choice := range places[i] {
			branch = append(branch[:0], live...)
			for k := len(choice) - 1; k >= 0; k-- {
				branch = x.prepend(s, branch, choice[k])
			}
			next = append(next, branch...)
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
