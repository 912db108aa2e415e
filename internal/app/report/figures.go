package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// A Heat map gathers the rows of a matrix.
type Heat struct {
	chart chart.Heat
	rows  int
}

// MeasureOf returns what the switches counts and share ask the cells of a matrix to hold.
func MeasureOf(counts, share bool, windowBytes int) (corpus.Measure, error) {
	switch {
	case share && counts, !share && windowBytes != 0:
		return 0, option.Errorf("{bytes} goes only with {share}, and {share} not with {counts}")
	case counts:
		return corpus.Occurrences, nil
	case share:
		return corpus.Share, nil
	}
	return corpus.Presence, nil
}

// NewHeat returns one for cells with some measure.
func NewHeat(measure corpus.Measure) *Heat {
	return &Heat{chart: chart.Heat{IsShare: measure == corpus.Share}}
}

// RowName returns what a row of a matrix is called.
func RowName(row corpus.MatrixRow) string { return cmp.Or(row.PatternName, string(row.Pattern)) }

// RowValues returns all cells of a row. A share is in thousandths.
func RowValues(row corpus.MatrixRow, isShare bool) []int64 {
	values := make([]int64, len(row.Columns.Names))
	for _, cell := range row.Cells {
		values[cell.Column] = int64(cell.Value)
		if isShare {
			values[cell.Column] = words.Thousandths(cell.Value)
		}
	}
	return values
}

// Add takes the next row.
func (h *Heat) Add(row corpus.MatrixRow) error {
	h.chart.Columns, h.chart.Groups, h.chart.GroupNames = row.Columns.Names, row.Columns.Groups, row.Columns.Values
	h.rows++
	return h.chart.Add(RowName(row), RowValues(row, h.chart.IsShare))
}

// Save draws the map, if it has a row.
func (h *Heat) Save(path string) error {
	if h.rows == 0 {
		return nil
	}
	return h.chart.Save(path)
}

// A Timeline gathers the changes of some questions.
type Timeline struct {
	changes [][]corpus.Change // for each question
}

// Add takes the next change.
func (t *Timeline) Add(change corpus.Change) {
	last := len(t.changes) - 1
	if last < 0 || string(t.changes[last][0].Pattern) != string(change.Pattern) {
		change.Pattern = slices.Clone(change.Pattern)
		t.changes = append(t.changes, []corpus.Change{change})
		return
	}
	t.changes[last] = append(t.changes[last], change)
}

// Save sums the changes over all files, by date.
func (t *Timeline) Save(path string, warn func(string)) error {
	const mostLines = 5
	if len(t.changes) > mostLines {
		warn(fmt.Sprintf("%s shows the first %d of %d patterns", path, mostLines, len(t.changes)))
	}
	figure := chart.Steps{Title: "Occurrences over time", Y: "occurrences in all files"}
	for _, changes := range t.changes[:min(len(t.changes), mostLines)] {
		series := chart.Series{Label: fmt.Sprintf("%.18q", cmp.Or(changes[0].PatternName, string(changes[0].Pattern)))}
		slices.SortStableFunc(changes, func(a, b corpus.Change) int { return a.Date.Compare(b.Date) })
		var total int64
		for i, change := range changes {
			total += change.After - change.Before
			if i+1 == len(changes) || !changes[i+1].Date.Equal(change.Date) {
				series.Steps = append(series.Steps, chart.Step{At: change.Date, Count: total})
			}
		}
		figure.Series = append(figure.Series, series)
	}
	return figure.Save(path)
}
