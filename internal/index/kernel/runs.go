package kernel

import (
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// RunTables keeps, for each byte, the rows of the BWT that hold it as a compressed bitvector
// in blocks of one cache line. A step costs one line of the directory and one block.
//
// Every block ends with its head: the row that LF gives its first position, and the flag
// CountsZeros. Where ones are dense and scattered, the rest is a plain bitmap:
//
//	| one bit for each of 480 positions                                | head |
//	0                                                                  480    512
//
// Elsewhere it describes m runs of ones by m+1 entries, the last of which starts just past the
// last run. An entry has an offset, where its run starts, and a sum, which tells the ones before it.
//
//	| sums: high parts | ... | sums: low parts | offsets: low parts | widths | offsets: high parts | head |
//	0                                                               406      416                   480    512
//
// Both sequences rise, so they are Elias-Fano coded: the low bits of each value stand in a row,
// and value j sets bit j + (its high part). Finding the j-th one gives the high part back. The
// fixed fields come last, so that no 8-byte load leaves the line.
//
// Entry j's sum is the number of ones before it, or with CountsZeros of zeros, whichever are
// fewer. Each run adds at least one, so j is subtracted to keep the values small.
type RunTables struct {
	Directory
	Lists  *[256]List
	Blocks []Line // then BlockPadding unused ones
	Rows   uint32
}

// The layout of a block.
const (
	KindRuns   = 0
	KindBitmap = 1

	BlockBits   = 512
	WidthsAt    = 406
	OffsetsAt   = 416
	HeadAt      = 480
	CountsZeros = 1 << 31
	MaxLowWidth = 28 // two low parts fit one unaligned load
	// BlockPadding covers how far a damaged block can send a read.
	BlockPadding = 1
)

// OpenRunTables returns the stored tables for a BWT of that many rows, and checks that the
// kernels stay inside them.
func OpenRunTables(s section.Set, rows int) *RunTables {
	t := &RunTables{Directory: OpenDirectory(s), Blocks: section.Get[Line](s, "blocks"), Rows: uint32(rows)}
	if lists := section.Get[List](s, "lists"); s.Require(len(lists) == 256, "lists") {
		// A copy, so that what was checked cannot change under the kernels.
		t.Lists = new([256]List(lists))
		s.Require(t.Valid(t.Lists[:], rows) && len(t.Blocks) == len(t.Keys)+BlockPadding, "blocks")
	}
	return t
}

// Step maps the first count ranges through LF for their symbols. Ranges must lie within Rows,
// and do after.
func (t *RunTables) Step(r *Ranges, count int, s *Scratch) { t.step(pathFor(count), r, count, s) }

// fewLanes is as many as leave memory idle.
const fewLanes = 4

// step maps Lo in a first pass. Most ranges end in the same run or the gap after it, which gives
// Hi too. A second pass maps the other Hi.
func (t *RunTables) step(p path, r *Ranges, count int, s *Scratch) {
	ends := &s.other.Ranges
	if count <= fewLanes {
		// Waiting once for both ends beats saving work.
		for i := range count {
			ends.set(2*i, r.Lo[i], r.Symbol[i])
			ends.set(2*i+1, r.Hi[i], r.Symbol[i])
		}
		t.passOn(p, ends, 2*count, s, &s.spare)
		for i := range count {
			r.Lo[i], r.Hi[i] = ends.Lo[2*i], ends.Lo[2*i+1]
		}
		s.Lines += 4 * count
		return
	}
	wide := s.pending[:t.passOn(p, r, count, s, &s.pending)]
	for k, lane := range wide {
		ends.set(k, r.Hi[lane], r.Symbol[lane])
	}
	t.passOn(p, ends, len(wide), s, &s.spare)
	for k, lane := range wide {
		r.Hi[lane] = ends.Lo[k]
	}
	s.Lines += 2 * (count + len(wide))
}

func (r *Ranges) set(lane int, position, symbol uint32) {
	r.Lo[lane], r.Hi[lane], r.Symbol[lane] = position, position, symbol
}

// pass maps each Lo, and Hi where the same block shows it. It lists the other lanes in wide, and
// returns their number.
func (t *RunTables) pass(r *Ranges, count int, s *Scratch, wide *Column) (listed int) {
	blocks, words := s.blocks[:count], s.keys[:count]
	for i := range blocks {
		blocks[i] = t.start(&t.Lists[uint8(r.Symbol[i])], r.Lo[i])
	}
	touch(t.Keys, blocks, s)
	for i := range blocks {
		blocks[i] = t.find(blocks[i], r.Lo[i])
		words[i] = blocks[i] * (BlockBits / 32)
	}
	touch(raw.View[uint32](raw.Bytes(t.Blocks)), words, s)
	for i, block := range blocks {
		lo, hi, known := t.decode(block, r.Lo[i]-t.Keys[block]/2, r.Hi[i]-r.Lo[i])
		r.Lo[i] = lo
		if known {
			r.Hi[i] = hi
		} else {
			wide[listed] = uint32(i)
			listed++
		}
	}
	return listed
}

// touch brings some words into the cache. Where there is no prefetch instruction, a loop that
// only loads still lets the processor overlap the misses.
func touch(words, indexes []uint32, s *Scratch) {
	if raw.CanPrefetch {
		raw.Prefetch(words, indexes, 0)
		return
	}
	for i, index := range indexes {
		s.touched[i%Lanes] = words[index]
	}
}

// decode returns LF at an offset in a block and, if the block shows it at no cost, size positions later.
func (t *RunTables) decode(block, offset, size uint32) (lo, hi uint32, known bool) {
	if t.Keys[block]%2 == KindBitmap {
		line := &t.Blocks[block]
		return min(bitmapRank(line, offset), t.Rows), min(bitmapRank(line, offset+size), t.Rows), offset+size <= HeadAt
	}
	run := findRun(raw.Bytes(t.Blocks[block:]), offset)
	into := offset - run.start
	lo = run.row + min(into, run.ones)
	hi = run.row + min(into+size, run.ones)
	return min(lo, t.Rows), min(hi, t.Rows), into+size <= run.reach
}

// Head returns a block's last 32 bits.
func (l *Line) Head() uint32 { return uint32(l[7] >> 32) }

// SetHead adds ones to a block's last 32 bits.
func (l *Line) SetHead(head uint32) { l[7] |= uint64(head) << 32 }

func bitmapRank(line *Line, offset uint32) uint32 {
	end := min(offset, HeadAt)
	rank := bits.OnesCount64(line[end/64] & (1<<(end%64) - 1))
	for _, word := range line[:end/64] {
		rank += bits.OnesCount64(word)
	}
	return line.Head() + uint32(rank)
}

type run struct {
	start, ones uint32
	reach       uint32 // from its start to the next run's
	row         uint32 // where LF takes its start
}

// runBlock reads the two sequences of a run block.
type runBlock struct {
	data                  []byte
	offsetWidth, sumWidth uint
	offsets, sums         uint64 // the high parts
	offsetLows, sumLows   uint   // where the low parts start
	runs                  int
}

func (b *runBlock) load(data []byte) {
	widths := uint(binary.LittleEndian.Uint16(data[WidthsAt/8:])) >> (WidthsAt % 8)
	b.data, b.offsetWidth, b.sumWidth = data, widths%32, widths/32
	b.offsets = binary.LittleEndian.Uint64(data[OffsetsAt/8:])
	b.sums = binary.LittleEndian.Uint64(data)
	entries := uint(bits.OnesCount64(b.offsets))
	b.runs = int(entries) - 1
	b.offsetLows = WidthsAt - entries*b.offsetWidth
	b.sumLows = b.offsetLows - entries*b.sumWidth
}

func (b *runBlock) bitsAt(bit uint) uint64 {
	return binary.LittleEndian.Uint64(b.data[bit/8%64:]) >> (bit % 8)
}

// pair returns elements j and j+1 of one sequence.
func (b *runBlock) pair(highs uint64, lowsAt, width uint, j int) (uint32, uint32) {
	at := bitvec.SelectInWord(highs, j)
	gap := bits.TrailingZeros64(highs >> (at & 63) >> 1)
	width %= 32
	lows := b.bitsAt(lowsAt + uint(j)*width)
	mask := uint64(1)<<width - 1
	return uint32(uint64(at-j)<<width | lows&mask), uint32(uint64(at-j+gap)<<width | lows>>width&mask)
}

func (b *runBlock) run(j int) run {
	start, next := b.pair(b.offsets, b.offsetLows, b.offsetWidth, j)
	sum, nextSum := b.pair(b.sums, b.sumLows, b.sumWidth, j)
	before, ones := sum+uint32(j), nextSum-sum+1
	head := binary.LittleEndian.Uint32(b.data[HeadAt/8:])
	if head >= CountsZeros {
		before, ones = start-before, next-start-ones
	}
	return run{start: start, ones: ones, reach: next - start, row: head&^CountsZeros + before}
}

// findRun returns the last run that starts at or before offset.
//
// In the unary code of the high parts, the k-th zero follows all entries whose high part is at
// most k. So one select finds the last entry that can qualify. Only entries with the very same
// high part may still start too late, and their low parts decide.
func findRun(data []byte, offset uint32) run {
	var b runBlock
	b.load(data)
	width := b.offsetWidth % 32
	j := b.runs
	if high := int(offset >> width); high < 63-b.runs {
		// Start from the last entry with this high part or less, and step back.
		end := bitvec.SelectInWord(^b.offsets, high)
		j = end - high - 1
		mask := uint64(1)<<width - 1
		for same := b.offsets << (64 - uint(end)); int64(same) < 0 &&
			b.bitsAt(b.offsetLows+uint(j)*width)&mask > uint64(offset)&mask; same <<= 1 {
			j--
		}
	}
	return b.run(max(0, min(j, b.runs-1)))
}

// Select returns the position in a block, from its start, that LF takes to row, and how many
// ones follow one another from there, or at least some of them.
func (t *RunTables) Select(block, row uint32) (offset, ones uint32) {
	line := &t.Blocks[block]
	if t.Keys[block]%2 == KindBitmap {
		return bitmapSelect(line, int(row-line.Head()))
	}
	var b runBlock
	b.load(raw.Bytes(t.Blocks[block:]))
	run := b.run(b.runWithRank(row-line.Head()&^CountsZeros, line.Head() >= CountsZeros))
	return run.start + row - run.row, run.row + run.ones - row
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

// runWithRank returns the last run with at most rank ones before it. It scans the entries in
// order, which beats a binary search's selects.
func (b *runBlock) runWithRank(rank uint32, countsZeros bool) int {
	offsets := b.offsets
	sums := b.sums
	offsetWidth := b.offsetWidth % 32
	sumWidth := b.sumWidth % 32
	j := uint(1)
	for ; int(j) < b.runs; j++ {
		sums &= sums - 1
		ones := uint32(j) + uint32(uint(bits.TrailingZeros64(sums))-j)<<sumWidth +
			uint32(b.bitsAt(b.sumLows+j*sumWidth))&(1<<sumWidth-1)
		if countsZeros {
			offsets &= offsets - 1
			ones = uint32(uint(bits.TrailingZeros64(offsets))-j)<<offsetWidth +
				uint32(b.bitsAt(b.offsetLows+j*offsetWidth))&(1<<offsetWidth-1) - ones
		}
		if ones > rank {
			break
		}
	}
	return int(j) - 1
}
