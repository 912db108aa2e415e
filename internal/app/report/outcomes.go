package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/job/assay"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// Outcomes gather what each pair of primers comes to in each document, or in each group.
type Outcomes struct {
	chart    chart.Shares
	byGroups bool
	places   map[string]int // of the groups' columns

	document    int64
	column, row int
	isCut       bool
}

// mostOutcomeCells bounds the size of the figure.
const mostOutcomeCells = 500_000

// WatchOutcomes makes a request pass its outcomes to a figure.
func WatchOutcomes(r *corpus.PCRRequest) *Outcomes {
	o := &Outcomes{byGroups: r.By != "", places: map[string]int{}, document: -1}
	o.chart.Title, o.chart.Kinds = "Each pair in each document", append([]string{"product"}, assay.Reasons...)
	if o.byGroups {
		o.chart.Title = "Each pair in each group, as shares of the group's documents"
	}
	r.Watch = o.add
	return o
}

// add relies on each document having an outcome for each pair, in one order.
func (o *Outcomes) add(one corpus.Outcome) {
	if one.Number != o.document {
		o.document, o.row, o.column = one.Number, 0, o.columnOf(one)
	}
	if o.column < 0 {
		return
	}
	if o.row == len(o.chart.Rows) {
		o.chart.Rows = append(o.chart.Rows, one.PairName)
	}
	column := &o.chart.Counts[o.column]
	if o.row == len(*column) {
		*column = append(*column, make([]int32, len(o.chart.Kinds)))
	}
	(*column)[o.row][slices.Index(assay.Reasons, one.Reason)+1]++
	o.row++
}

// columnOf returns -1 once the figure is full.
func (o *Outcomes) columnOf(one corpus.Outcome) int {
	if place, isKnown := o.places[one.Value]; isKnown {
		return place
	}
	if len(o.chart.Columns)*len(o.chart.Rows) >= mostOutcomeCells {
		o.isCut = true
		return -1
	}
	name := one.Name
	if o.byGroups {
		name, o.places[one.Value] = cmp.Or(one.Value, "(none)"), len(o.chart.Columns)
	}
	o.chart.Columns, o.chart.Counts = append(o.chart.Columns, name), append(o.chart.Counts, nil)
	return len(o.chart.Columns) - 1
}

// Save draws them, if there is a document.
func (o *Outcomes) Save(path string, warn func(string)) error {
	if len(o.chart.Columns) == 0 {
		warn(path + " was not drawn, as there is no document")
		return nil
	}
	if o.isCut {
		warn(fmt.Sprintf("%s shows only the first %d columns; group the documents", path, len(o.chart.Columns)))
	}
	return o.chart.Save(path)
}
