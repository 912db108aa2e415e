package vector

import (
	"math"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A PartTable finds the part of a text that holds a position. It cuts the text into blocks that are shorter than an
// average part, so that one entry nearly always tells.
type PartTable struct {
	ends   []uint32
	shift  uint
	blocks []partBlock
}

type partBlock struct {
	part int32     // at its start; the complement of that if more parts end in the block than ends can hold
	ends [2]uint16 // the last offsets of the parts that end in it, or else the greatest number
}

// NewPartTable takes the length of a text, and the last position of each of its parts.
func NewPartTable(length int, ends []uint32) *PartTable {
	const leastShift, mostShift, cachedBlocks = 6, 16, 1 << 15
	wanted := max(len(ends), min(16*len(ends), cachedBlocks)) // Smaller blocks are less often crowded.
	t := &PartTable{ends: ends, shift: uint(min(max(leastShift, bits.Len(uint(length/wanted))-1), mostShift))}
	t.blocks = raw.NewTable[partBlock]((length-1)>>t.shift + 1)
	part := 0
	for i := range t.blocks {
		b, first := partBlock{part: int32(part), ends: [2]uint16{math.MaxUint16, math.MaxUint16}}, part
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

// Find returns the part of a position.
func (t *PartTable) Find(position uint32) uint32 {
	part := t.lookUp(position)
	if part < 0 {
		return t.search(uint32(^part), position)
	}
	return uint32(part)
}

// Prefetch asks for the memory that finding the parts of some positions will read.
func (t *PartTable) Prefetch(positions []uint32) { raw.Prefetch(t.blocks, positions, int(t.shift)) }

// FindAll stores the part of each of a few hundred positions, in other memory. It overlaps their cache misses.
func (t *PartTable) FindAll(positions, parts []uint32) {
	const cachedBlocks = 1 << 16
	if len(t.blocks) > cachedBlocks {
		t.Prefetch(positions)
	}
	done, areCrowded, parts := 0, false, parts[:len(positions)]
	if hasAVX2 && len(positions) >= 8 {
		done = len(positions) &^ 7
		areCrowded = partsAVX2(&t.blocks[0], len(t.blocks)-1, int(t.shift), &positions[0], &parts[0], done)
	}
	for i := done; i < len(positions); i++ {
		part := t.lookUp(positions[i])
		parts[i], areCrowded = uint32(part), areCrowded || part < 0
	}
	for i := 0; areCrowded && i < len(positions); i++ {
		if int32(parts[i]) < 0 {
			parts[i] = t.search(^parts[i], positions[i])
		}
	}
}

// lookUp returns a position's part, or the negative one of a crowded block.
func (t *PartTable) lookUp(position uint32) int32 {
	b, offset := t.blocks[position>>(t.shift%32)], int32(position&(1<<(t.shift%32)-1))
	passed := -((int32(b.ends[0])-offset)>>31 + (int32(b.ends[1])-offset)>>31)
	return b.part + passed&^(b.part>>31)
}

// search returns the part of a position, given the first part of its block.
func (t *PartTable) search(first, position uint32) uint32 {
	const near = 8
	for last := first + near; first < last; first++ {
		if t.ends[first] >= position {
			return first
		}
	}
	further, _ := slices.BinarySearch(t.ends[first:min(len(t.ends), int(first)+1<<t.shift)], position)
	return first + uint32(further)
}
