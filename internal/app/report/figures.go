package report

import (
	"cmp"
	"fmt"
	"time"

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

// A Timeline gathers the trends of the first questions that have one.
type Timeline struct {
	chart   chart.Steps
	trends  int
	isRough bool
}

const mostLines = 5

// Add takes the next trend.
func (t *Timeline) Add(trend corpus.Trend) {
	if len(trend.Steps) == 0 {
		return
	}
	t.trends, t.isRough = t.trends+1, trend.IsRough
	series := chart.Series{Label: fmt.Sprintf("%.18q", cmp.Or(trend.PatternName, string(trend.Pattern)))}
	var at time.Time
	for _, step := range trend.Steps {
		if step.Date.After(at) { // A commit may be dated before its parent.
			at = step.Date
		}
		series.Steps = append(series.Steps, chart.Step{At: at, Count: step.Total})
	}
	if t.trends <= mostLines {
		t.chart.Series = append(t.chart.Series, series)
	}
}

// Save draws them.
func (t *Timeline) Save(path string, warn func(string)) error {
	if t.trends > mostLines {
		warn(fmt.Sprintf("%s shows the first %d of %d patterns", path, mostLines, t.trends))
	}
	if t.isRough {
		warn(path + " counts a change twice that was made on both sides of a merge, until the index is updated")
	}
	t.chart.Title, t.chart.Y = "Occurrences over time", "occurrences in all files, along HEAD's first parents"
	return t.chart.Save(path)
}
