package suffix

import (
	"cmp"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Mining and the paper's counters read rows at random, so for them the suffix array is kept.
// A whole array of LCPs would take 4 bytes a row more, so only every 16th text
// position keeps its value as a mark (Kärkkäinen, Manzini and Puglisi, 2009). One step to the right in
// the text loses at most 1, so the marks on both sides bound the values between them. In
// repetitive text the bounds mostly meet, and the text is not read at all.
const (
	markShift  = 4
	markPeriod = 1 << markShift
)

// keepRows sorts, and sets the suffix array and the marks.
func (s *Sorted) keepRows(job *work.Job) error {
	sa, err := raw.Alloc[int32](s.Len())
	if err != nil {
		return err
	}
	defer func() { s.SA = sa }()
	if s.marks, err = raw.Alloc[int32](s.Len()/markPeriod + 2); err != nil {
		return err
	}
	// No mark follows the last positions, so nothing bounds them from above.
	for i := (s.Len() + markPeriod - 1) / markPeriod; i < len(s.marks); i++ {
		s.marks[i] = MaxSymbols
	}
	return s.Pass(job, func(w *Window) error {
		inPieces(len(w.Rows), func(lo, hi int) {
			for i, row := range w.Rows[lo:hi] {
				sa[w.First+lo+i] = row.Position()
				if row.Position()%markPeriod == 0 {
					s.marks[row.Position()/markPeriod] = row.LCP()
				}
			}
		})
		return nil
	})
}

// replay makes the windows from what keepRows kept.
func (s *Sorted) replay(job *work.Job, read Reader) error {
	job.Begin(work.Sweep, s.Len())
	window, err := raw.Alloc[Row](min(s.Len(), leastWindowRows))
	if err != nil {
		return err
	}
	defer raw.Free(window)
	firstRows := s.FirstRows
	for first := 0; first < s.Len(); first += len(window) {
		rows := window[:min(len(window), s.Len()-first)]
		inPieces(len(rows), func(lo, hi int) {
			s.scanLCPs(first+lo, first+hi, func(row int, lcps []int32) {
				for i, lcp := range lcps {
					rows[row+i-first] = newRow(s.SA[row+i], uint32(lcp))
				}
			})
		})
		count, _ := slices.BinarySearch(firstRows, uint32(first+len(rows)))
		if err := cmp.Or(read(&Window{first, rows, firstRows[:count]}), job.Advance(len(rows))); err != nil {
			return err
		}
		firstRows = firstRows[count:]
	}
	return nil
}
