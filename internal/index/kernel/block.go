package kernel

import (
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
)

// This file reads one block of a RunTables, in portable Go.

// bitmapRanks returns LF at two offsets in a bitmap block. It sums all words, as a loop that ends early
// would be mispredicted.
func bitmapRanks(line *Line, first, second uint32) (lo, hi uint32) {
	var before [8]uint32
	before[0] = line.Head()
	for w := range 7 {
		before[w+1] = before[w] + uint32(bits.OnesCount64(line[w]))
	}
	rank := func(offset uint32) uint32 {
		end := min(offset, HeadAt)
		return before[end/64%8] + uint32(bits.OnesCount64(line[end/64%8]&(1<<(end%64)-1)))
	}
	return rank(first), rank(second)
}

func bitmapSelect(line *Line, rank int) (offset, ones uint32) {
	index := 0
	for sum, rest, i := 0, rank, 0; i < len(line)-1; i++ {
		sum += bits.OnesCount64(line[i])
		if sum <= rest {
			index, rank = i+1, rest-sum
		}
	}
	bit := bitvec.SelectInWord(line[index], rank) & 63
	offset = uint32(64*index + bit)
	return offset, min(uint32(bits.TrailingZeros64(^(line[index] >> bit))), HeadAt-offset)
}

// A runBlock is a block and the line after it, which a load at any byte of the block stays within.
type runBlock [2 * BlockBits / 8]byte

func (t *RunTables) runBlock(block uint32) *runBlock {
	return (*runBlock)(t.blockBytes[int(block)*BlockBits/8:])
}

// bitsAt returns at least 57 bits from a place on.
func (b *runBlock) bitsAt(bit uint) uint64 {
	return binary.LittleEndian.Uint64(b[bit/8%64:]) >> (bit % 8)
}

// A sequence is one of the two in a run block.
type sequence struct {
	highs         uint64
	lowsAt, width uint
}

func (b *runBlock) sequences() (offsets, sums sequence, entries uint) {
	widths, highs := uint(b.bitsAt(WidthsAt)), b.bitsAt(OffsetsAt)
	entries = uint(bits.OnesCount64(highs))
	offsets = sequence{highs, WidthsAt - entries*(widths%32), widths % 32}
	return offsets, sequence{b.bitsAt(0), offsets.lowsAt - entries*(widths/32%32), widths / 32 % 32}, entries
}

// pair returns elements j and j+1 of a sequence, given where the one of j is among its high parts.
func (b *runBlock) pair(s sequence, j, at uint) (uint32, uint32) {
	width, gap := s.width%32, uint(bits.TrailingZeros64(s.highs>>(at%64)>>1))
	lows, mask := b.bitsAt(s.lowsAt+j*width), uint32(1)<<width-1
	return uint32(at-j)<<width | uint32(lows)&mask, uint32(at-j+gap)<<width | uint32(lows>>width)&mask
}

type run struct {
	start, ones uint32
	reach       uint32 // from its start to the next run's
	row         uint32 // where LF takes its start
}

// run decodes the run at a place. That is an entry's number, and above its low byte where its one is among the
// offsets' high parts.
func (b *runBlock) run(place uint) run {
	offsets, sums, _ := b.sequences()
	j := place % 256
	start, next := b.pair(offsets, j, place/256)
	sum, nextSum := b.pair(sums, j, uint(bitvec.SelectInWord(sums.highs, int(j))))
	before, ones := sum+uint32(j), nextSum-sum+1
	head := binary.LittleEndian.Uint32(b[HeadAt/8:])
	zeros := -(head / CountsZeros) // a mask, as this flag is too random to branch on
	before ^= zeros & (before ^ (start - before))
	ones ^= zeros & (ones ^ (next - start - ones))
	return run{start: start, ones: ones, reach: next - start, row: head&^CountsZeros + before}
}

// find returns the place of the last run that starts at or before offset.
//
// In the unary code of the high parts, the k-th zero follows all entries whose high part is at
// most k. So one select finds the last entry that can qualify. Only entries with the very same
// high part may still start too late, and their low parts decide.
func (b *runBlock) find(offset uint32) (place uint) {
	offsets, _, entries := b.sequences()
	width, mask := offsets.width%32, uint32(1)<<(offsets.width%32)-1
	runs := offsets.highs &^ (1 << 63 >> (bits.LeadingZeros64(offsets.highs) % 64)) // The last entry is no run.
	end := uint(63)
	if high := uint(offset >> width); high+entries < 64 {
		end = uint(bitvec.SelectInWord(^offsets.highs, int(high)))
		same := uint(bits.LeadingZeros64(^(offsets.highs << 1 << (63 - end%64))))
		// The low parts of those entries rise, so the ones that are too late come last. Three are compared
		// without a branch, and more are rare.
		lowsAt := offsets.lowsAt + (end-high)*width
		isLate := func(back uint) uint {
			return uint(work.Bit(back <= same) & work.Bit(uint32(b.bitsAt(lowsAt-back*width))&mask > offset&mask))
		}
		late := isLate(1) + isLate(2) + isLate(3)
		for late >= 3 && isLate(late+1) == 1 {
			late++
		}
		end -= late
	}
	runs = runs&(1<<(end%64)-1) | 1 // The first run starts at 0.
	return uint(bits.OnesCount64(runs)-1) + 256*uint(bits.Len64(runs)-1)
}

// selectRow returns the offset in the block that LF takes to a row, and the ones from there to the end of its run.
func (b *runBlock) selectRow(row uint32) (offset, ones uint32) {
	head := binary.LittleEndian.Uint32(b[HeadAt/8:])
	run := b.run(b.runWithRank(row-head&^CountsZeros, head >= CountsZeros))
	return run.start + row - run.row, run.row + run.ones - row
}

// runWithRank returns the place of the last run with at most rank ones before it. The high parts alone
// bound those ones from below, so a quick scan over them finds a run that is a little too late at most.
func (b *runBlock) runWithRank(rank uint32, countsZeros bool) (place uint) {
	offsets, sums, entries := b.sequences()
	offsetWidth, sumWidth := offsets.width%32, sums.width%32
	j, runs := 1, int(entries)-1
	restOffsets, restSums := offsets.highs&(offsets.highs-1), sums.highs&(sums.highs-1)
	for ; j < runs; j++ {
		least := j + (bits.TrailingZeros64(restSums)-j)<<sumWidth
		if countsZeros {
			least = (bits.TrailingZeros64(restOffsets)-j)<<offsetWidth - least - 1<<sumWidth
		}
		if least > int(rank) {
			break
		}
		restOffsets &= restOffsets - 1
		restSums &= restSums - 1
	}
	passedOffsets, passedSums := offsets.highs&^restOffsets, sums.highs&^restSums
	for k := uint(j - 1); ; k-- {
		offsetAt, sumAt := uint(bits.Len64(passedOffsets|1)-1), uint(bits.Len64(passedSums|1)-1)
		ones := uint32(k) + b.element(sums, k, sumAt)
		if countsZeros {
			ones = b.element(offsets, k, offsetAt) - ones
		}
		if ones <= rank || k == 0 {
			return k + 256*offsetAt
		}
		passedOffsets &^= 1 << (offsetAt % 64)
		passedSums &^= 1 << (sumAt % 64)
	}
}

func (b *runBlock) element(s sequence, j, at uint) uint32 {
	width := s.width % 32
	return uint32(at-j)<<width | uint32(b.bitsAt(s.lowsAt+j*width))&(1<<width-1)
}
