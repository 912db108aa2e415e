package input

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/input/format"
)

// Fields say how to read records whose fields are not known ahead, as those of a test set.
type Fields struct {
	// Choose gets the names of a file's fields, and returns those to read. A table whose first row is data has a Choose
	// of the names "1", "2" and so on.
	Choose func(file string, names []string) ([]string, error)
	// IsHeader tells a table's first row from data.
	IsHeader func(cells []string) bool
	Names    []string // the fields that may name a record
}

// ReadFields passes use each record under a path, with a part for each value of its chosen fields, named by the field.
// A line of plain text is a record with one part, which has no name. It returns the files that it read.
func ReadFields(ctx context.Context, path string, options Options, fields Fields, use func(Document) error) (*Reader,
	error) {
	r, err := Open(ctx, nil, options)
	if err != nil {
		return nil, err
	}
	var file string
	r.Text = []string{"any"} // This leaves out a folder's side files.
	r.Fields = format.ChosenFields(fields.Names, func(names []string) ([]string, error) {
		return fields.Choose(file, names)
	})
	r.ForPatterns = func(s *format.Source, f *format.Format) *format.Format {
		file = s.Path
		switch {
		case f != format.CSV:
			return f
		case format.ByEnding(s.Path) == nil:
			return &format.Format{Read: readLinesAsRecords}
		}
		return &format.Format{Name: f.Name, Read: fields.readTable}
	}
	if err := r.list(path); err != nil {
		return nil, err
	}
	return r, r.Read(use)
}

func readLinesAsRecords(r *format.Parser, s *format.Source) error {
	return format.EachLine(s.Reader, MaxPattern, func(line []byte, number int) error {
		if len(line) == 0 {
			return nil
		}
		return r.Emit(Document{Name: fmt.Sprintf("%s:%d", s.Path, number), File: s.Path, Parts: []Part{{Text: line}}})
	})
}

func (f Fields) readTable(r *format.Parser, s *format.Source) error {
	var header, chosen []string
	number := 0
	return r.EachRow(s, func(cells []string, _ int) (err error) {
		if header == nil {
			isHeader := f.IsHeader(cells)
			header = cells
			if !isHeader {
				header = make([]string, len(cells))
				for i := range header {
					header[i] = strconv.Itoa(i + 1)
				}
			}
			if chosen, err = f.Choose(s.Path, header); err != nil || isHeader {
				return err
			}
		}
		if len(cells) > len(header) && strings.Join(cells[len(header):], "") != "" {
			return errors.New("the row has more fields than the first; put quotes around a field that holds a " +
				"delimiter")
		}
		number++
		d := Document{Name: fmt.Sprintf("%s:%d", s.Path, number), File: s.Path}
		for i, cell := range cells[:min(len(cells), len(header))] {
			if slices.Contains(chosen, header[i]) {
				d.Parts = append(d.Parts, Part{Name: header[i], Text: []byte(cell)})
			}
			if cell != "" && slices.Contains(f.Names, strings.ToLower(header[i])) {
				d.Name = cell
			}
		}
		return r.Emit(d)
	})
}
