package study

import (
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// DrawTradeOff draws the paper's Figure 2 for one collection.
func DrawTradeOff(path, title string, results []Result) error {
	figure := chart.Scatter{
		Axes: chart.Axes{
			Title: title, X: "size of the counter (bits per character)", Y: "time per count (microseconds)",
		},
		Groups: []string{"docfreq's counters", "variants of Sadakane's", "other methods"},
		Fronts: []string{"Pareto front", "front of the paper's methods"},
	}
	for _, result := range results {
		method, err := counter.Named(result.Method)
		if err != nil {
			method = &counter.Method{Label: result.Method}
		}
		point := chart.Point{Label: method.Label, X: result.BitsPerChar, Y: result.Nanoseconds / 1000, Group: 2}
		switch {
		case result.Chosen != "" && slices.ContainsFunc(results, func(r Result) bool {
			return r.Method == result.Chosen
		}):
			continue
		case method.Baseline:
			figure.Levels = append(figure.Levels, point)
			continue
		case method.Lifted || result.Chosen != "":
			point.Group = 0
		case method.IsSadakane():
			point.Group = 1
		}
		figure.Points = append(figure.Points, point)
	}
	return figure.Save(path)
}

// DrawRuns draws the paper's Figure 1.
func DrawRuns(path string, points []RunCount) error {
	figure := chart.Lines{Axes: chart.Axes{
		Title: fmt.Sprintf("Synthetic DNA, %d symbols", points[0].Length*points[0].Documents),
		X:     "document length m", Y: "runs of ones in H'",
	}}
	bound := chart.Line{Label: "bound for p = 1", Dashed: true}
	for i, point := range points {
		if i == 0 || point.Mutation != points[i-1].Mutation {
			figure.Lines = append(figure.Lines, chart.Line{Label: fmt.Sprintf("p = %g", point.Mutation)})
		}
		line := &figure.Lines[len(figure.Lines)-1]
		line.Points = append(line.Points, chart.Point{X: float64(point.Length), Y: float64(point.Runs)})
		if len(figure.Lines) == 1 {
			bound.Points = append(bound.Points, chart.Point{X: float64(point.Length), Y: float64(point.Bound)})
		}
	}
	figure.Lines = append(figure.Lines, bound)
	return figure.Save(path)
}
