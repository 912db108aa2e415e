package suffix

import (
	"math"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
)

// A partTable finds the part that holds a position. It cuts the text into blocks that are shorter than an average
// part, so that one entry nearly always tells.
type partTable struct {
	ends   []uint32
	shift  int
	blocks []vector.PartBlock // A crowded one has the complement of its first part.
}

const noEnd = math.MaxUint16

func newPartTable(ends []uint32) partTable {
	const leastShift, mostShift, cachedBlocks = 6, 16, 1 << 15
	n := int(ends[len(ends)-1]) + 1
	wanted := max(len(ends), min(16*len(ends), cachedBlocks)) // Smaller blocks are less often crowded.
	t := partTable{ends: ends, shift: min(max(leastShift, bits.Len(uint(n/wanted))-1), mostShift)}
	t.blocks = raw.NewTable[vector.PartBlock]((n-1)>>t.shift + 1)
	part := 0
	for i := range t.blocks {
		b, first := vector.PartBlock{Part: int32(part), Ends: [2]uint16{noEnd, noEnd}}, part
		for ; part < len(ends) && int(ends[part])>>t.shift == i; part++ {
			if part-first < len(b.Ends) {
				b.Ends[part-first] = uint16(int(ends[part]) - i<<t.shift)
			} else {
				b.Part = ^int32(first)
			}
		}
		t.blocks[i] = b
	}
	return t
}

// newDocumentTable returns a table that takes each document as one part.
func newDocumentTable(c *Collection, parts partTable) partTable {
	if c.Owners == nil {
		return parts
	}
	ends := make([]uint32, c.Documents())
	for part, end := range c.Ends {
		ends[c.Owners[part]] = end
	}
	return newPartTable(ends)
}

// findAll stores the part of each position.
func (t *partTable) findAll(positions, parts []int32) {
	if !vector.Parts(t.blocks, t.shift, positions, parts) {
		return
	}
	for i, position := range positions {
		if parts[i] >= 0 {
			continue
		}
		parts[i] = ^parts[i]
		for t.ends[parts[i]] < uint32(position) {
			parts[i]++
		}
	}
}

// Part returns the part that holds a text position or ends at it.
func (s *Sorted) Part(position int) int {
	var part [1]int32
	s.parts.findAll([]int32{int32(position)}, part[:])
	return int(part[0])
}

// Document returns the document that holds a text position or ends at it.
func (s *Sorted) Document(position int) int { return int(s.owner(int32(s.Part(position)))) }

// DocumentsOf stores the document of each position, and overlaps the cache misses.
func (s *Sorted) DocumentsOf(positions []int32, documents []uint32) {
	const cachedBlocks = 1 << 16
	table := &s.documents
	for lo := 0; lo < len(positions); lo += block {
		batch := positions[lo:min(lo+block, len(positions))]
		found := raw.View[int32](raw.Bytes(documents[lo:][:len(batch)]))
		if len(table.blocks) > cachedBlocks {
			raw.Prefetch(table.blocks, batch, table.shift)
		}
		table.findAll(batch, found)
	}
}

// EndAfter returns the position of the first separator at or after a position.
func (s *Sorted) EndAfter(position int) int { return int(s.Ends[s.Part(position)]) }
