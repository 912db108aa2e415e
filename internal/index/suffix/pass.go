package suffix

import (
	"iter"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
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
