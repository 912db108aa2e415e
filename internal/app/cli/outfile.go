package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// writingTo sends a command's results to a file, if path names one. The file appears only when
// it is whole, so that a failed run leaves nothing that looks like a result.
func (a *app) writingTo(path string, run func() error) error {
	if path == "" || path == "-" {
		return run()
	}
	failure := func(err error) error { return fmt.Errorf("%s: cannot write the results: %w", path, fserr.Cause(err)) }
	pending := fmt.Sprintf("%s.%d.partial", path, os.Getpid())
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() { // such as /dev/stdout
		pending = path
	}
	file, err := os.Create(pending)
	if err != nil {
		return failure(err)
	}
	var out io.WriteCloser = file
	if strings.HasSuffix(path, ".gz") {
		out = gzip.NewWriter(file)
	}
	defer func(before io.Writer, wasTerminal bool) {
		a.stdout, a.stdoutTerm = before, wasTerminal
	}(a.stdout, a.stdoutTerm)
	a.stdout, a.stdoutTerm = out, false
	result := run()
	if out != file {
		err = out.Close()
	}
	err = cmp.Or(err, file.Close())
	whole := result == nil || errors.Is(result, errNoMatch)
	if pending != path {
		defer os.Remove(pending)
		if whole && err == nil {
			err = os.Rename(pending, path)
		}
	}
	if whole && err != nil {
		return failure(err)
	}
	return result
}
