package source

import (
	"cmp"
	"math"
	"slices"
)

// maxKeptBytes bounds the hits that wait for the end of a scan. Tests lower it.
var maxKeptBytes = 256 << 20

// A reorderBuffer puts the hits of a scan, which come by document, in the order of their questions.
type reorderBuffer struct {
	RowOptions
	use         func(q int, r *Row) error
	kept        [][]hit // for each question that this scan answers
	rowCounts   []int
	bytes       int
	mayPostpone bool
	row         Row
}

func newReorderBuffer(questions int, o RowOptions, mayPostpone bool, use func(int, *Row) error) *reorderBuffer {
	return &reorderBuffer{
		RowOptions: o, use: use, kept: make([][]hit, questions), rowCounts: make([]int, questions),
		mayPostpone: mayPostpone,
	}
}

func (b *reorderBuffer) add(h hit) error {
	q := int(h.query)
	switch {
	case q >= len(b.kept), b.hasAllRows(q):
		return nil
	case b.Kind.IsRanked():
		b.kept[q] = append(b.kept[q], h)
		if b.Limit > 0 && len(b.kept[q]) > 2*b.Limit {
			b.keepBest(q)
		}
		return nil
	}
	b.countRows(&h)
	if q > 0 {
		b.keep(h)
		return nil
	}
	if err := b.pass(h); err != nil {
		return err
	}
	if len(b.rowCounts) == 1 && b.hasAllRows(0) {
		return errEnough
	}
	return nil
}

func (b *reorderBuffer) hasAllRows(q int) bool { return b.Limit > 0 && b.rowCounts[q] >= b.Limit }

// countRows cuts a hit to the rows that its question still wants.
func (b *reorderBuffer) countRows(h *hit) {
	rows := 1
	if h.detail != nil {
		rows = min(len(h.detail.places), cmp.Or(b.Limit, math.MaxInt)-b.rowCounts[h.query])
		h.detail.places = h.detail.places[:rows]
	}
	b.rowCounts[h.query] += rows
}

// keep gives up the last questions while there is too much.
func (b *reorderBuffer) keep(h hit) {
	b.kept[h.query] = append(b.kept[h.query], h)
	b.bytes += h.bytes()
	for b.mayPostpone && b.bytes > maxKeptBytes {
		last := len(b.kept) - 1
		for i := range b.kept[last] {
			b.bytes -= b.kept[last][i].bytes()
		}
		b.kept[last] = nil
		b.kept = b.kept[:last]
	}
}

func (b *reorderBuffer) keepBest(q int) {
	slices.SortStableFunc(b.kept[q], func(a, b hit) int { return cmp.Compare(b.occurrences, a.occurrences) })
	b.kept[q] = b.kept[q][:min(len(b.kept[q]), cmp.Or(b.Limit, math.MaxInt))]
}

// pass makes the rows of a hit.
func (b *reorderBuffer) pass(h hit) error {
	r := &b.row
	r.Document, r.Group = h.document.Document, int(h.group)
	if b.Kind.IsRanked() || b.Kind == EachTally {
		r.Occurrences, r.Score = h.occurrences, float64(h.occurrences)
	}
	if h.detail == nil {
		return b.use(int(h.query), r)
	}
	excerpts := h.detail.excerpts
	for _, place := range h.detail.places {
		r.Part, r.PartName = place.Part, h.document.partNames[place.Part]
		r.Offset, r.Length = int64(place.Position()), int64(place.Length())
		r.Reverse, r.Mismatches = place.Reverse(), place.Mismatches()
		for len(excerpts) > 1 && !excerpts[0].holds(place.Part, place.Position()) {
			excerpts = excerpts[1:]
		}
		if excerpts != nil {
			excerpts[0].fill(r, b.RowOptions)
		}
		if err := b.use(int(h.query), r); err != nil {
			return err
		}
	}
	return nil
}

func (b *reorderBuffer) release(q int) error {
	if b.Kind.IsRanked() {
		b.keepBest(q)
	}
	for _, h := range b.kept[q] {
		if err := b.pass(h); err != nil {
			return err
		}
	}
	b.kept[q] = nil
	return nil
}
