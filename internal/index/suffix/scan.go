package suffix

import (
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A row's LCP costs a cache miss in the marks, and then often two in the text. A processor has room for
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
	lcps   [groupRows]int32
	open   int                  // the number of rows whose LCP is still only a lower bound
	slots  [groupRows]int32     // which those are
	starts [2 * groupRows]int32 // where each one's suffix and that above it are to be compared from
}

// Scan passes the LCP and the document of rows [lo, hi) to use, a few rows at a time. It needs the suffix array.
func (s *Sorted) Scan(lo, hi int, use func(row int, lcps, documents []int32)) {
	documents := make([]uint32, groupRows)
	s.scanLCPs(lo, hi, func(row int, lcps []int32) {
		ahead := s.SA[min(hi, row+lead*groupRows):min(hi, row+(lead+1)*groupRows)]
		s.documents.Prefetch(raw.View[uint32](raw.Bytes(ahead)))
		s.DocumentsOf(s.SA[row:][:len(lcps)], documents)
		use(row, lcps, raw.View[int32](raw.Bytes(documents[:len(lcps)])))
	})
}

func (s *Sorted) scanLCPs(lo, hi int, use func(row int, lcps []int32)) {
	if lo == 0 && hi > 0 {
		use(0, []int32{0})
		lo++
	}
	if lo >= hi {
		return
	}
	groups := new([2 * lead]group)
	positions, above, n := s.SA[lo:hi], s.SA[lo-1:], hi-lo
	for at := -2 * lead * groupRows; at < n; at += groupRows {
		if ahead := at + 2*lead*groupRows; ahead < n {
			batch := positions[ahead:min(n, ahead+groupRows)]
			raw.PrefetchAcross(s.marks, batch, markShift, 2)
		}
		if ahead := at + lead*groupRows; 0 <= ahead && ahead < n {
			s.bound(&groups[ahead/groupRows%len(groups)], positions[ahead:min(n, ahead+groupRows)], above[ahead:])
		}
		if at >= 0 {
			g := &groups[at/groupRows%len(groups)]
			s.compare(g)
			use(lo+at, g.lcps[:min(groupRows, n-at)])
		}
	}
}

// bound finds what the marks tell of the rows' LCPs, and asks for the memory that settles the rest.
//
// A position lies offset bytes after one mark. Its LCP is at least that mark's less offset, and at
// most the next mark's plus the distance to it. Only where these differ is the text compared, from the lower bound on.
func (s *Sorted) bound(g *group, positions, above []int32) {
	marks, above := s.marks, above[:len(positions)]
	open := uint(0)
	for i, p := range positions {
		pair := marks[p>>markShift:][:2]
		offset := p & (markPeriod - 1)
		least := max(0, pair[0]-offset)
		most := pair[1] + markPeriod - offset
		g.lcps[uint(i)%groupRows] = least
		g.slots[open%groupRows] = int32(i)
		g.starts[open%groupRows*2] = p + least
		g.starts[open%groupRows*2+1] = above[i] + least
		open += uint(work.Bit(least != most))
	}
	g.open = int(open)
	raw.PrefetchAcross(s.Text, g.starts[:2*open], 0, vector.Reach)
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
	if !s.holdsAllBytes() { // Then the text itself shows where the parts end.
		vector.CommonPrefixes(s.Text, s.Filler, starts, lengths)
		return
	}
	for i := range lengths {
		a, b := int(starts[2*i]), int(starts[2*i+1])
		lengths[i] = int32(vector.CommonPrefix(s.Text[a:s.EndAfter(a)], s.Text[b:s.EndAfter(b)]))
	}
}
