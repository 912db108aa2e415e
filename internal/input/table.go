package input

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/docfreq/docfreq/internal/input/format"
)

// A Table is a small file of CSV or TSV with a header, such as one of labels.
type Table struct {
	Path   string
	Header []string
	Rows   []Row

	choose func(text string) string
}

// A Row has a trimmed cell for each column of its table.
type Row struct {
	Cells []string
	Line  int
}

// AlikeValues returns two values in a column that differ only in case, in how their letters are
// encoded, or by a final full stop. They are likely meant as one.
func (t *Table) AlikeValues(column int) (first, second string, found bool) {
	values := map[string]bool{}
	for _, row := range t.Rows {
		values[row.Cells[column]] = true
	}
	byKey := map[string]string{}
	for _, value := range slices.Sorted(maps.Keys(values)) {
		key := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(value)), ".")
		if earlier, known := byKey[key]; known {
			return earlier, value, true
		}
		byKey[key] = value
	}
	return "", "", false
}

// ErrNoRows refuses an empty table.
var ErrNoRows = errors.New("it has no rows under a header")

// ReadTable reads a CSV or TSV file with a header.
func ReadTable(ctx context.Context, path string, options Options) (*Table, error) {
	return ReadTableIn(ctx, path, options, nil)
}

// ReadTableIn is ReadTable for a file that may have other layouts. Unless choose is nil, it gets the whole text, and
// returns what is to be read as a table. With an error comes as much of the table as has been read.
func ReadTableIn(ctx context.Context, path string, options Options, choose func(text string) string) (*Table, error) {
	r, err := Open(ctx, nil, Options{Encoding: options.Encoding, NoQuotes: options.NoQuotes, Stdin: options.Stdin})
	if err != nil {
		return nil, err
	}
	table := &Table{Path: path, choose: choose}
	r.Format, r.Fields = &format.Format{Name: "labels", Read: table.read}, new(format.FieldRules)
	if err := r.list(path); err != nil {
		return nil, err
	}
	for _, f := range r.files {
		if err := r.readEntry(&f); err != nil {
			return table, err
		}
	}
	if len(table.Rows) == 0 {
		return table, fmt.Errorf("%s: %w; write a column of names, and one for each label", path, ErrNoRows)
	}
	return table, nil
}

func (t *Table) read(r *format.Parser, s *format.Source) error {
	if t.choose != nil {
		const largest = 64 << 20
		text, err := io.ReadAll(io.LimitReader(s.Reader, largest+1))
		if len(text) > largest {
			err = errors.New("it has over 64 MiB; check that it is the right file")
		}
		if err != nil {
			return s.Failure(err)
		}
		s.Reader = bufio.NewReaderSize(strings.NewReader(t.choose(string(text))), s.Reader.Size())
	}
	return r.EachRow(s, func(cells []string, line int) error {
		isEmptyFrom := func(column int) bool { return strings.Join(cells[min(column, len(cells)):], "") == "" }
		switch {
		case t.Header == nil && isEmptyFrom(1): // A title, or Excel's "sep=,", names no label.
		case t.Header == nil:
			t.Header = cells
		case !isEmptyFrom(len(t.Header)):
			return errors.New("the row has more fields than the header; " +
				"put quotes around a field that holds a delimiter")
		default:
			cells = append(cells, make([]string, len(t.Header))...)[:len(t.Header)]
			t.Rows = append(t.Rows, Row{cells, line})
		}
		return nil
	})
}

// RowsBy returns the rows by their cells in one column, and an error if two different ones have the same.
func (t *Table) RowsBy(column int) (rows map[string][]string, conflict error) {
	rows = map[string][]string{}
	for _, row := range t.Rows {
		name := row.Cells[column]
		if earlier, known := rows[name]; known && conflict == nil && !slices.Equal(earlier, row.Cells) {
			conflict = fmt.Errorf("%s:%d: %q has other labels on an earlier line; keep one of them, or if %q is not "+
				"the column of documents' names, move that one to the front", t.Path, row.Line, name, t.Header[column])
		}
		rows[name] = row.Cells
	}
	return rows, conflict
}
