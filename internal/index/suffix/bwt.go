package suffix

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// span is the number of rows that one byteSet describes. A scan for one byte skips the spans
// that lack it, so that scanning for every byte costs far less than 256 passes.
const span = 1 << 11

type byteSet [4]uint64

func (set *byteSet) has(b byte) bool { return set[b/64]>>(b%64)&1 != 0 }

// finishBWT turns the symbols that the sort left in a window's BWT back into bytes, and notes which each span has. It
// returns the rows that have a separator.
func (s *Sorted) finishBWT(first int, rows []Row) []uint32 {
	const pieceRows = 64 * span
	end := first + len(rows)
	firstRows := make([][]uint32, (end-1)/pieceRows-first/pieceRows+1)
	_ = work.Each(len(firstRows), func(_, piece int) error {
		start := (first/pieceRows + piece) * pieceRows
		for lo := max(first, start); lo < min(end, start+pieceRows); lo = lo | (span - 1) + 1 {
			hi := min(end, lo|(span-1)+1)
			firstRows[piece] = s.finishSpan(lo, rows[lo-first:hi-first], firstRows[piece])
		}
		return nil
	})
	return slices.Concat(firstRows...)
}

func (s *Sorted) finishSpan(lo int, rows []Row, firstRows []uint32) []uint32 {
	bwt := s.BWT[lo:][:len(rows)]
	var zeros [span / 64]uint64
	vector.Places(bwt, 0, zeros[:(len(bwt)+63)/64])
	if s.holdsAllBytes() { // The sort saw an escaped copy.
		for i, row := range rows {
			bwt[i] = byteBefore(s.Text, row.Position())
		}
	} else {
		shiftUpTo(bwt, s.Filler, 255)
	}
	for i, word := range zeros {
		for ; word != 0; word &= word - 1 {
			at := 64*i + bits.TrailingZeros64(word)
			bwt[at] = s.Filler
			firstRows = append(firstRows, uint32(lo+at))
		}
	}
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
