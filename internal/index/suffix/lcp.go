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
	part := s.marks[position/markPeriod].part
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
		length := 0
		var ahead [stride]int32
		for i := lo; i < hi; i++ {
			if i%stride == 0 && i+2*stride <= hi {
				for k := range ahead {
					ahead[k] = s.marks[i+stride+k].lcp
				}
				raw.Prefetch(s.Text, ahead[:], 0)
			}
			m := &s.marks[i]
			length = s.extend(i*markPeriod, int(m.lcp), max(0, length-markPeriod))
			m.lcp = int32(length)
		}
	})
}

// extend returns the common prefix of the suffix at position and the smaller one at above,
// which is known to be at least length.
func (s *Sorted) extend(position, above, length int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	limit := s.Len() - max(position, above)
	fillers := uint64(s.Filler) * ones
	stops := uint64(highs) // Where only separators hold Filler, the text shows the parts' ends.
	if s.Frequency(s.Filler) > 0 {
		limit = min(s.EndAfter(position)-position, s.EndAfter(above)-above)
		stops = 0
	}
	a, b := s.Text[position:position+limit], s.Text[above:above+limit]
	for ; length+8 <= limit; length += 8 {
		word := binary.LittleEndian.Uint64(a[length:])
		ends := ((word ^ fillers) - ones) &^ (word ^ fillers) & stops
		if diff := word ^ binary.LittleEndian.Uint64(b[length:]) | ends; diff != 0 {
			return length + bits.TrailingZeros64(diff)/8
		}
	}
	for length < limit && a[length] == b[length] && (stops == 0 || a[length] != s.Filler) {
		length++
	}
	return length
}

// block is the number of rows whose cache misses are overlapped.
const block = 256

const readAhead = 16

// resolve computes the LCP and the document of up to block rows, given the positions of
// their suffixes and of the suffixes one row up.
//
// A position lies offset bytes after one mark. Its LCP is at least that mark's less offset, and at
// most the next mark's plus the distance to it. The first pass works out both bounds, and lists the
// rows where they differ. Only those are compared in the text, from the lower bound on, after all
// their cache lines have been asked for.
func (s *Sorted) resolve(positions, above, lcps, documents []int32) {
	var open, here, there [block]int32
	var borders [block]int32 // the rows near a part's end
	raw.Prefetch(s.marks, positions, markShift)
	raw.Prefetch(s.marks[1:], positions, markShift)
	count, near := 0, 0
	for i, p := range positions {
		pair := s.marks[p>>markShift:][:2]
		offset := p & (markPeriod - 1)
		least := max(0, pair[0].lcp-offset)
		most := pair[1].lcp + markPeriod - offset
		lcps[i], documents[i] = least, pair[0].part
		borders[near&(block-1)] = int32(i)
		near += work.Bit(pair[0].part != pair[1].part)
		k := count & (block - 1)
		open[k] = int32(i)
		here[k] = p + least
		there[k] = above[i] + least
		count += work.Bit(least != most)
	}
	// A comparison often runs on into the next cache line.
	for _, text := range [2][]byte{s.Text, s.Text[min(readAhead, len(s.Text)-1):]} {
		raw.Prefetch(text, here[:count], 0)
		raw.Prefetch(text, there[:count], 0)
	}
	for _, i := range borders[:near] {
		documents[i] = s.part(int(positions[i]))
	}
	for i := 0; s.Owners != nil && i < len(positions); i++ {
		documents[i] = s.Owners[documents[i]]
	}
	for _, i := range open[:count] {
		lcps[i] = int32(s.extend(int(positions[i]), int(above[i]), int(lcps[i])))
	}
}

// Scan passes the LCP and the document of rows [lo, hi) to use, a block at a time.
func (s *Sorted) Scan(lo, hi int, use func(row int, lcps, documents []int32)) {
	var lcps, documents [block]int32
	if lo == 0 && hi > 0 {
		documents[0] = int32(s.Document(int(s.SA[0])))
		use(0, lcps[:1], documents[:1])
		lo++
	}
	for ; lo < hi; lo += block {
		count := min(block, hi-lo)
		s.resolve(s.SA[lo:lo+count], s.SA[lo-1:], lcps[:], documents[:])
		use(lo, lcps[:count], documents[:count])
	}
}
