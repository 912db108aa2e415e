package suffix

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/vector"
)

// Runs walks the maximal runs of one byte in the BWT.
//
// It takes a span of rows at a time, as a bitvector of those that hold the byte. An edge is a bit that differs
// from the one before it, and the edges are the runs' starts and ends in turn.
type Runs struct {
	sorted *Sorted
	symbol byte
	row    int      // the first that has not been read
	inside uint64   // 1 if the row before that holds the byte
	skip   []uint32 // rows ahead that hold a filler

	edges      [span + 2]int32
	next, size int // of the edges
}

// Runs returns a walk over the runs of b, from about some row on.
func (s *Sorted) Runs(b byte, from int) *Runs {
	skipped, _ := slices.BinarySearch(s.FirstRows, uint32(from/span*span))
	runs := &Runs{sorted: s, symbol: b, row: from / span * span, skip: s.FirstRows[skipped:]}
	if s.Frequency(b) == 0 {
		runs.row = s.Len() + 1
	}
	return runs
}

// Next returns the rows of the next run, or an empty range after the last.
func (r *Runs) Next() (lo, hi int) {
	if r.next+2 > r.size {
		r.refill()
	}
	r.next += 2
	return int(r.edges[r.next-2]), int(r.edges[r.next-1])
}

// refill reads on until it has both edges of a run.
func (r *Runs) refill() {
	n := r.sorted.Len()
	r.size = copy(r.edges[:], r.edges[r.next:r.size])
	r.next = 0
	for ; r.size < 2 && r.row < n; r.row += span {
		if r.inside == 1 || r.sorted.present[r.row/span].has(r.symbol) {
			r.readSpan(min(n, r.row+span))
		}
	}
	for ; r.size < 2; r.size++ {
		r.edges[r.size] = int32(n)
	}
}

func (r *Runs) readSpan(end int) {
	var buffer [span / 64]uint64
	r.skip = r.sorted.rowsWith(r.symbol, r.row, end, r.skip, &buffer)
	words := buffer[:(end-r.row+63)/64]
	size, inside := r.size, r.inside
	for i, word := range words {
		for edges := word ^ (word<<1 | inside); edges != 0; edges &= edges - 1 {
			r.edges[size] = int32(r.row + 64*i + bits.TrailingZeros64(edges))
			size++
		}
		inside = word >> 63
	}
	r.size, r.inside = size, inside
}

// rowsWith sets a bit for each row of [lo, hi), within a span, that has a byte in the BWT. Fillers are the rows that
// start a part, from lo on or from earlier. It returns those that are left.
func (s *Sorted) rowsWith(b byte, lo, hi int, fillers []uint32, words *[span / 64]uint64) []uint32 {
	vector.Places(s.BWT[lo:hi], b, words[:(hi-lo+63)/64])
	for ; b == s.Filler && len(fillers) > 0 && int(fillers[0]) < hi; fillers = fillers[1:] {
		if at := int(fillers[0]) - lo; at >= 0 {
			words[at/64] &^= 1 << (at % 64)
		}
	}
	return fillers
}
