package suffix

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A partTable finds the part that holds a position. It cuts the text into blocks that are shorter than an average
// part, so that one entry nearly always tells.
type partTable struct {
	shift  int
	blocks []partBlock
}

type partBlock struct {
	part int32 // at its start
	// end is that part's separator. It is negative if a further part ends in the block too.
	end int32
}

func newPartTable(ends []uint32) partTable {
	const leastShift, cachedBlocks = 6, 1 << 14
	n := int(ends[len(ends)-1]) + 1
	t := partTable{shift: max(leastShift, bits.Len(uint(n/max(len(ends), cachedBlocks)))-1)}
	t.blocks = raw.NewTable[partBlock]((n-1)>>t.shift + 1)
	part := 0
	for i := range t.blocks {
		for int(ends[part]) < i<<t.shift {
			part++
		}
		t.blocks[i] = partBlock{int32(part), int32(ends[part])}
		if part+1 < len(ends) && int(ends[part+1])>>t.shift == i {
			t.blocks[i].end = -1
		}
	}
	return t
}

func (t *partTable) find(ends []uint32, position int32) int32 {
	b := t.blocks[position>>(t.shift&31)]
	if b.end >= 0 {
		return b.part + int32(work.Bit(position > b.end))
	}
	for int32(ends[b.part]) < position {
		b.part++
	}
	return b.part
}

// Part returns the part that holds a text position or ends at it.
func (s *Sorted) Part(position int) int { return int(s.parts.find(s.Ends, int32(position))) }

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
		for i, position := range batch {
			found[i] = uint32(parts.find(ends, position))
		}
		for i := 0; s.Owners != nil && i < len(found); i++ {
			found[i] = uint32(s.Owners[found[i]])
		}
	}
}

// EndAfter returns the position of the first separator at or after a position.
func (s *Sorted) EndAfter(position int) int { return int(s.Ends[s.Part(position)]) }
