package mine

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/platform/lists"
)

// unmarkNear clears the marks of the windows that other documents have but for a few mismatches.
//
// Such a search is costly. But neighbouring windows share a core, and where no other document comes near that, none
// comes near any of them.
func (s *markerSearch) unmarkNear(text []byte, marks []bool, documents []int64) error {
	var runs [][2]int
	for lo, hi := 0, 1; lo < len(marks); lo, hi = hi, hi+1 {
		for marks[lo] && hi < len(marks) && marks[hi] && s.Length-(hi-lo) >= rareCore {
			hi++
		}
		if marks[lo] {
			runs = append(runs, [2]int{lo, hi})
		}
	}
	cores := lists.Map(runs, func(run [2]int) []byte { return text[run[1]-1 : run[0]+s.Length] })
	counts, err := s.count(cores)
	if err != nil {
		return err
	}
	// A core with no more documents than a marked window has the same ones, and so no other, if that may have none.
	coreIsSafe, err := s.areSafe(cores, func(i int) bool { return counts[i].Documents == documents[runs[i][0]] })
	if err != nil {
		return err
	}
	var doubtful []int
	for i, run := range runs {
		for at := run[0]; !coreIsSafe[i] && at < run[1]; at++ {
			doubtful = append(doubtful, at)
		}
	}
	windows := lists.Map(doubtful, func(at int) []byte { return text[at : at+s.Length] })
	isSafe, err := s.areSafe(windows, func(int) bool { return true })
	for i := 0; err == nil && i < len(doubtful); i++ {
		marks[doubtful[i]] = isSafe[i]
	}
	return err
}

// areSafe tells for each of some stretches whether few enough other documents hold it within the margin. A stretch
// is marked if it has the documents of a marked window.
func (s *markerSearch) areSafe(stretches [][]byte, isMarked func(i int) bool) ([]bool, error) {
	isSafe := make([]bool, len(stretches))
	if !s.canTurnRound {
		return isSafe, s.eachHolding(stretches, s.Margin, func(i int, numbers []int64) {
			isSafe[i] = s.holdersAmong(numbers)[1] <= s.MaxAgainst
		})
	}
	const together = 64 // Their branches stay in the cache.
	others := make([][]int64, len(stretches))
	for lo := 0; lo < len(stretches); lo += together {
		near, of, err := s.stringsNear(stretches[lo:min(len(stretches), lo+together)])
		for i := lo; i < min(len(stretches), lo+together); i++ {
			if !isMarked(i) || s.MaxAgainst > 0 {
				near, of = append(near, stretches[i]), append(of, i-lo)
			}
		}
		if err == nil {
			err = s.eachHolding(near, 0, func(i int, numbers []int64) {
				others[lo+of[i]] = append(others[lo+of[i]], numbers...)
			})
		}
		if err != nil {
			return nil, err
		}
	}
	for i, numbers := range others {
		slices.Sort(numbers)
		isSafe[i] = s.holdersAmong(slices.Compact(numbers))[1] <= s.MaxAgainst
	}
	return isSafe, nil
}

// stringsNear returns the strings of the index that differ within the margin from some stretches or their reverse
// complements, and the place of the stretch for each.
//
// A backward search is quick if its first steps allow few mismatches. So a stretch is cut into a head and a tail, and
// one search takes the strings with at most half of the mismatches in the tail. The rest have fewer still in the head.
// That is the tail of the reverse complement, which any document with the string holds too.
func (s *markerSearch) stringsNear(stretches [][]byte) (near [][]byte, of []int, err error) {
	turned := make([][]byte, len(stretches))
	for i, stretch := range stretches {
		if turned[i], err = fold.AppendReverseComplement(nil, stretch); err != nil {
			return nil, nil, err
		}
	}
	// Where the head must be exact and the tail need not, a short head is enough, and the tail then prunes more.
	head := func(length int) int {
		const rareHead = 11
		if s.Margin == 2 {
			return min(length/2, max(rareHead, length*2/5))
		}
		return length / 2
	}
	tails := []func(int) int{func(length int) int { return length - head(length) }, head}
	scratch := shard.GetScratch()
	defer scratch.Release()
	searcher := &scratch.Searcher
	for i := 0; err == nil && i < len(s.x.Shards); i++ {
		err = s.x.Read(i, func(own *index.Shard) error {
			for side, patterns := range [][][]byte{stretches, turned} {
				mostInTail := (s.Margin - side) / 2
				for _, n := range own.Text.FindNeighbours(searcher, patterns, s.Margin, mostInTail, tails[side]) {
					near, of = append(near, n.Append(nil, patterns[n.Pattern])), append(of, int(n.Pattern))
				}
			}
			return s.ctx.Err()
		})
	}
	return near, of, err
}

// canTurnRound reports whether stringsNear works on an index: it has both strands, and spells them with T alone.
func canTurnRound(x *index.Index, length int) (can bool, err error) {
	can = x.Fold&fold.BothStrands != 0 && length <= csa.LongestNeighbour
	for i := 0; can && err == nil && i < len(x.Shards); i++ {
		err = x.Read(i, func(s *index.Shard) error {
			can = s.Spelling() == shard.WithT
			return nil
		})
	}
	return can, err
}
