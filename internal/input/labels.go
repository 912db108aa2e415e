package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A LabelTable gives documents labels by their names.
type LabelTable struct {
	Labels []string
	Rows   map[string][]string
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

// ReadLabels reads a CSV or TSV file with a header, whose first column has the names of documents.
func ReadLabels(ctx context.Context, path string, options Options) (*LabelTable, error) {
	r, err := Open(ctx, nil, Options{Encoding: options.Encoding, NoQuotes: options.NoQuotes, Stdin: options.Stdin})
	if err != nil {
		return nil, err
	}
	table := &LabelTable{Rows: map[string][]string{}}
	r.format, r.fields = &format{name: "labels", read: table.read}, new(fieldRules)
	if err := r.list(path); err != nil {
		return nil, err
	}
	for _, f := range r.files {
		if err := r.readEntry(f); err != nil {
			return nil, err
		}
	}
	if len(table.Rows) == 0 {
		return nil, fmt.Errorf("%s: it has no rows under a header; write a column of names, and one for each label",
			path)
	}
	return table, nil
}

func (t *LabelTable) read(r *Reader, s *source) error {
	found := r.findLayout(s.start())
	rows := r.newRowReader(s.Reader, found)
	var header []string
	for row := 0; ; row++ {
		line := rows.line + 1
		err := rows.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return s.failureAt(line, err)
		}
		cells := rows.names()
		switch {
		case row < found.row || rows.blank():
		case header == nil && len(filled(cells[1:])) == 0: // A title, or Excel's "sep=,", names no label.
		case header == nil:
			header, t.Labels = cells, cells[1:]
		case len(filled(cells[min(len(cells), 1+len(t.Labels)):])) > 0:
			return s.failureAt(line, errors.New("the row has more fields than the header; "+
				"put quotes around a field that holds a delimiter"))
		default:
			values := append(cells[1:], make([]string, len(t.Labels))...)[:len(t.Labels)]
			if earlier, known := t.Rows[cells[0]]; known && !slices.Equal(earlier, values) {
				return s.failureAt(line, fmt.Errorf("%q has other labels on an earlier line; keep one of them, or "+
					"if %q is not the column of documents' names, move that one to the front", cells[0], header[0]))
			}
			t.Rows[cells[0]] = values
		}
	}
}
