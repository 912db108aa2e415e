package suffix

import (
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// leastPiece is the work, in entries, that makes it worth waking another core. Tests lower it.
var leastPiece = 1 << 16

// cut returns the borders of a piece of [0, n) for each core.
func cut(n int) (borders []int) {
	pieces := work.Workers(n / leastPiece)
	for piece := range pieces + 1 {
		borders = append(borders, int(int64(n)*int64(piece)/int64(pieces)))
	}
	return borders
}

// inPieces calls do for a piece of [0, n) on each core.
func inPieces(n int, do func(lo, hi int)) {
	borders := cut(n)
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
	inPieces(n, func(lo, hi int) {
		own := make([]int32, len(table))
		count(own, lo, hi)
		adding.Lock()
		defer adding.Unlock()
		for i, more := range own {
			table[i] += more
		}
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
