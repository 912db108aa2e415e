package suffix

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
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
	var rows, marked [span]int32
	count := uint(0)
	for i, p := range sa {
		rows[count%span] = int32(lo + i)
		count += uint(work.Bit(p&(markPeriod-1) == 0))
	}
	for k, row := range rows[:count] {
		marked[k] = s.SA[row] >> markShift
		if marked[k] == 0 {
			s.BWT[row] = 0 // The sort leaves this one out: a separator, as if the text were a ring.
		}
	}
	raw.EachPrefetched(s.marks, marked[:count], func(from, to int) {
		for k := from; k < to; k++ {
			s.marks[marked[k]].lcp = s.SA[max(rows[k], 1)-1]
		}
	})
	firstRows = s.restoreBytes(lo, hi, firstRows)
	var seen [256]uint8
	for _, b := range bwt {
		seen[b] = 1
	}
	set := &s.present[lo/span]
	for b, one := range seen {
		set[b/64] |= uint64(one) << (b % 64)
	}
	return firstRows
}

// restoreBytes undoes what the sort did to free 0 for the separator, and appends the rows that have one.
// The sort moved the bytes below Filler up by one. If the text holds all 256, it moved them all, and 255 became 0 too.
func (s *Sorted) restoreBytes(lo, hi int, firstRows []uint32) []uint32 {
	bwt := s.BWT[lo:hi]
	var zeros [span / 64]uint64
	vector.Places(bwt, 0, zeros[:(len(bwt)+63)/64])
	holdsAll := s.Frequency(s.Filler) > 0
	if holdsAll {
		shiftUpTo(bwt, 255, 255)
	} else {
		shiftUpTo(bwt, s.Filler, 255)
	}
	for i, word := range zeros {
		for ; word != 0; word &= word - 1 {
			row := lo + 64*i + bits.TrailingZeros64(word)
			if p := int(s.SA[row]); !holdsAll || p == 0 || s.EndAfter(p-1) == p-1 {
				s.BWT[row] = s.Filler
				firstRows = append(firstRows, uint32(row))
			}
		}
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
