package query

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/platform/lists"
)

// LinkWindows tells which windows of a text have the same documents as the one before, and so need no listing. It takes
// how many documents hold each window, or 0 for one that does not matter. Joined returns the text of the windows
// [lo, hi) together.
//
// The documents that hold some neighbouring windows together are among those of each. So if all those counts are
// equal, the documents are the same. Where neighbours have equal counts that mostly holds, and one search for all of
// them proves it. Otherwise their halves are tried.
func LinkWindows(documents []int64, joined func(lo, hi int) []byte,
	count func(patterns [][]byte) ([]index.Count, error)) (follows []bool, _ error) {
	const mostJoined = 256 // A longer search would run on alone, after those beside it have ended.
	type stretch struct{ lo, hi int }
	var open []stretch
	for lo, hi := 0, 1; lo < len(documents); hi++ {
		if hi < len(documents) && documents[hi] == documents[lo] && hi-lo < mostJoined {
			continue
		}
		if documents[lo] > 0 {
			open = append(open, stretch{lo, hi})
		}
		lo = hi
	}
	follows = make([]bool, len(documents))
	for {
		tried := slices.DeleteFunc(open, func(s stretch) bool { return s.hi-s.lo < 2 })
		if len(tried) == 0 {
			return follows, nil
		}
		counts, err := count(lists.Map(tried, func(s stretch) []byte { return joined(s.lo, s.hi) }))
		if err != nil {
			return nil, err
		}
		open = nil
		for i, s := range tried {
			if counts[i].Documents != documents[s.lo] {
				middle := (s.lo + s.hi) / 2
				open = append(open, stretch{s.lo, middle}, stretch{middle, s.hi})
				continue
			}
			for k := s.lo + 1; k < s.hi; k++ {
				follows[k] = true
			}
		}
	}
}
