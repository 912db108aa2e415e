package suffix

import (
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// leastPiece is the work, in entries, that makes it worth waking another core. Tests lower it.
var leastPiece = 1 << 16

// cut returns the borders of a piece of [0, n) for each core.
func cut(n int) (borders []int) { return cutInto(n, work.Workers(n/leastPiece)) }

// cutFinely makes several pieces for each core, so that those which take longer even out.
func cutFinely(n int) (borders []int) { return cutInto(n, min(n/leastPiece+1, 8*work.Workers(n))) }

func cutInto(n, pieces int) (borders []int) {
	for piece := range pieces + 1 {
		borders = append(borders, int(int64(n)*int64(piece)/int64(pieces)))
	}
	return borders
}

// inPieces calls do for pieces of [0, n), on all cores.
func inPieces(n int, do func(lo, hi int)) {
	if n < 2*leastPiece {
		do(0, n)
		return
	}
	borders := cutFinely(n)
	_ = work.Each(len(borders)-1, func(_, piece int) error {
		do(borders[piece], borders[piece+1])
		return nil
	})
}

// histogram lets count add the entries [0, n) to a table. Each core gets a table of its own, unless those
// would take a noticeable part of the memory.
func histogram(table []int32, n int, count func(counts []int32, lo, hi int)) {
	if len(table)*work.Workers(n/leastPiece) > n/16 {
		count(table, 0, n)
		return
	}
	var adding sync.Mutex
	borders := cut(n)
	_ = work.Each(len(borders)-1, func(_, piece int) error {
		own := make([]int32, len(table))
		count(own, borders[piece], borders[piece+1])
		adding.Lock()
		defer adding.Unlock()
		for i, more := range own {
			table[i] += more
		}
		return nil
	})
}

// lookUp replaces each value by its entry in a table, on all cores.
func lookUp(values, table []int32) {
	inPieces(len(values), func(lo, hi int) {
		piece := values[lo:hi]
		raw.EachPrefetched(table, piece, func(from, to int) {
			for i := from; i < to; i++ {
				piece[i] = table[piece[i]]
			}
		})
	})
}

func countBytes(text []byte) []int32 {
	counts := make([]int32, 256)
	histogram(counts, len(text), func(counts []int32, lo, hi int) {
		// Two tables let a byte be counted while the one before it still is.
		var even, odd [256]int32
		for ; lo+1 < hi; lo += 2 {
			even[text[lo]]++
			odd[text[lo+1]]++
		}
		for _, b := range text[lo:hi] {
			even[b]++
		}
		for b := range counts {
			counts[b] += even[b] + odd[b]
		}
	})
	return counts
}
