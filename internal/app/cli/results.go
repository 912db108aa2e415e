package cli

import (
	"iter"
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

// printRows writes all rows of a job, and gives the command's result. The first row settles the columns.
func printRows[Row any](r *results, rows iter.Seq2[Row, error], columns func(first Row) []output.Column,
	write func(Row)) error {
	for row, err := range rows {
		if err != nil {
			return r.end(err)
		}
		if r.Columns == nil {
			r.Columns = columns(row)
			r.Header()
		}
		write(row)
		if err := r.endRow(); err != nil {
			return err
		}
	}
	return r.end(nil)
}

// fixed is for the columns of printRows that no row changes.
func fixed[Row any](columns ...output.Column) func(Row) []output.Column {
	return func(Row) []output.Column { return columns }
}

const chunkBytes = 64 << 10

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
	if err == nil && r.rows == 0 && !r.app.hasFinding {
		return errNoMatch
	}
	return err
}
