package kernel

import (
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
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

	blockBytes []byte      // the same memory as Blocks
	lasts      [256]uint32 // where each list ends, at or after its EndKey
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
		t.blockBytes = raw.Bytes(t.Blocks)
		t.findLasts()
	}
	return t
}

// findLasts works from the lists alone, as the keys may be on disk: each ends before the next one starts.
func (t *RunTables) findLasts() {
	starts := []uint32{uint32(len(t.Keys))}
	for _, list := range t.Lists {
		starts = append(starts, list.Block)
	}
	slices.Sort(starts)
	for b, list := range t.Lists {
		next, _ := slices.BinarySearch(starts, list.Block+1)
		t.lasts[b] = starts[min(next, len(starts)-1)] - 1
	}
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

// tile is the number of lanes that pass through a stage together. Each stage runs a tile
// ahead of the next, so that memory is busy with one tile while another is decoded.
// It is small, since a processor stalls on more prefetches than it has room for.
const tile = 16

// pass maps each Lo, and Hi where the same block shows it. It lists the other lanes in wide, and
// returns their number.
func (t *RunTables) pass(r *Ranges, count int, s *Scratch, wide *Column) (listed int) {
	size := tile
	if raw.Paging() { // A disk wants all its requests at once.
		size = Lanes
	}
	for at := -2 * size; at < count; at += size {
		if from := at + 2*size; from < count {
			t.aim(r, s, from, min(from+size, count))
		}
		if from := at + size; from >= 0 && from < count {
			t.seek(r, s, from, min(from+size, count))
		}
		if at >= 0 {
			listed = t.decode(r, s, at, min(at+size, count), wide, listed)
		}
	}
	return listed
}

// aim finds the lines of keys for some lanes, and asks for them.
func (t *RunTables) aim(r *Ranges, s *Scratch, from, to int) {
	blocks := s.blocks[from:to]
	los, symbols := r.Lo[from:][:len(blocks)], r.Symbol[from:][:len(blocks)]
	if raw.Paging() {
		t.requestTops(los, symbols, blocks)
	}
	for i := range blocks {
		blocks[i] = t.start(&t.Lists[uint8(symbols[i])], los[i])
	}
	touch(t.Keys, blocks, s)
}

// requestTops asks the disk for the buckets of some lanes, and then for their tops. In memory, those two
// tables are small enough to stay in the cache.
func (t *RunTables) requestTops(positions, symbols, places []uint32) {
	for i := range places {
		places[i] = t.Lists[uint8(symbols[i])].bucket(positions[i])
	}
	raw.Prefetch(t.Buckets, places, 0)
	for i, bucket := range places {
		places[i] = t.Buckets[bucket]
	}
	raw.Prefetch(t.Tops, places, 0)
}

// seek finds the blocks for some lanes, and asks for them.
func (t *RunTables) seek(r *Ranges, s *Scratch, from, to int) {
	blocks := s.blocks[from:to]
	los, symbols, words := r.Lo[from:][:len(blocks)], r.Symbol[from:][:len(blocks)], s.keys[from:][:len(blocks)]
	for i := range blocks {
		blocks[i] = t.find(blocks[i], t.lasts[uint8(symbols[i])], los[i])
		words[i] = blocks[i] * (BlockBits / 32)
	}
	touch(raw.View[uint32](raw.Bytes(t.Blocks)), words, s)
}

// touch brings some words into the cache. Where there is no prefetch instruction, a loop that
// only loads still lets the processor overlap the misses.
func touch(words, indexes []uint32, s *Scratch) {
	if raw.CanPrefetch || raw.Paging() {
		raw.Prefetch(words, indexes, 0)
		return
	}
	for i, index := range indexes {
		s.touched[i%Lanes] = words[index]
	}
}

// decode maps Lo for some lanes whose blocks are known, and Hi where the block shows it at no cost. It adds
// the other lanes to those listed in wide, and returns the new number.
//
// As in the assembly, each stage is a loop of its own. The chains of dependent instructions are then short,
// and the processor overlaps those of several lanes.
func (t *RunTables) decode(r *Ranges, s *Scratch, from, to int, wide *Column, listed int) int {
	blocks := s.blocks[from:to]
	los, his, offsets, runs := r.Lo[from:][:len(blocks)], r.Hi[from:][:len(blocks)], s.other.Size[:len(blocks)],
		s.other.Left[:len(blocks)]
	bitmaps, others := 0, 0
	for i, block := range blocks {
		key := t.Keys[block]
		offsets[i] = los[i] - key/2
		s.touched[i%Lanes] = t.Blocks[block].Head() // This short loop overlaps the loads from the outer caches.
		s.bitmaps[bitmaps%Lanes], s.other.Slot[others%Lanes] = uint32(i), uint32(i)
		bitmaps += int(key % 2)
		others += int(1 - key%2)
	}
	finish := func(i, lo, hi uint32, known bool) {
		wide[listed%Lanes] = uint32(from) + i
		listed += work.Bit(!known)
		hi = min(hi, t.Rows)
		if !known {
			hi = his[i]
		}
		los[i], his[i] = min(lo, t.Rows), hi
	}
	for _, i := range s.bitmaps[:bitmaps] {
		line, end := &t.Blocks[blocks[i]], offsets[i]+his[i]-los[i]
		lo, hi := bitmapRanks(line, offsets[i], end)
		finish(i, lo, hi, end <= HeadAt)
	}
	for _, i := range s.other.Slot[:others] {
		runs[i] = uint32(t.runBlock(blocks[i]).find(offsets[i]))
	}
	for _, i := range s.other.Slot[:others] {
		run := t.runBlock(blocks[i]).run(uint(runs[i]))
		into := offsets[i] - run.start
		end := into + his[i] - los[i]
		finish(i, run.row+min(into, run.ones), run.row+min(end, run.ones), end <= run.reach)
	}
	return listed
}

// Head returns a block's last 32 bits.
func (l *Line) Head() uint32 { return uint32(l[7] >> 32) }

// SetHead adds ones to a block's last 32 bits.
func (l *Line) SetHead(head uint32) { l[7] |= uint64(head) << 32 }
