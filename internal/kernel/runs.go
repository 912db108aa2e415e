package kernel

import (
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/raw"
	"github.com/docfreq/docfreq/internal/store"
)

// RunTables keeps, for each byte, the rows of the BWT that hold it as a compressed bitvector
// in blocks of one cache line. A step costs one line of the directory and one block.
//
// A block ends with its head, 32 bits: the row that LF gives its first position, and
// CountsZeros. Before that, a bitmap block has one bit a position. A run block has m+1 entries:
// m runs, and one that starts just past the last. Each entry has an offset and a sum, both
// Elias-Fano coded. The fixed fields come last, so that no 8-byte load leaves the line:
//
//	from bit 0             the high parts of the sums, in unary, in at most 64 bits
//	up to bit 406          the low parts of the sums, then those of the offsets
//	bits 406-410, 411-415  the widths of the low parts of offsets and of sums
//	bits 416-479           the high parts of the offsets, in unary, in at most 63 bits
//
// Entry j's sum is the number of ones before it, or with CountsZeros of zeros, less j.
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

// A probe is a position inside a block.
type probe struct {
	block, offset uint32
	lane          uint16
	run           uint16 //nolint:unused // The assembly keeps the run that it found here.
}

// OpenRunTables returns the stored tables for a BWT of that many rows, and checks that the
// kernels stay inside them.
func OpenRunTables(s store.Sections, rows int) *RunTables {
	t := &RunTables{Directory: OpenDirectory(s), Blocks: store.Get[Line](s, "blocks"), Rows: uint32(rows)}
	if lists := store.Get[List](s, "lists"); s.Require(len(lists) == 256, "lists") {
		// A copy, so that what was checked cannot change under the kernels.
		t.Lists = new([256]List(lists))
		s.Require(t.Valid(t.Lists[:], rows) && len(t.Blocks) == len(t.Keys)+BlockPadding, "blocks")
	}
	return t
}

// Step maps each lane's range through LF for its symbol. Ranges must lie within Rows, and do after.
//
// The first pass maps Lo. Most ranges end in the same run or the gap after it, which gives Hi
// too. The second pass maps the other Hi.
func (t *RunTables) Step(lanes []Lane, s *Scratch) {
	if useAssembly {
		t.stepAVX2(lanes, s)
	} else {
		t.step(lanes, s)
	}
}

func (t *RunTables) step(lanes []Lane, s *Scratch) {
	probes, pending := s.probes[:len(lanes)], 0
	for i := range lanes {
		probes[i] = probe{offset: lanes[i].Lo, lane: uint16(i)}
	}
	t.seek(lanes, probes, s)
	for _, p := range probes {
		lane := &lanes[p.lane]
		size := lane.Hi - lane.Lo
		lo, hi, known := t.decode(p, size)
		lane.Lo = lo
		if known {
			lane.Hi = hi
		} else {
			probes[pending] = probe{offset: lane.Hi, lane: p.lane}
			pending++
		}
	}
	t.seek(lanes, probes[:pending], s)
	for _, p := range probes[:pending] {
		lanes[p.lane].Hi, _, _ = t.decode(p, 0)
	}
}

// seek turns the positions in probes into blocks and offsets.
func (t *RunTables) seek(lanes []Lane, probes []probe, s *Scratch) {
	blocks := s.starts[:len(probes)]
	for i, p := range probes {
		blocks[i] = t.start(&t.Lists[uint8(lanes[p.lane].Symbol)], p.offset)
	}
	touch(t.Keys, blocks, s)
	for i := range probes {
		p := &probes[i]
		p.block = t.find(blocks[i], p.offset)
		p.offset -= t.Keys[p.block] / 2
		blocks[i] = p.block * (BlockBits / 32)
	}
	touch(raw.View[uint32](raw.Bytes(t.Blocks)), blocks, s)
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

// decode returns LF at the probe and, if the block shows it at no cost, size positions later.
func (t *RunTables) decode(p probe, size uint32) (lo, hi uint32, known bool) {
	if t.Keys[p.block]%2 == KindBitmap {
		line := &t.Blocks[p.block]
		return min(bitmapRank(line, p.offset), t.Rows), min(bitmapRank(line, p.offset+size), t.Rows), p.offset+size <= HeadAt
	}
	run := findRun(raw.Bytes(t.Blocks[p.block:]), p.offset)
	into := p.offset - run.start
	lo, hi = run.row+min(into, run.ones), run.row+min(into+size, run.ones)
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
	b.offsets, b.sums = binary.LittleEndian.Uint64(data[OffsetsAt/8:]), binary.LittleEndian.Uint64(data)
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
	at := Select(highs, j)
	gap := bits.TrailingZeros64(highs >> (at & 63) >> 1)
	width %= 32
	lows, mask := b.bitsAt(lowsAt+uint(j)*width), uint64(1)<<width-1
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
func findRun(data []byte, offset uint32) run {
	var b runBlock
	b.load(data)
	width := b.offsetWidth % 32
	j := b.runs
	if high := int(offset >> width); high < 63-b.runs {
		// Start from the last entry with this high part or less, and step back.
		end := Select(^b.offsets, high)
		j = end - high - 1
		mask := uint64(1)<<width - 1
		for same := b.offsets << (64 - uint(end)); int64(same) < 0 && b.bitsAt(b.offsetLows+uint(j)*width)&mask > uint64(offset)&mask; same <<= 1 {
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
	bit := Select(line[index], rank) & 63
	offset = uint32(64*index + bit)
	return offset, min(uint32(bits.TrailingZeros64(^(line[index] >> bit))), HeadAt-offset)
}

// runWithRank returns the last run with at most rank ones before it. It scans the entries in
// order, which beats a binary search's selects.
func (b *runBlock) runWithRank(rank uint32, countsZeros bool) int {
	offsets, sums, offsetWidth, sumWidth := b.offsets, b.sums, b.offsetWidth%32, b.sumWidth%32
	j := uint(1)
	for ; int(j) < b.runs; j++ {
		sums &= sums - 1
		ones := uint32(j) + uint32(uint(bits.TrailingZeros64(sums))-j)<<sumWidth + uint32(b.bitsAt(b.sumLows+j*sumWidth))&(1<<sumWidth-1)
		if countsZeros {
			offsets &= offsets - 1
			ones = uint32(uint(bits.TrailingZeros64(offsets))-j)<<offsetWidth + uint32(b.bitsAt(b.offsetLows+j*offsetWidth))&(1<<offsetWidth-1) - ones
		}
		if ones > rank {
			break
		}
	}
	return int(j) - 1
}
