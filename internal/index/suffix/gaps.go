package suffix

import (
	"math"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
)

// gapMinima finds the least LCP of many stretches of a window. It keeps each LCP in a byte too, so that one vector
// covers most stretches, and only a deep one needs the rows themselves. The caller must free it.
type gapMinima struct {
	rows  []Row
	short []uint8
	// blocks has the least LCP of each so many rows, for the middle of a long stretch.
	blocks []int32
	least  minima
}

const (
	mostShortLCP = math.MaxUint8
	gapBlock     = 64
)

func (m *gapMinima) free() { raw.Free(m.short) }

// build takes a new window, whose capacity must be that of the first.
func (m *gapMinima) build(rows []Row) (err error) {
	if m.short == nil {
		if m.short, err = raw.Alloc[uint8](cap(rows) + vector.LeastPadding); err != nil {
			return err
		}
		m.blocks = make([]int32, cap(rows)/gapBlock+1)
	}
	m.rows, m.blocks = rows, m.blocks[:(len(rows)+gapBlock-1)/gapBlock]
	inPieces(len(m.blocks), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			own := rows[i*gapBlock : min(len(rows), (i+1)*gapBlock)]
			short, least := m.short[i*gapBlock:][:len(own)], int32(math.MaxInt32)
			for k, row := range own {
				short[k], least = uint8(min(row.LCP(), mostShortLCP)), min(least, row.LCP())
			}
			m.blocks[i] = least
		}
	})
	m.least = newMinima(m.blocks)
	return nil
}

// leastOfEach stores the least LCP of the rows from each start to its end. There may be up to a batch of those.
func (m *gapMinima) leastOfEach(starts, ends, least []int32) {
	const longGap = 1 << 11
	var buffer [batchRows]int32
	cutEnds, starts, ends := buffer[:len(least)], starts[:len(least)], ends[:len(least)]
	for i, start := range starts {
		cutEnds[i] = ends[i]
		if ends[i]-start > longGap {
			cutEnds[i] = start + 1
		}
	}
	vector.Least(m.short, starts, cutEnds, least)
	for i, end := range ends {
		if least[i] == mostShortLCP || cutEnds[i] != end {
			least[i] = m.leastOf(int(starts[i]), int(end))
		}
	}
}

// leastOf returns the least LCP of the rows [lo, hi).
func (m *gapMinima) leastOf(lo, hi int) int32 {
	least := Row(math.MaxInt64)
	if first, end := (lo+gapBlock-1)/gapBlock, hi/gapBlock; first < end {
		least = leastOf(newRow(0, uint32(m.least.least(first, end))), m.rows[lo:first*gapBlock])
		lo = end * gapBlock
	}
	return leastOf(least, m.rows[lo:hi]).LCP()
}
