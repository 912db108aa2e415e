package suffix

import (
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// span is the number of rows that one byteSet describes. A scan for one byte skips the spans
// that lack it, so that scanning for every byte costs far less than 256 passes.
const span = 1 << 11

type byteSet [4]uint64

func (set *byteSet) has(b byte) bool { return set[b/64]>>(b%64)&1 != 0 }

// transform turns the symbols that the sort left in the BWT back into bytes and, while the rows
// pass by, notes each mark's predecessor.
func (s *Sorted) transform(job *work.Job) (err error) {
	n := s.Len()
	job.Begin(work.Transform, n)
	if s.marks, err = raw.Alloc[mark](n/markPeriod + 2); err != nil {
		return err
	}
	s.markParts()
	s.present = make([]byteSet, (n+span-1)/span)
	firstRows := make([][]uint32, (n+tick-1)/tick)
	err = job.Ranges(n, tick, func(lo, hi int) {
		for ; lo < hi; lo += span {
			firstRows[lo/tick] = s.transformSpan(lo, min(hi, lo+span), firstRows[lo/tick])
		}
	})
	s.FirstRows = slices.Concat(firstRows...)
	return err
}

func (s *Sorted) transformSpan(lo, hi int, firstRows []uint32) []uint32 {
	sa, bwt := s.SA[lo:hi], s.BWT[lo:hi]
	var marked, rows [span]int32
	count := 0
	for i, p := range sa {
		marked[count%span] = p >> markShift
		rows[count%span] = int32(lo + i)
		count += work.Bit(p&(markPeriod-1) == 0)
	}
	raw.Prefetch(s.marks, marked[:count], 0)
	// The sort moved the bytes below Filler up by one, to free 0 for the separator. If the text holds
	// all 256 bytes, it moved them all.
	moved := s.Filler
	if s.Frequency(s.Filler) > 0 {
		moved = 255
	}
	var seen [256]uint8
	for i, symbol := range bwt {
		b := symbol - byte(work.Bit(symbol <= moved))
		if p := int(sa[i]); p == 0 || symbol == 0 && s.EndAfter(p-1) == p-1 {
			b = s.Filler
			firstRows = append(firstRows, uint32(lo+i))
		}
		bwt[i], seen[b] = b, 1
	}
	for k, row := range rows[:count] {
		s.marks[marked[k]].lcp = s.SA[max(row, 1)-1]
	}
	set := &s.present[lo/span]
	for b, one := range seen {
		set[b/64] |= uint64(one) << (b % 64)
	}
	return firstRows
}

// ByFrequency returns the bytes that the documents hold, commonest first: the order in which
// to hand out work on them so that the cores finish together.
func (s *Sorted) ByFrequency() []byte {
	var held []byte
	for b := range 256 {
		if s.Frequency(byte(b)) > 0 {
			held = append(held, byte(b))
		}
	}
	slices.SortStableFunc(held, func(a, b byte) int { return s.Frequency(b) - s.Frequency(a) })
	return held
}

// FewLetters reports whether four bytes make up nearly all of the documents, as in DNA.
func (s *Sorted) FewLetters() bool {
	common, covered := s.ByFrequency(), 0
	for _, b := range common[:min(4, len(common))] {
		covered += s.Frequency(b)
	}
	return covered >= (s.Len()-len(s.Ends))/10*9
}
