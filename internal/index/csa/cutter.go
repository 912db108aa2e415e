package csa

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
)

// A cutter cuts one byte's bitvector into blocks, each of whichever kind covers the most ones.
// kernel.RunTables describes the blocks.
type cutter struct {
	source *suffix.Runs
	buffer [4 * window]stretch
	ahead  []stretch // the runs not yet in a block; at least window, unless they are the last
	row    int       // where LF takes the first of them
	begun  bool
}

type stretch struct{ lo, hi int }

const (
	bitmapBits = kernel.HeadAt
	window     = bitmapBits/2 + 1 // more runs than any block holds
	maxOffsets = 63               // bits for the high parts
	maxSums    = 64
)

func newCutter(sorted *suffix.Sorted, b byte) *cutter {
	return &cutter{source: sorted.Runs(b, 0), row: sorted.Starts[b]}
}

func (c *cutter) more() bool {
	if len(c.ahead) < window {
		c.ahead = c.buffer[:copy(c.buffer[:], c.ahead)]
		for len(c.ahead) < len(c.buffer) {
			lo, hi := c.source.Next()
			if lo == hi {
				break
			}
			c.ahead = append(c.ahead, stretch{lo, hi})
		}
	}
	return len(c.ahead) > 0
}

// cut fills the next block and returns its key. A run block wins unless the first run that it
// would leave out lies within the reach of a bitmap.
func (c *cutter) cut(block *kernel.Line) uint32 {
	block.SetHead(uint32(c.row))
	start := c.ahead[0].lo
	if !c.begun {
		// The directory needs a block at position 0, and only a bitmap can start with zeros.
		c.begun = true
		if start > 0 {
			c.writeBitmap(block, 0)
			return kernel.KindBitmap
		}
	}
	plan := planRuns(c.ahead)
	if plan.runs < len(c.ahead) && c.ahead[plan.runs].lo < start+bitmapBits {
		c.writeBitmap(block, start)
		return uint32(2*start + kernel.KindBitmap)
	}
	c.writeRuns(block, plan)
	return uint32(2*start + kernel.KindRuns)
}

func (c *cutter) writeBitmap(block *kernel.Line, start int) {
	for end := start + bitmapBits; len(c.ahead) > 0 && c.ahead[0].lo < end; {
		run := &c.ahead[0]
		count := min(run.hi, end, run.lo+32) - run.lo
		bitvec.Put(block[:], run.lo-start, 1<<count-1)
		c.row += count
		run.lo += count
		if run.lo == run.hi {
			c.ahead = c.ahead[1:]
		}
	}
}

type runPlan struct {
	runs                  int
	offsetWidth, sumWidth int
	countsZeros           bool
}

// planRuns returns the layout that takes the most runs. One run always fits. For each number of
// runs it picks the narrowest low parts that keep the high parts within their word, and it stops at
// the first number whose fields overflow the block.
func planRuns(runs []stretch) (best runPlan) {
	offsetWidth, ones := 0, 0
	for m := 1; m <= len(runs) && m < maxOffsets; m++ {
		ones += runs[m-1].hi - runs[m-1].lo
		entries, end := m+1, runs[m-1].hi+1-runs[0].lo
		for entries+end>>offsetWidth > maxOffsets {
			offsetWidth++
		}
		sum := min(ones, end-ones) - m
		// One more low bit pays while it saves more high bits than there are entries.
		sumWidth := max(0, bits.Len(uint(sum))-bits.Len(uint(entries))-1)
		for sum>>sumWidth > 2*entries || entries+sum>>sumWidth > maxSums {
			sumWidth++
		}
		size := entries + sum>>sumWidth + entries*(offsetWidth+sumWidth)
		if size > kernel.WidthsAt || max(offsetWidth, sumWidth) > kernel.MaxLowWidth {
			break
		}
		best = runPlan{m, offsetWidth, sumWidth, end-ones < ones}
	}
	return best
}

func (c *cutter) writeRuns(block *kernel.Line, plan runPlan) {
	runs, words := c.ahead[:plan.runs], block[:]
	if plan.countsZeros {
		block.SetHead(kernel.CountsZeros)
	}
	bitvec.Put(words, kernel.WidthsAt, uint64(plan.offsetWidth|plan.sumWidth<<5))
	offsetLows := kernel.WidthsAt - (plan.runs+1)*plan.offsetWidth
	sumLows := offsetLows - (plan.runs+1)*plan.sumWidth
	put := func(highsAt, lowsAt, width, j, value int) {
		bitvec.Put(words, highsAt+j+value>>width, 1)
		bitvec.Put(words, lowsAt+j*width, uint64(value&(1<<width-1)))
	}
	ones := 0
	for j := range plan.runs + 1 {
		entry := stretch{runs[plan.runs-1].hi + 1, runs[plan.runs-1].hi + 1}
		if j < plan.runs {
			entry = runs[j]
		}
		offset, sum := entry.lo-runs[0].lo, ones
		if plan.countsZeros {
			sum = offset - ones
		}
		put(kernel.OffsetsAt, offsetLows, plan.offsetWidth, j, offset)
		put(0, sumLows, plan.sumWidth, j, sum-j)
		ones += entry.hi - entry.lo
	}
	c.row += ones
	c.ahead = c.ahead[plan.runs:]
}
