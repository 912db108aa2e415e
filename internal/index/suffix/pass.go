package suffix

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A window has a ninth of the rows, and so takes about a byte for each symbol. A short text gets more, as each window
// costs a pass over the text. Tests lower the least.
var leastWindowRows = 1 << 20

func windowRows(n int) int { return min(n, max(leastWindowRows, n/9+1)) }

// A Window is the rows from First on.
type Window struct {
	First     int
	Rows      []Row
	FirstRows []uint32 // those of them whose suffixes start a part
}

// Pieces cuts a window into some of up to so many rows. Each is valid until the next.
func (w *Window) Pieces(rows int) iter.Seq[*Window] {
	return func(yield func(*Window) bool) {
		piece, firstRows := Window{First: w.First}, w.FirstRows
		for piece.Rows = range slices.Chunk(w.Rows, rows) {
			count, _ := slices.BinarySearch(firstRows, uint32(piece.First+len(piece.Rows)))
			piece.FirstRows, firstRows = firstRows[:count], firstRows[count:]
			if !yield(&piece) {
				return
			}
			piece.First += len(piece.Rows)
		}
	}
}

// Multiples yields each row whose position is a multiple of a period, and which multiple that is.
func (w *Window) Multiples(period int) iter.Seq2[int, int] {
	return func(yield func(row, multiple int) bool) {
		const together = 1 << 11
		var masks [together / 64]uint64
		var places [together]int32
		// The power of two in the period rules most positions out, and nearly all periods are only that.
		zeros := bits.TrailingZeros(uint(period))
		odd := uint32(period >> zeros)
		for lo := 0; lo < len(w.Rows); lo += together {
			rows := w.Rows[lo:min(lo+together, len(w.Rows))]
			vector.Lacking(records(rows), 1<<zeros-1, masks[:])
			for _, i := range vector.AppendPlaces(places[:0], masks[:(len(rows)+63)/64], 0) {
				rest := uint32(rows[i].Position() >> zeros)
				if rest%odd == 0 && !yield(w.First+lo+int(i), int(rest/odd)) {
					return
				}
			}
		}
	}
}

// A Reader takes each window in turn, and must keep none of its memory. It may not read the collection's text, which
// the sort has changed for the time being.
type Reader func(*Window) error

// Pass takes readers through all rows. They read each window at the same time.
func (s *Sorted) Pass(job *work.Job, readers ...Reader) error {
	return s.eachWindow(job, func(w *Window) error {
		return work.Each(len(readers), func(_, i int) error { return readers[i](w) })
	})
}

func (s *Sorted) eachWindow(job *work.Job, read Reader) (err error) {
	if s.SA != nil {
		return s.replay(job, read)
	}
	job.Begin(work.Sort, s.Len())
	if s.BWT == nil {
		if s.BWT, err = raw.Alloc[byte](s.Len()); err != nil {
			return err
		}
	}
	s.present = make([]byteSet, (s.Len()+span-1)/span)
	s.FirstRows = make([]uint32, 0, len(s.Ends))
	return s.sort(job, func(first int, rows []Row) error {
		firstRows := s.finishBWT(first, rows)
		s.FirstRows = append(s.FirstRows, firstRows...)
		if err := read(&Window{first, rows, firstRows}); err != nil {
			return err
		}
		return job.Advance(len(rows))
	})
}
