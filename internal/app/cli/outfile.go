package cli

import (
	"cmp"
	"errors"
	"io"

	"github.com/docfreq/docfreq/internal/app/report"
)

// writingTo sends a command's results to a file, if path names one.
func (a *app) writingTo(path string, run func() error) error {
	if path == "" || path == "-" {
		return run()
	}
	defer func(before io.Writer, wasTerminal bool) {
		a.stdout, a.stdoutTerm = before, wasTerminal
	}(a.stdout, a.stdoutTerm)
	var result error
	err := report.Save(path, func(file io.Writer) error {
		a.stdout, a.stdoutTerm = file, false
		result = run()
		if errors.Is(result, errNoMatch) {
			return nil
		}
		return result
	})
	return cmp.Or(err, result)
}
