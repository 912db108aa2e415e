package input

import (
	"context"
	"fmt"

	"github.com/docfreq/docfreq/internal/input/format"
)

// ItemRules say how to read records whose fields are not known ahead, as those of a test set.
type ItemRules struct {
	Rank format.Rank
	// ReadTable reads a file of CSV or TSV.
	ReadTable func(*format.Parser, *format.Source) error
}

// ReadItems passes use each item under a path, with a part for each of its values, named by the field. A line of plain
// text is an item with one part, which has no name. It returns the reader, for its notes and its files.
func ReadItems(ctx context.Context, path string, options Options, rules ItemRules, use func(Document) error) (*Reader,
	error) {
	r, err := Open(ctx, nil, options)
	if err != nil {
		return nil, err
	}
	r.Text = []string{"any"} // This leaves out a folder's side files.
	r.Items = rules.Rank
	r.ForPatterns = func(s *format.Source, f *format.Format) *format.Format {
		switch {
		case f != format.CSV:
			return f
		case format.ByEnding(s.Path) == nil:
			return &format.Format{Read: readLinesAsRecords}
		}
		return &format.Format{Name: f.Name, Read: rules.ReadTable}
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
