package input

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/docfreq/docfreq/internal/input/format"
)

// A LabelTable gives documents labels by their names.
type LabelTable struct {
	Labels []string
	Rows   map[string][]string

	path   string
	header []string
	rows   []labelRow
}

type labelRow struct {
	cells []string
	line  int
}

// AlikeValues returns two values in a label's column that differ only in case, in how their letters are
// encoded, or by a final full stop. They are likely meant as one.
func (t *LabelTable) AlikeValues(column int) (first, second string, found bool) {
	values := map[string]bool{}
	for _, row := range t.Rows {
		values[row[column]] = true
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

// ReadLabels reads a CSV or TSV file with a header. The caller must then choose a column with NameBy.
func ReadLabels(ctx context.Context, path string, options Options) (*LabelTable, error) {
	r, err := Open(ctx, nil, Options{Encoding: options.Encoding, NoQuotes: options.NoQuotes, Stdin: options.Stdin})
	if err != nil {
		return nil, err
	}
	table := &LabelTable{path: path}
	r.Format, r.Fields = &format.Format{Name: "labels", Read: table.read}, new(format.FieldRules)
	if err := r.list(path); err != nil {
		return nil, err
	}
	for _, f := range r.files {
		if err := r.readEntry(&f); err != nil {
			return nil, err
		}
	}
	if len(table.rows) == 0 {
		return nil, fmt.Errorf("%s: it has no rows under a header; write a column of names, and one for each label",
			path)
	}
	return table, nil
}

func (t *LabelTable) read(r *format.Parser, s *format.Source) error {
	return r.EachRow(s, func(cells []string, line int) error {
		isEmptyFrom := func(column int) bool { return strings.Join(cells[min(column, len(cells)):], "") == "" }
		switch {
		case t.header == nil && isEmptyFrom(1): // A title, or Excel's "sep=,", names no label.
		case t.header == nil:
			t.header = cells
		case !isEmptyFrom(len(t.header)):
			return errors.New("the row has more fields than the header; " +
				"put quotes around a field that holds a delimiter")
		default:
			cells = append(cells, make([]string, len(t.header))...)[:len(t.header)]
			t.rows = append(t.rows, labelRow{cells, line})
		}
		return nil
	})
}

// Columns returns the header.
func (t *LabelTable) Columns() []string { return t.header }

// Cells returns the values in a column, row by row.
func (t *LabelTable) Cells(column int) (cells []string) {
	for _, row := range t.rows {
		cells = append(cells, row.cells[column])
	}
	return cells
}

// NameBy fills Labels and Rows, with the documents' names taken from one column.
func (t *LabelTable) NameBy(column int) error {
	others := func(cells []string) []string { return slices.Concat(cells[:column], cells[column+1:]) }
	t.Labels, t.Rows = others(t.header), map[string][]string{}
	for _, row := range t.rows {
		name, values := row.cells[column], others(row.cells)
		if earlier, known := t.Rows[name]; known && !slices.Equal(earlier, values) {
			return fmt.Errorf("%s:%d: %q has other labels on an earlier line; keep one of them, or if %q is not "+
				"the column of documents' names, move that one to the front", t.path, row.line, name, t.header[column])
		}
		t.Rows[name] = values
	}
	return nil
}
