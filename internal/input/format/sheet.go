package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/docfreq/docfreq/internal/input/walk"
)

// A Row is one of a small table, with its cells trimmed.
type Row struct {
	Cells []string
	Line  int
}

// ReadSheet returns the rows of a small table that are not blank, and the place among them of its header. That is the
// first row that isHeader accepts near the top, or -1. The table may start with a line such as sep=; as Excel writes
// it.
func (r *Parser) ReadSheet(s *Source, isHeader func(cells []string) bool) (rows []Row, header int, err error) {
	reader := r.newRowReader(s.Reader, layout{spaced: true})
	first, _, _ := bytes.Cut(s.Start(), []byte("\n"))
	named, isNamed := bytes.CutPrefix(bytes.Trim(first, "\"\r"), []byte("sep="))
	if isNamed && len(named) > 0 {
		reader.delimiter = named[0]
		_, _ = s.Discard(min(len(first)+1, s.Buffered())) // It has been peeked at.
		reader.line++
	} else {
		reader.delimiter = r.sheetDelimiter(s, isHeader)
	}
	rows, line, err := reader.all()
	if err != nil {
		return nil, 0, s.FailureAt(line, err)
	}
	return rows, headerOf(rows, isHeader), nil
}

// all reads up to the end, or to the first fault and its line.
func (t *rowReader) all() (rows []Row, line int, err error) {
	for {
		line = t.line + 1
		switch err := t.next(); {
		case errors.Is(err, io.EOF):
			return rows, line, nil
		case err != nil:
			return rows, line, err
		case !t.blank():
			rows = append(rows, Row{t.cells(), line})
		}
	}
}

// cells are names that keep their quotes, which are text here.
func (t *rowReader) cells() (cells []string) {
	for i := range t.ends {
		cells = append(cells, string(bytes.Trim(t.field(i), " \t\u00a0\ufeff")))
	}
	return cells
}

// headerOf does not look below a row that is as full as the header, since a cell of data may say "question" too.
func headerOf(rows []Row, isHeader func(cells []string) bool) int {
	fullest := 0
	for i, row := range rows[:min(len(rows), titleRows)] {
		width := len(filled(row.Cells))
		if isHeader(row.Cells) && (i == 0 || width > fullest || fullest == 1 && i <= 2) {
			return i
		}
		fullest = max(fullest, width)
	}
	return -1
}

// sheetDelimiter returns the delimiter that gives a header of several columns. Without one it is that which gives
// nearly all rows the same number of cells, and the file's ending breaks a tie. A line feed stands for one column.
func (r *Parser) sheetDelimiter(s *Source, isHeader func(cells []string) bool) byte {
	candidates := []byte(",\t;|")
	if walk.Ending(s.Path) != ".csv" {
		candidates = []byte("\t,;|")
	}
	var even []byte
	isOneColumn := false
	for _, delimiter := range candidates {
		sample := bufio.NewReader(bytes.NewReader(s.Start()))
		rows, _, _ := r.newRowReader(sample, layout{delimiter: delimiter, spaced: true}).all() // It is cut off.
		header := headerOf(rows, isHeader)
		if header >= 0 && len(rows[header].Cells) > 1 {
			return delimiter
		}
		isOneColumn = isOneColumn || header >= 0
		if areEven(rows) {
			even = append(even, delimiter)
		}
	}
	if isOneColumn {
		return '\n'
	}
	if slices.Contains(even, '\t') { // Text has commas of its own, but hardly a tab in every line.
		return '\t'
	}
	// A sentence may well have one comma, so nothing but the file's ending can vouch for that.
	if len(even) == 0 || even[0] == ',' && candidates[0] != ',' {
		return '\n'
	}
	return even[0]
}

// areEven reports whether some rows have the same number of cells, and several. A title, or the last row of a sample,
// may differ.
func areEven(rows []Row) bool {
	const mostTitles = 3
	for k := 0; k < mostTitles && len(rows) > 2 && len(rows[0].Cells) == 1; k++ {
		rows = rows[1:]
	}
	widths, best := map[int]int{}, 0
	for _, row := range rows {
		if len(row.Cells) > 1 {
			widths[len(row.Cells)]++
			best = max(best, widths[len(row.Cells)])
		}
	}
	return best > 0 && 3*best >= 2*len(rows)
}
