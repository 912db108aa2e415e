package corpus

import (
	"cmp"
	"math"
	"slices"
)

// maxKeptBytes bounds the hits that wait for the end of a scan. Tests lower it.
var maxKeptBytes = 256 << 20

// A keeper puts the hits of a scan, which come by document, in the order of their questions.
type keeper struct {
	want
	use         func(q int, r *row) error
	kept        [][]hit // for each question that this scan answers
	rowCounts   []int
	bytes       int
	mayPostpone bool
	row         row
}

func newKeeper(questions int, w want, mayPostpone bool, use func(int, *row) error) *keeper {
	return &keeper{
		want: w, use: use, kept: make([][]hit, questions), rowCounts: make([]int, questions), mayPostpone: mayPostpone,
	}
}

func (k *keeper) add(h hit) error {
	q := int(h.query)
	switch {
	case q >= len(k.kept), k.hasAllRows(q):
		return nil
	case k.kind.isRanked():
		k.kept[q] = append(k.kept[q], h)
		if k.limit > 0 && len(k.kept[q]) > 2*k.limit {
			k.keepBest(q)
		}
		return nil
	}
	k.countRows(&h)
	if q > 0 {
		k.keep(h)
		return nil
	}
	if err := k.pass(h); err != nil {
		return err
	}
	if len(k.rowCounts) == 1 && k.hasAllRows(0) {
		return errEnough
	}
	return nil
}

func (k *keeper) hasAllRows(q int) bool { return k.limit > 0 && k.rowCounts[q] >= k.limit }

// countRows cuts a hit to the rows that its question still wants.
func (k *keeper) countRows(h *hit) {
	rows := 1
	if h.detail != nil {
		rows = min(len(h.detail.places), cmp.Or(k.limit, math.MaxInt)-k.rowCounts[h.query])
		h.detail.places = h.detail.places[:rows]
	}
	k.rowCounts[h.query] += rows
}

// keep gives up the last questions while there is too much.
func (k *keeper) keep(h hit) {
	k.kept[h.query] = append(k.kept[h.query], h)
	k.bytes += h.bytes()
	for k.mayPostpone && k.bytes > maxKeptBytes {
		last := len(k.kept) - 1
		for i := range k.kept[last] {
			k.bytes -= k.kept[last][i].bytes()
		}
		k.kept[last] = nil
		k.kept = k.kept[:last]
	}
}

func (k *keeper) keepBest(q int) {
	slices.SortStableFunc(k.kept[q], func(a, b hit) int { return cmp.Compare(b.occurrences, a.occurrences) })
	k.kept[q] = k.kept[q][:min(len(k.kept[q]), cmp.Or(k.limit, math.MaxInt))]
}

// pass makes the rows of a hit.
func (k *keeper) pass(h hit) error {
	r := &k.row
	r.Document, r.group = h.document.Document, int(h.group)
	if k.kind.isRanked() || k.kind == eachTally {
		r.Occurrences, r.Score = h.occurrences, float64(h.occurrences)
	}
	if h.detail == nil {
		return k.use(int(h.query), r)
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
			excerpts[0].fill(r, k.want)
		}
		if err := k.use(int(h.query), r); err != nil {
			return err
		}
	}
	return nil
}

func (k *keeper) release(q int) error {
	if k.kind.isRanked() {
		k.keepBest(q)
	}
	for _, h := range k.kept[q] {
		if err := k.pass(h); err != nil {
			return err
		}
	}
	k.kept[q] = nil
	return nil
}
