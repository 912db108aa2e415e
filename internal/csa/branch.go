package csa

import (
	"slices"

	"github.com/docfreq/docfreq/internal/kernel"
)

// FindAny searches for every string that has, at each place, one of that place's choices. No
// choice may start with another of its place. It gives up once the search has branched into more
// than limit ranges, summed over the places.
func (x *Index) FindAny(s *Searcher, places [][]string, limit int) (matches []kernel.Match, ok bool) {
	// Left holds the length so far.
	live := []kernel.Lane{{Hi: uint32(x.Rows)}}
	var next, branch []kernel.Lane
	for i := len(places) - 1; i >= 0 && len(live) > 0; i-- {
		next = next[:0]
		for _, choice := range places[i] {
			branch = append(branch[:0], live...)
			for k := len(choice) - 1; k >= 0; k-- {
				branch = x.prepend(s, branch, choice[k])
			}
			next = append(next, branch...)
		}
		if live, next, limit = next, live, limit-max(0, len(next)-1); limit < 0 {
			return nil, false
		}
	}
	for _, lane := range live {
		matches = append(matches, kernel.Match{Lo: lane.Lo, Hi: lane.Hi, Shrunk: lane.Shrunk, Length: lane.Left})
	}
	return matches, true
}

// prepend takes one step with every lane, and returns those that still have rows.
func (x *Index) prepend(s *Searcher, lanes []kernel.Lane, b byte) []kernel.Lane {
	for i := range lanes {
		lanes[i].Symbol, lanes[i].Size = uint32(b), lanes[i].Hi-lanes[i].Lo
	}
	for batch := range slices.Chunk(lanes, kernel.Lanes) {
		x.bwt.Step(batch, &s.scratch)
	}
	live := lanes[:0]
	for _, lane := range lanes {
		if lane.Left++; lane.Hi-lane.Lo != lane.Size {
			lane.Shrunk = lane.Lo
		}
		if lane.Lo < lane.Hi {
			live = append(live, lane)
		}
	}
	return live
}
