package suffix

import (
	"fmt"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// sortEscaped sorts a collection that holds all 256 bytes, and so has none to spare for the separator. It sorts a copy
// in which the rarest two neighbours share a byte, and have a second one that tells them apart. If those are 7 and 8:
//
//	symbol  separator  0  1 ... 6  7    8    9 ... 255
//	copy    0          1  2 ... 7  8 1  8 2  9 ... 255
//
// That keeps the order. The suffixes at second bytes are left out, and the others get their own positions back.
func (s *Sorted) sortEscaped(job *work.Job, emit emitFunc) error {
	pairs := func(b byte) int { return s.Frequency(b) + s.Frequency(b+1) }
	var rarest byte
	for b := range byte(255) {
		if pairs(b) < pairs(rarest) {
			rarest = b
		}
	}
	if s.Len()+pairs(rarest) > MaxSymbols {
		return fmt.Errorf("text with all 256 bytes is sorted up to %d bytes at a time, and this has %d; split it",
			SafeSymbols, s.Len())
	}
	escaped, err := raw.Alloc[byte](s.Len() + pairs(rarest))
	if err != nil {
		return err
	}
	defer raw.Free(escaped)
	firsts, err := newPositionSet(len(escaped))
	if err != nil {
		return err
	}
	defer firsts.free()
	s.escape(rarest, escaped, firsts)
	return sortByBuckets(job, escaped, firsts, s.BWT, func(first int, rows []Row) error {
		inPieces(len(rows), func(lo, hi int) {
			for i, row := range rows[lo:hi] {
				position := firsts.rank(row.Position())
				// A shared first byte is not a shared symbol, so the LCP ends at the last symbol that has begun.
				lcp := firsts.rank(row.Position()+row.LCP()+1) - 1 - position
				rows[lo+i] = newRow(position, uint32(lcp))
			}
		})
		return emit(first, rows)
	})
}

func (s *Sorted) escape(rarest byte, escaped []byte, firsts positionSet) {
	at := 0
	for part := range s.Ends {
		for _, b := range s.partText(part) {
			firsts.add(at)
			escaped[at] = b + byte(work.Bit(b <= rarest))
			at++
			if b == rarest || b == rarest+1 {
				escaped[at] = 1 + b - rarest
				at++
			}
		}
		firsts.add(at)
		at++
	}
	firsts.count()
}
