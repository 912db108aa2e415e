package counter

import (
	"encoding/binary"
	"iter"
	"math/bits"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/huffman"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

var liftedMethod = &Method{
	Name: "lifted", Label: "lifted", Lifted: true, Memory: 2, build: buildLifted, open: openLifted,
	predict: predictLifted,
}

// lifted is Sadakane's H with each cell moved up to the nearest node that a search can ask about
// (docs/counter.md).
//
// Sadakane's method charges each repeated document to one node of the suffix tree, so a node's
// documents are its rows less the charges in its subtree. A backward search need not ask about
// every node: a step that keeps the range's size also keeps its documents, so the last range that
// shrank has the same answer. Only such ranges are ever asked about. Moving a charge up to the
// nearest asked ancestor changes no asked sum, and in repetitive text it leaves few nonzero cells.
//
// Those cells are entropy-coded, in blocks of one cache line:
//
//	| sum of all earlier cells | code  gap bits  value bits | code  gap bits  value bits | ...
//	0                          32
//
// A code is one Huffman code for two bit lengths: that of the gap to the next cell, and that of
// this cell's value. The bits below each leading one follow it. A count costs two lookups in the
// directory and at most two blocks.
type lifted struct {
	table  kernel.Table
	blocks []byte
	codes  [1 << liftedCodeLimit]liftedCode
	rows   uint32
}

type liftedCode struct{ length, gapBits, valueBits, total uint8 }

const (
	liftedCodeLimit = 11
	liftedSymbols   = 32 * 32
	cellsAt         = 32
)

// liftedCells yields each nonzero cell's value and the gap to the next. One more cell, at 0,
// starts the directory: the root's, which no query covers, so its value is free.
func liftedCells(t *tree) iter.Seq2[int, int] {
	return func(yield func(gap, value int) bool) {
		at, pending := 0, 1
		for cell, value := range t.cells() {
			if !yield(cell-at, pending) {
				return
			}
			at, pending = cell, value
		}
		yield(t.rows-at, pending)
	}
}

func lowBits(value int) int { return bits.Len(uint(value)) - 1 }

func liftedSymbol(gap, value int) int { return lowBits(gap)*32 + lowBits(value) }

func liftedLengths(t *tree) (lengths []uint8, counts []int) {
	counts = make([]int, liftedSymbols)
	for gap, value := range liftedCells(t) {
		counts[liftedSymbol(gap, value)]++
	}
	return huffman.Lengths(counts, liftedCodeLimit), counts
}

func predictLifted(source *Source) (int, error) {
	t, err := source.tree(suffix.AskedNodes)
	if err != nil {
		return 0, err
	}
	return liftedBits(liftedLengths(t)), nil
}

// sampleLifted estimates predictLifted from the cells of some pieces, or returns 0 if there are too few.
func sampleLifted(t *tree) int {
	const samples, leastShare = 48, 4
	pieces := t.pieces()
	if len(pieces) < samples*leastShare {
		return 0
	}
	counts, step := make([]int, liftedSymbols), len(pieces)/samples
	sampled, all := 0, 0
	for i, p := range pieces {
		all += p.count
		if i%step != 0 {
			continue
		}
		sampled += p.count
		sub := subtree{pieces: pieces[i : i+1]}
		sub.orderCells()
		for len(sub.cells) > 0 {
			counts[liftedSymbol(max(1, int(sub.cells.pop())), int(sub.cells.pop()))] += step
		}
	}
	counts[0]++ // for the root's
	return int(float64(liftedBits(huffman.Lengths(counts, liftedCodeLimit),
		counts)) * float64(all) / float64(step*sampled))
}

func liftedBits(lengths []uint8, counts []int) int {
	cells, total := 0, 0
	for symbol, count := range counts {
		cells += count
		total += count * (int(lengths[symbol]) - 1 + symbol/32 + symbol%32)
	}
	// A block wastes half a cell, and has a key and a share of the buckets.
	blocks := total/(kernel.BlockBits-cellsAt-total/cells/2) + 2
	return blocks*(kernel.BlockBits+32+6) + 8*liftedSymbols + 1024
}

func buildLifted(source *Source, s section.Set) error {
	t, err := source.tree(suffix.AskedNodes)
	if err != nil {
		return err
	}
	lengths, _ := liftedLengths(t)
	codes := huffman.Codes(lengths, liftedCodeLimit)
	var keys []uint32
	var blocks []kernel.Line
	cell, sum, at, held := 0, 0, 0, 0
	for gap, value := range liftedCells(t) {
		code := codes[liftedSymbol(gap, value)]
		gapBits := lowBits(gap)
		valueBits := lowBits(value)
		if blocks == nil || at+code.Length+gapBits+valueBits > kernel.BlockBits || held == maxBlockCells {
			keys = append(keys, uint32(2*cell))
			blocks = append(blocks, kernel.Line{uint64(sum)})
			at, held = cellsAt, 0
		}
		words := blocks[len(blocks)-1][:]
		bitvec.Put(words, at, code.Word|uint64(gap-1<<gapBits)<<code.Length)
		at += code.Length + gapBits
		bitvec.Put(words, at, uint64(value-1<<valueBits))
		cell, sum, at, held = cell+gap, sum+value, at+valueBits, held+1
	}
	kernel.SaveTable(s, keys, t.rows)
	section.Put(s, "lengths", lengths)
	section.Put(s, "blocks", append(blocks, kernel.Line{})) // so that a read may run past the last
	return nil
}

// maxBlockCells bounds a scan when the codes are empty.
const maxBlockCells = kernel.BlockBits - cellsAt

func openLifted(s section.Set, text *csa.Index) Counter {
	c := &lifted{table: kernel.OpenTable(s, text.Rows), blocks: section.Get[byte](s, "blocks"), rows: uint32(text.Rows)}
	huffman.Fill(c.codes[:], section.Get[uint8](s, "lengths"), func(symbol, length int) liftedCode {
		gapBits, valueBits := symbol/32%32, symbol%32
		return liftedCode{uint8(length), uint8(gapBits), uint8(valueBits), uint8(length + gapBits + valueBits)}
	})
	return c
}

func (c *lifted) Count(s *Scratch, matches []kernel.Match, documents []uint32) {
	ends := s.positions[:2*len(matches)]
	blocks := s.blocks[:2*len(matches)]
	for i, m := range matches {
		ends[2*i] = m.Shrunk
		ends[2*i+1] = min(m.Shrunk+(m.Hi-m.Lo)-1, c.rows)
	}
	c.table.FindAll(ends, blocks)
	raw.Prefetch(raw.View[kernel.Line](c.blocks), blocks, 0)
	for i, m := range matches {
		scan := c.start(blocks[2*i])
		scan = c.sumBefore(scan, ends[2*i])
		before := scan.sum
		if blocks[2*i+1] != blocks[2*i] {
			scan = c.start(blocks[2*i+1])
		}
		documents[i] = m.Hi - m.Lo - (c.sumBefore(scan, ends[2*i+1]).sum - before)
	}
}

// A cellScan stands at a nonzero cell.
type cellScan struct {
	at        uint // its code, in bits from the first block
	cell, sum uint32
}

func (c *lifted) start(block uint32) cellScan {
	return cellScan{
		uint(block)*kernel.BlockBits + cellsAt, c.table.Keys[block] / 2,
		binary.LittleEndian.Uint32(c.blocks[64*int(block):]),
	}
}

// sumBefore moves to the first cell at or after end, which is in this block or starts the next.
func (c *lifted) sumBefore(s cellScan, end uint32) cellScan {
	for blocks := c.blocks; s.cell < end; {
		word := binary.LittleEndian.Uint64(blocks[s.at/8:]) >> (s.at % 8)
		code := c.codes[word%(1<<liftedCodeLimit)]
		gap := uint32(1) << (code.gapBits % 32)
		value := uint32(1) << (code.valueBits % 32)
		s.cell += gap | uint32(word>>(code.length%64))&(gap-1)
		s.at += uint(code.total)
		from := s.at - uint(code.valueBits)
		s.sum += value | uint32(binary.LittleEndian.Uint64(blocks[from/8:])>>(from%8))&(value-1)
	}
	return s
}
