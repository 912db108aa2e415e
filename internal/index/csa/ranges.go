package csa

import (
	"slices"
	"sort"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A walk to the right splits a range wherever another suffix slips between its rows, which in related genomes
// happens at every step. A walk to the left does not: the rows of a range that have the same byte before them stay
// one range, as in any backward search. So there are only as many ranges as the occurrences have different contexts.
//
//	depth 0   GGTT       5,000 rows
//	depth 1   TGGTT      4,990 rows    CGGTT   10 rows
//	depth 2   ATGGTT     4,990 rows    ACGGTT  10 rows
//
// In one period of steps, each occurrence passes exactly one sampled position, unless it meets the start of its part
// first. So each sample inside a range is an occurrence, and no row needs to be followed by itself.

// LocatesByRanges reports whether Locate takes that way for some ranges.
func (x *Index) LocatesByRanges(ranges []Range) bool {
	const leastRows, leastWidth = 1 << 10, 16
	// Separators have samples of another kind.
	if slices.ContainsFunc(ranges, func(r Range) bool { return int(r.Lo) < x.Parts }) {
		return false
	}
	rows := RowsIn(ranges)
	return x.walksRight() && rows >= leastRows && rows >= leastWidth*len(ranges) && x.suitsRanges()
}

// suitsRanges asks for long runs, and for few letters, as the byte before a range is found by trying each in turn.
func (x *Index) suitsRanges() bool {
	const rowsPerBlock, fewLetters = 400, 4
	common := 0
	for _, b := range x.alphabet()[:min(fewLetters, len(x.alphabet()))] {
		common += x.frequency(b)
	}
	return common >= x.Rows/10*9 && x.Rows >= rowsPerBlock*len(x.bwt.(runTables).Blocks)
}

func (x *Index) locateByRanges(ranges []Range, use func(positions []uint32) bool) {
	s := searchers.Get().(*Searcher)
	defer searchers.Put(s)
	var live, next []branch
	var found []uint32
	left := 0
	for _, r := range ranges {
		r.Hi = min(r.Hi, uint32(x.Rows))
		if r.Lo < r.Hi {
			live, left = append(live, branch{Match: kernel.Match{Lo: r.Lo, Hi: r.Hi}}), left+r.Size()
		}
	}
	for depth := 0; left > 0; depth++ {
		failIf(depth >= x.samples.period || len(live) > x.Rows)
		x.expect(8*len(live), len(live))
		found, live = x.samplesIn(found[:0], live, depth)
		for _, b := range x.alphabet() {
			next, live = x.extend(s, next, live, b, 0)
		}
		for _, unextended := range live {
			found = x.partStartsIn(found, unextended.Match, depth)
		}
		live, next, left = next, live[:0], left-len(found)
		for batch := range slices.Chunk(found, chunkRows) {
			if !use(batch) {
				return
			}
		}
	}
}

// samplesIn appends the occurrences that have reached a sample, and keeps the ranges that have other rows too.
func (x *Index) samplesIn(found []uint32, ranges []branch, depth int) (_ []uint32, kept []branch) {
	m := x.samples
	var places [walkers]uint32
	kept = ranges[:0]
	for tile := range slices.Chunk(ranges, walkers) {
		for i := range tile {
			places[i] = m.buckets[tile[i].Lo>>bucketShift]
		}
		raw.Prefetch(m.lows, places[:len(tile)], 0)
		for _, r := range tile {
			first, end := m.rank(r.Lo), m.rank(r.Hi)
			failIf(first > end || end-first > r.Hi-r.Lo)
			for sample := first; sample < end; sample++ {
				found = append(found, sample)
			}
			r.unclaimed = r.Hi - r.Lo
			if end-first < r.unclaimed {
				kept = append(kept, r)
			}
		}
	}
	for i, sample := range found {
		position := m.values.Get(int(sample))*m.period + depth
		failIf(position >= x.Rows)
		found[i] = uint32(position)
	}
	return found, kept
}

// rank returns how many sampled rows lie before a row.
func (m *samples) rank(row uint32) uint32 {
	count := m.buckets[row>>bucketShift]
	for _, low := range m.bucket(row >> bucketShift) {
		count += (uint32(low) - row%(1<<bucketShift)) >> 31
	}
	return count
}

// partStartsIn appends the occurrences that have reached the start of their part without passing a sample.
func (x *Index) partStartsIn(found []uint32, r kernel.Match, depth int) []uint32 {
	starts := x.partStarts()
	i := sort.Search(len(starts), func(i int) bool { return uint32(starts[i]>>32) >= r.Lo })
	for ; i < len(starts) && uint32(starts[i]>>32) < r.Hi; i++ {
		start, _ := x.Bounds(int(uint32(starts[i])))
		if past := start % x.samples.period; past > 0 && past+depth < x.samples.period {
			failIf(start+depth >= x.Rows)
			found = append(found, uint32(start+depth))
		}
	}
	return found
}

// sortPartStarts returns, in order, the row of each part's first position above that part's number.
func (x *Index) sortPartStarts() []uint64 {
	starts := make([]uint64, x.Parts)
	for part := range starts {
		starts[part] = uint64(x.samples.entries.Get(part))<<32 | uint64(part)
	}
	slices.Sort(starts)
	return starts
}
