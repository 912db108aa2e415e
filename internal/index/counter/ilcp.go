package counter

import (
	"slices"
	"sort"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/succinct/wavelet"
)

// ILCP (Gagie et al., 2013): a row is its document's first in a pattern's range exactly if it
// shares less than the pattern's length with that document's previous row. The runs of those
// lengths are stored as their starts, a skewed wavelet tree of their heads, and their lengths
// in the order of its leaves. A count takes time in the pattern's length.
var ilcpMethod = &Method{
	Name: "ilcp", Label: "ILCP", Memory: 30, build: buildILCP, open: openILCP, predict: predictILCP,
}

// interleaved is the ILCP array as runs.
type interleaved struct {
	heads  []uint32
	starts *bitvec.Bits
}

func (s *Source) interleaved() (*interleaved, error) {
	if s.ilcp != nil {
		return s.ilcp, nil
	}
	values := make([]uint32, s.sorted.Len())
	held := s.sorted.ByFrequency()
	latest := make([][]int32, work.Workers(len(held)))
	err := work.Each(len(held), func(worker, task int) error {
		if latest[worker] == nil {
			latest[worker] = make([]int32, s.sorted.Documents())
		}
		s.interleave(held[task], latest[worker], values)
		return s.job.Err()
	})
	if err != nil {
		return nil, err
	}
	runs := &interleaved{heads: values[:0], starts: bitvec.NewBits(len(values))}
	for row, value := range values {
		if row == 0 || value != runs.heads[len(runs.heads)-1] {
			runs.heads = append(runs.heads, value)
			runs.starts.Set(row, 1)
		}
	}
	runs.heads = slices.Clone(runs.heads)
	s.ilcp = runs
	return runs, nil
}

// interleave fills in the rows that start with one byte. Each gets the least LCP since its
// document's previous row, from a stack of the LCPs that are less than all after them.
func (s *Source) interleave(first byte, latest []int32, values []uint32) {
	type minimum struct{ row, lcp int32 }
	var minima []minimum
	lo := s.sorted.Starts[first]
	s.sorted.Scan(lo, s.sorted.Starts[int(first)+1], func(start int, lcps, documents []int32) {
		for i, lcp := range lcps {
			row, twin := int32(start+i), latest[documents[i]]
			for len(minima) > 0 && minima[len(minima)-1].lcp >= lcp {
				minima = minima[:len(minima)-1]
			}
			minima = append(minima, minimum{row, lcp})
			latest[documents[i]] = row
			if int(twin) >= lo && twin < row {
				values[row] = uint32(minima[sort.Search(len(minima), func(k int) bool {
					return minima[k].row > twin
				})].lcp)
			}
		}
	})
}

func predictILCP(source *Source) (int, error) {
	runs, err := source.interleaved()
	if err != nil {
		return 0, err
	}
	tree, err := wavelet.PredictSkewed(source.job, runs.heads)
	return tree + 2*bitvec.PredictPositions(runs.starts.Len(), len(runs.heads)), err
}

func buildILCP(source *Source, s section.Set) error {
	runs, err := source.interleaved()
	if err != nil {
		return err
	}
	rows := runs.starts.Len()
	before := wavelet.Before(runs.heads)
	bitvec.Sparse.Build(s.Sub("starts"), runs.starts)
	sums := make([]uint32, len(runs.heads)+1)
	next := slices.Clone(before)
	run := -1
	for row := range rows {
		if runs.starts.Get(row) {
			run++
			next[runs.heads[run]]++
		}
		sums[next[runs.heads[run]]]++
	}
	for i := range runs.heads {
		sums[i+1] += sums[i]
	}
	bitvec.SavePositions(s.Sub("sums"), rows, sums)
	return wavelet.BuildSkewed(source.job, s.Sub("wt"), runs.heads, before)
}

func openILCP(s section.Set, text *csa.Index) Counter {
	starts := bitvec.OpenPositions(s.Sub("starts"))
	sums := bitvec.OpenPositions(s.Sub("sums"))
	tree := wavelet.OpenSkewed(s.Sub("wt"))
	return oneByOne(func(_ *Scratch, m kernel.Match) int {
		lo := int(m.Lo)
		hi := int(m.Hi)
		length := int(m.Length)
		first := starts.Rank(lo+1) - 1
		end := starts.Rank(hi)
		// The first row always counts, and so does its run, of which a part may lie outside.
		count := tree.SumBelow(first, end, length, sums) - (lo - starts.Select(first))
		last := text.Rows
		if end < starts.Len() {
			last = starts.Select(end)
		}
		if last > hi && tree.SumBelow(end-1, end, length, sums) > 0 {
			count -= last - hi
		}
		return count
	})
}
