package suffix

import (
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A row's LCP is the length of the prefix that its suffix shares with the row before, up to
// the end of a part. A whole array would take 4 bytes a row, so only every 16th text
// position keeps its value (Kärkkäinen, Manzini and Puglisi, 2009). One step to the right in
// the text loses at most 1, so the marks on both sides bound the values between them. In
// repetitive text the bounds mostly meet, and the text is not read at all.
const (
	markShift  = 4
	markPeriod = 1 << markShift
)

type mark struct {
	lcp  int32 // before sampleLCP: the position of the suffix one row up
	part int32
}

func (s *Sorted) markParts() {
	part := 0
	for i := range s.marks {
		for part+1 < len(s.Ends) && int(s.Ends[part]) < i*markPeriod {
			part++
		}
		s.marks[i].part = int32(part)
	}
}

func (s *Sorted) part(position int) int32 {
	return s.partFrom(s.marks[position/markPeriod].part, position)
}

// partFrom returns a position's part, given one that is not after it.
func (s *Sorted) partFrom(part int32, position int) int32 {
	for int(s.Ends[part]) < position {
		part++
	}
	return part
}

// Part returns the part that holds a text position or ends at it.
func (s *Sorted) Part(position int) int { return int(s.part(position)) }

// Document returns the document that holds a text position or ends at it.
func (s *Sorted) Document(position int) int { return int(s.owner(s.part(position))) }

// DocumentsOf stores the document of each position, and overlaps the cache misses.
func (s *Sorted) DocumentsOf(positions []int32, documents []uint32) {
	for i, position := range positions {
		if i%block == 0 {
			raw.Prefetch(s.marks, positions[i:min(i+block, len(positions))], markShift)
		}
		documents[i] = uint32(s.Document(int(position)))
	}
}

// EndAfter returns the position of the first separator at or after a position.
func (s *Sorted) EndAfter(position int) int { return int(s.Ends[s.part(position)]) }

func (s *Sorted) sampleLCP(job *work.Job) error {
	count := (s.Len() + markPeriod - 1) / markPeriod
	job.Begin(work.SampleLCP, count)
	// No mark follows the last positions, so nothing bounds them from above.
	for i := count; i < len(s.marks); i++ {
		s.marks[i].lcp = MaxSymbols
	}
	// Each piece starts from nothing, so few pieces keep the total linear.
	return job.Ranges(count, count/64+1, func(lo, hi int) {
		var length [1]int32
		var ahead [stride]int32
		for i := lo; i < hi; i++ {
			if i%stride == 0 && i+2*stride <= hi {
				for k := range ahead {
					ahead[k] = s.marks[i+stride+k].lcp
				}
				raw.Prefetch(s.Text, ahead[:], 0)
			}
			m := &s.marks[i]
			least := max(0, length[0]-markPeriod)
			s.commonPrefixes([]int32{int32(i*markPeriod) + least, m.lcp + least}, length[:])
			length[0] += least
			m.lcp = length[0]
		}
	})
}

// commonPrefix returns how many bytes two strings share at their start.
func commonPrefix(a, b []byte) (length int) {
	limit := min(len(a), len(b))
	for ; length+8 <= limit; length += 8 {
		if diff := binary.LittleEndian.Uint64(a[length:]) ^ binary.LittleEndian.Uint64(b[length:]); diff != 0 {
			return length + bits.TrailingZeros64(diff)/8
		}
	}
	for length < limit && a[length] == b[length] {
		length++
	}
	return length
}
