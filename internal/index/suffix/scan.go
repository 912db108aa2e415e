package suffix

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A row's LCP and document cost a cache miss in the marks, and then often two in the text. A processor has room for
// only a few dozen misses at once, so a long burst of prefetches stalls it, and memory then idles while it computes.
// Rows therefore go through a pipeline in small groups, with every stage at work in each round:
//
//	round     0       1       2       3       4       5
//	group 0   marks   .       bound   .       use
//	group 1           marks   .       bound   .       use
const (
	groupRows = 16
	lead      = 2 // the rounds that a stage leaves memory before the next
)

// A group is some rows on their way through the pipeline.
type group struct {
	lcps, documents [groupRows]int32
	open            int                  // the number of rows whose LCP is still only a lower bound
	slots           [groupRows]int32     // which those are
	starts          [2 * groupRows]int32 // where each one's suffix and that above it are to be compared from
	nearEnd         uint32               // a bit for each row whose part may be a later one than its mark's
}

// A resolver is the memory of one pipeline.
type resolver [2 * lead]group

// Scan passes the LCP and the document of rows [lo, hi) to use, a few rows at a time.
func (s *Sorted) Scan(lo, hi int, use func(row int, lcps, documents []int32)) {
	if lo == 0 && hi > 0 {
		use(0, []int32{0}, []int32{int32(s.Document(int(s.SA[0])))})
		lo++
	}
	if lo < hi {
		s.resolve(new(resolver), lo, s.SA[lo:hi], s.SA[lo-1:], use)
	}
}

// resolve passes the LCP and the document of some rows to use, given the positions of their suffixes
// and of the suffixes one row up. It numbers them from first.
func (s *Sorted) resolve(r *resolver, first int, positions, above []int32, use func(row int, lcps, documents []int32)) {
	n := len(positions)
	for at := -2 * lead * groupRows; at < n; at += groupRows {
		if ahead := at + 2*lead*groupRows; ahead < n {
			batch := positions[ahead:min(n, ahead+groupRows)]
			raw.PrefetchAcross(s.marks, batch, markShift, 2)
		}
		if ahead := at + lead*groupRows; 0 <= ahead && ahead < n {
			s.bound(&r[ahead/groupRows%len(r)], positions[ahead:min(n, ahead+groupRows)], above[ahead:])
		}
		if at >= 0 {
			g, size := &r[at/groupRows%len(r)], min(groupRows, n-at)
			s.compare(g)
			s.findDocuments(g, positions[at:at+size])
			use(first+at, g.lcps[:size], g.documents[:size])
		}
	}
}

// bound finds what the marks tell of the rows' parts and LCPs, and asks for the memory that settles the rest.
//
// A position lies offset bytes after one mark. Its LCP is at least that mark's less offset, and at
// most the next mark's plus the distance to it. Only where these differ is the text compared, from the lower bound on.
func (s *Sorted) bound(g *group, positions, above []int32) {
	marks, above := s.marks, above[:len(positions)]
	open, nearEnd := uint(0), uint32(0)
	for i, p := range positions {
		pair := marks[p>>markShift:][:2]
		offset := p & (markPeriod - 1)
		least := max(0, pair[0].lcp-offset)
		most := pair[1].lcp + markPeriod - offset
		g.lcps[uint(i)%groupRows] = least
		g.documents[uint(i)%groupRows] = pair[0].part
		nearEnd |= uint32(work.Bit(pair[0].part != pair[1].part)) << (uint(i) % groupRows)
		g.slots[open%groupRows] = int32(i)
		g.starts[open%groupRows*2] = p + least
		g.starts[open%groupRows*2+1] = above[i] + least
		open += uint(work.Bit(least != most))
	}
	g.open, g.nearEnd = int(open), nearEnd
	raw.PrefetchAcross(s.Text, g.starts[:2*open], 0, vector.Reach)
	for ; nearEnd != 0; nearEnd &= nearEnd - 1 {
		raw.Prefetch(s.Ends, g.documents[bits.TrailingZeros32(nearEnd):][:1], 0)
	}
	if s.Owners != nil {
		raw.Prefetch(s.Owners, g.documents[:], 0)
	}
}

// findDocuments turns the parts of the rows' marks into the rows' documents.
func (s *Sorted) findDocuments(g *group, positions []int32) {
	for nearEnd := g.nearEnd; nearEnd != 0; nearEnd &= nearEnd - 1 {
		i := bits.TrailingZeros32(nearEnd)
		g.documents[i] = s.partFrom(g.documents[i], int(positions[i]))
	}
	for i := 0; s.Owners != nil && i < len(positions); i++ {
		g.documents[i] = s.Owners[g.documents[i]]
	}
}

// compare settles the LCPs that bound left open.
func (s *Sorted) compare(g *group) {
	var buffer [groupRows]int32
	more := buffer[:g.open]
	s.commonPrefixes(g.starts[:], more)
	for k, length := range more {
		g.lcps[uint32(g.slots[k])%groupRows] += length
	}
}

// commonPrefixes stores in lengths[i] how many bytes of their parts the suffixes at starts[2i] and starts[2i+1] share.
func (s *Sorted) commonPrefixes(starts, lengths []int32) {
	if s.Frequency(s.Filler) == 0 { // Then the text itself shows where the parts end.
		vector.CommonPrefixes(s.Text, s.Filler, starts, lengths)
		return
	}
	for i := range lengths {
		a, b := int(starts[2*i]), int(starts[2*i+1])
		lengths[i] = int32(commonPrefix(s.Text[a:s.EndAfter(a)], s.Text[b:s.EndAfter(b)]))
	}
}
