package kernel

import (
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/raw"
)

// RunTables keeps, for each byte, the rows of the BWT that hold it as a compressed bitvector
// in blocks of one cache line. A step costs one line of the directory and one block.
//
// A block starts with 32 bits: the row that LF gives its first position, and CountsZeros.
// A bitmap block then has one bit a position. A run block has m+1 entries: m runs, and one
// that starts just past the last. Each entry has an offset and a sum, both Elias-Fano coded:
//
//	bits 32-39, 40-47  the widths of the low parts of offsets and of sums
//	bits 48-111        the high parts of the offsets, in unary, in at most 63 bits
//	from bit 112       the high parts of the sums, in unary, in at most 64 bits
//	up to bit 512      the low parts of the sums, then those of the offsets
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
	KindRuns, KindBitmap = 0, 1

	BlockBits   = 512
	BitmapAt    = 32
	WidthsAt    = 32
	OffsetsAt   = 48
	SumsAt      = 112
	CountsZeros = 1 << 31
	MaxLowWidth = 28 // two low parts fit one unaligned load
	// BlockPadding covers how far a damaged block can send a read.
	BlockPadding = 9
)

// A probe is a position inside a block.
type probe struct {
	block, offset uint32
	room          uint32 // the positions from here to the next block
	lane, run     uint16
}

// Valid reports whether the kernels stay inside the tables.
func (t *RunTables) Valid() bool {
	return t.Directory.Valid(t.Lists[:], int(t.Rows)) && len(t.Blocks) == t.Directory.Blocks()+BlockPadding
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
	probes, pending := s.probes[0][:len(lanes)], 0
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

// seek turns the positions in probes into blocks and offsets. Its loops are short so that the
// processor overlaps their misses; the last one only loads.
func (t *RunTables) seek(lanes []Lane, probes []probe, s *Scratch) {
	for i := range probes {
		p := &probes[i]
		p.block = t.Start(t.Lists[uint8(lanes[p.lane].Symbol)], p.offset)
	}
	for i := range probes {
		s.pending[i] = t.Keys[probes[i].block+1]
	}
	for i := range probes {
		p := &probes[i]
		p.block = t.Find(p.block, p.offset)
		p.room = t.Keys[p.block+1]/2 - p.offset
		p.offset -= t.Keys[p.block] / 2
	}
	for i := range probes {
		s.pending[i] = uint32(t.Blocks[probes[i].block][0])
	}
}

// decode returns LF at the probe and, if the block shows it at no cost, size positions later.
func (t *RunTables) decode(p probe, size uint32) (lo, hi uint32, known bool) {
	if t.Keys[p.block]%2 == KindBitmap {
		line := &t.Blocks[p.block]
		return min(bitmapRank(line, p.offset), t.Rows), min(bitmapRank(line, p.offset+size), t.Rows), size <= p.room
	}
	run := findRun(raw.Bytes(t.Blocks[p.block:]), p.offset)
	into := p.offset - run.start
	lo, hi = run.row+min(into, run.ones), run.row+min(into+size, run.ones)
	return min(lo, t.Rows), min(hi, t.Rows), size <= p.room && (run.last || into+size <= run.reach)
}

func bitmapRank(line *Line, offset uint32) uint32 {
	end := min(offset, BlockBits-BitmapAt) + BitmapAt
	rank := -bits.OnesCount32(uint32(line[0]))
	for _, word := range line[:end/64] {
		rank += bits.OnesCount64(word)
	}
	return uint32(line[0]) + uint32(rank+bits.OnesCount64(line[end/64%8]&(1<<(end%64)-1)))
}

type run struct {
	start, ones uint32
	reach       uint32 // from its start to the next run's
	row         uint32 // where LF takes its start
	last        bool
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
	b.data, b.offsetWidth, b.sumWidth = data, uint(data[WidthsAt/8]%32), uint(data[WidthsAt/8+1]%32)
	b.offsets, b.sums = binary.LittleEndian.Uint64(data[OffsetsAt/8:]), binary.LittleEndian.Uint64(data[SumsAt/8:])
	entries := uint(bits.OnesCount64(b.offsets))
	b.runs = int(entries) - 1
	b.offsetLows = (BlockBits - entries*b.offsetWidth) % 1024
	b.sumLows = (b.offsetLows - entries*b.sumWidth) % 1024
}

func (b *runBlock) bitsAt(bit uint) uint64 {
	return binary.LittleEndian.Uint64(b.data[bit/8:]) >> (bit % 8)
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
	head := binary.LittleEndian.Uint32(b.data)
	if head >= CountsZeros {
		before, ones = start-before, next-start-ones
	}
	return run{start: start, ones: ones, reach: next - start, row: head&^CountsZeros + before, last: j == b.runs-1}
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

// Select returns the position in a block, from its start, that LF takes to row.
func (t *RunTables) Select(block, row uint32) uint32 {
	line := &t.Blocks[block]
	if t.Keys[block]%2 == KindBitmap {
		rank := int(row-uint32(line[0])) + bits.OnesCount32(uint32(line[0]))
		for i, word := range line {
			count := bits.OnesCount64(word)
			if uint(rank) < uint(count) {
				return uint32(64*i + Select(word, rank) - BitmapAt)
			}
			rank -= count
		}
		return 0
	}
	var b runBlock
	b.load(raw.Bytes(t.Blocks[block:]))
	j := 0
	for size := b.runs; size > 1; size -= size / 2 {
		if b.run(j+size/2).row <= row {
			j += size / 2
		}
	}
	found := b.run(j)
	return found.start + row - found.row
}
