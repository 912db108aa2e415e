package cli

import (
	"cmp"
	"errors"

	"github.com/docfreq/docfreq/internal/study/chart"
)

// plotOutputs is the outputs of a job whose one file is a figure, if that has a path.
func plotOutputs(path string) ([]string, error) {
	if path == "" {
		return nil, nil
	}
	return []string{path}, chart.CheckPath(path)
}

// A figure has gathered a job's rows.
type figure interface {
	Save(path string, warn func(string)) error
}

// savePlot draws a figure, if it has a path and its job's result is no failure.
func (a *app) savePlot(path string, f figure, result error) error {
	if path == "" || result != nil && !errors.Is(result, errNoMatch) {
		return result
	}
	return cmp.Or(f.Save(path, func(text string) { a.say("%s", text) }), result)
}
