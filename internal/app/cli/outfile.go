package cli

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// writingTo sends a command's results to a file, if path names one. The file appears only when
// it is whole, so that a failed run leaves nothing that looks like a result.
func (a *app) writingTo(path string, run func() error) error {
	if path == "" || path == "-" {
		return run()
	}
	defer func(before io.Writer, wasTerminal bool) {
		a.stdout, a.stdoutTerm = before, wasTerminal
	}(a.stdout, a.stdoutTerm)
	var result error
	err := safefile.WriteNamed(path, func(file io.Writer) error {
		a.stdout, a.stdoutTerm = file, false
		if strings.HasSuffix(path, ".gz") {
			packer := gzip.NewWriter(file)
			a.stdout = packer
			defer packer.Close() //nolint:errcheck // The file keeps its first error.
		}
		result = run()
		if errors.Is(result, errNoMatch) {
			return nil
		}
		return result
	})
	return cmp.Or(err, result)
}
