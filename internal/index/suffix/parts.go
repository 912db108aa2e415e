package suffix

import (
	"math"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A partTable finds the part that holds a position. It cuts the text into blocks that are shorter than an average
// part, so that one entry nearly always tells.
type partTable struct {
	shift  int
	blocks []partBlock
}

type partBlock struct {
	part int32     // at its start; complemented if more parts end in the block than ends can hold
	ends [2]uint16 // where separators lie in it, or noEnd
}

const noEnd = math.MaxUint16

func newPartTable(ends []uint32) partTable {
	const leastShift, mostShift, cachedBlocks = 6, 16, 1 << 14
	n := int(ends[len(ends)-1]) + 1
	t := partTable{shift: min(max(leastShift, bits.Len(uint(n/max(len(ends), cachedBlocks)))-1), mostShift)}
	t.blocks = raw.NewTable[partBlock]((n-1)>>t.shift + 1)
	part := 0
	for i := range t.blocks {
		b, first := partBlock{int32(part), [2]uint16{noEnd, noEnd}}, part
		for ; part < len(ends) && int(ends[part])>>t.shift == i; part++ {
			if part-first < len(b.ends) {
				b.ends[part-first] = uint16(int(ends[part]) - i<<t.shift)
			} else {
				b.part = ^int32(first)
			}
		}
		t.blocks[i] = b
	}
	return t
}

// findAll stores the part of each position.
func (t *partTable) findAll(ends []uint32, positions []int32, parts []uint32) {
	blocks, shift, parts := t.blocks, uint(t.shift)%32, parts[:len(positions)]
	for i, position := range positions {
		b, offset := &blocks[position>>shift], uint32(position)&(1<<shift-1)
		part := uint32(b.part) + (uint32(b.ends[0])-offset)>>31 + (uint32(b.ends[1])-offset)>>31
		if b.part < 0 {
			part = uint32(^b.part)
			for ends[part] < uint32(position) {
				part++
			}
		}
		parts[i] = part
	}
}

// Part returns the part that holds a text position or ends at it.
func (s *Sorted) Part(position int) int {
	var part [1]uint32
	s.parts.findAll(s.Ends, []int32{int32(position)}, part[:])
	return int(part[0])
}

// Document returns the document that holds a text position or ends at it.
func (s *Sorted) Document(position int) int { return int(s.owner(int32(s.Part(position)))) }

// DocumentsOf stores the document of each position, and overlaps the cache misses.
func (s *Sorted) DocumentsOf(positions []int32, documents []uint32) {
	const cachedBlocks = 1 << 16
	parts, ends := &s.parts, s.Ends
	for lo := 0; lo < len(positions); lo += block {
		batch := positions[lo:min(lo+block, len(positions))]
		found := documents[lo:][:len(batch)]
		if len(parts.blocks) > cachedBlocks {
			raw.Prefetch(parts.blocks, batch, parts.shift)
		}
		parts.findAll(ends, batch, found)
		for i := 0; s.Owners != nil && i < len(found); i++ {
			found[i] = uint32(s.Owners[found[i]])
		}
	}
}

// EndAfter returns the position of the first separator at or after a position.
func (s *Sorted) EndAfter(position int) int { return int(s.Ends[s.Part(position)]) }
