package cli

import (
	"os"

	"github.com/docfreq/docfreq/internal/app/output"
)

// results streams a table to stdout.
type results struct {
	output.Table
	app  *app
	rows int
}

func (a *app) newResults(columns ...output.Column) *results {
	r := &results{Table: output.Table{Style: a.style(), Columns: columns, Colour: os.Getenv("NO_COLOR") == ""}, app: a}
	r.Header()
	return r
}

// endRow counts a row, and now and then writes what has gathered.
func (r *results) endRow() error {
	r.rows++
	if len(r.Buffer) < chunkBytes {
		return nil
	}
	return r.flush()
}

func (r *results) flush() error {
	if r.rows == 0 { // A header alone says nothing.
		return nil
	}
	return r.app.write(r.Take())
}

// end writes the rest, also before an error, and gives the command's result.
func (r *results) end(err error) error {
	flushErr := r.flush()
	if err == nil {
		err = flushErr
	}
	if err == nil && r.rows == 0 {
		return errNoMatch
	}
	return err
}
