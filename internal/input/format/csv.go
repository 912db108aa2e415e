package format

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// titleRows is how far down the header may be.
const titleRows = 20

// A layout is where a table's header is, and what separates its columns.
type layout struct {
	delimiter byte
	row       int
	names     []string
	spaced    bool // as in "id, text"
	hasText   bool
}

// findLayout returns the first row that names a text field. Of the delimiters that find one,
// that with the most columns wins. With no such row it returns the first of the widest.
func (r *Parser) findLayout(start []byte) layout {
	var found, widest layout
	for _, delimiter := range []byte(",\t;|") {
		rows := r.newRowReader(bufio.NewReader(bytes.NewReader(start)), layout{delimiter: delimiter, spaced: true})
		var above []string
		for row := range titleRows {
			if err := rows.next(); err != nil && !errors.Is(err, errStrayQuote) {
				break
			}
			here := layout{delimiter: delimiter, row: row, names: rows.names()}
			if !rows.blank() && len(here.names) > len(widest.names) &&
				(widest.names == nil || row <= widest.row || len(widest.names) == 1) {
				widest = here
			}
			if !r.namesText(here.names) {
				if len(filled(here.names)) > len(above) || rows.blank() {
					above = filled(here.names)
				}
				continue
			}
			if r.isBelowHeader(here.names, above) {
				break
			}
			here.hasText = true
			if found.names == nil || row < found.row || row == found.row && len(here.names) > len(found.names) {
				found = here
			}
			break
		}
	}
	if found.names == nil {
		found = widest
	} else if len(found.names) == 1 {
		found.delimiter = '\n' // One column has no delimiter, so a comma is text.
	}
	lines := bytes.SplitN(start, []byte("\n"), found.row+2)
	found.spaced = bytes.Contains(lines[min(found.row, len(lines)-1)], []byte{found.delimiter, ' '})
	return found
}

func (r *Parser) namesText(names []string) bool {
	if len(r.Text) > 0 {
		return findField(names, r.Text...) >= 0
	}
	return findField(names, r.Fields.texts...) >= 0
}

func filled(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
}

// isBelowHeader reports whether a row is data with a cell that happens to say "text". Then a row
// above it is as full, and reads like a header: a title has fewer cells, or a date, or a colon.
func (r *Parser) isBelowHeader(row, above []string) bool {
	isTitle := strings.ContainsAny(strings.Join(above, ""), ":=") || slices.ContainsFunc(above, func(cell string) bool {
		return isDigit(cell[0])
	})
	return len(above) >= max(2, len(filled(row))) && !isTitle && findField(row, r.Fields.names...) < 0
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// isBareList reports whether a pattern file is named like a table but has one column and no header.
func (r *Parser) isBareList(start []byte) bool {
	if r.NamesFields() {
		return false
	}
	found := r.findLayout(start)
	return !found.hasText && len(found.names) <= 1
}

func (r *Parser) newRowReader(from *bufio.Reader, l layout) *rowReader {
	return &rowReader{
		from: from, delimiter: cmp.Or(l.delimiter, ','), quotes: !r.NoQuotes, spaced: l.spaced, limit: r.Limit,
	}
}

// tableRecords turns the rows of one table into documents.
type tableRecords struct {
	*Parser
	source *Source
	layout
	picked selection
	number int
	// A short row waits for the next, as the two may be halves of one.
	short     *rowReader
	shortLine int
}

func (r *Parser) readTable(s *Source) error {
	t := &tableRecords{Parser: r, source: s, layout: r.findLayout(s.Start())}
	rows := r.newRowReader(s.Reader, t.layout)
	if r.Tracer != nil {
		rows.offset = s.offset
	}
	for row := 0; ; row++ {
		line, start := rows.line+1, s.offset()
		err := rows.next()
		rows.place = Record{File: r.record.File, Start: start, End: s.offset()}
		switch {
		case errors.Is(err, io.EOF):
			return t.flushShort()
		case errors.Is(err, ErrTooLong):
			return s.FailureAt(line, r.tooLong())
		case row > t.row && (errors.Is(err, errStrayQuote) || errors.Is(err, errOpenQuote)):
			err = cmp.Or(t.flushShort(), t.skipLines(rows.place, line, rows.line+1-line, err))
		case err != nil && !errors.Is(err, errStrayQuote):
			return s.FailureAt(line, err)
		case rows.blank() && (len(t.names) != 1 || row <= t.row || len(rows.text) == 0):
		case row < t.row:
			if t.hasText { // Otherwise there is no header, and an error will say so.
				r.Note(note.TitleRow, fmt.Sprintf("%s:%d", s.Path, line))
			}
			err = nil
		case row == t.row:
			t.names = rows.names()
			t.picked, err = r.pickFields(t.names)
			if err != nil && !t.hasText && len(r.Text) == 0 && r.Format == nil &&
				!slices.Contains(tableEndings, walk.Ending(s.Path)) {
				return s.Failure(option.Errorf("it holds no records, so it has no label %q; "+
					"give the labels of whole files in a table, with {labels}", strings.Join(r.Labels, ", ")))
			} else if err != nil {
				return s.FailureAt(line, option.Errorf("%w, or without a header set %s to lines", err,
					r.Fields.formatOption))
			}
		default:
			err = t.add(rows, line)
		}
		if err != nil {
			return err
		}
	}
}

// skipLines counts every line that a broken quote has swallowed, since each may have been a row.
func (t *tableRecords) skipLines(place Record, first, count int, err error) error {
	t.record = place
	for range count {
		t.number++
		if err := t.skipRecord(t.source.FailureAt(first, err)); err != nil {
			return err
		}
	}
	return nil
}

// add allows what spreadsheets do with empty cells at the end of a row: add them or drop them.
func (t *tableRecords) add(row *rowReader, line int) error {
	count, columns := len(row.ends), len(t.names)
	const shortRow = "the row has %d fields and the header %d; it may be cut off, or hold a line break outside quotes"
	if t.short != nil && count < columns && len(t.short.ends)+count <= columns+1 {
		broken := t.short
		t.short = nil
		broken.place.End = row.place.End
		return t.skipLines(broken.place, t.shortLine, 2, fmt.Errorf(shortRow, len(broken.ends), columns))
	}
	if err := t.flushShort(); err != nil {
		return err
	}
	switch {
	case count > columns && row.ends[count-1] > row.ends[columns-1]:
		const longRow = "the row has %d fields and the header %d; put quotes around a field that holds %q"
		return t.skipLines(row.place, line, 1, fmt.Errorf(longRow, count, columns, row.delimiter))
	case count <= slices.Max(t.picked.texts) || count < columns && !row.terminated:
		return t.skipLines(row.place, line, 1, fmt.Errorf(shortRow, count, columns))
	case count < columns && len(filled(t.names[count:])) > 0:
		t.short, t.shortLine = &rowReader{
			text: bytes.Clone(row.text), ends: slices.Clone(row.ends), place: row.place,
			origins: slices.Clone(row.origins),
		}, line
		return nil
	case columns > 1 && len(row.text) < bufferBytes && bytes.Contains(row.field(0), []byte(t.names[0])) &&
		slices.Equal(row.names(), t.names):
		t.Note(note.RepeatedHeader, fmt.Sprintf("%s:%d", t.source.Path, line))
		return nil
	case row.line > line && t.swallowsRows(row):
		t.Note(note.SwallowedRows, fmt.Sprintf("%s:%d", t.source.Path, line))
	}
	return t.emitRow(row, line)
}

// swallowsRows reports whether the lines in a quoted field look like rows: in TSV they have a tab for
// each column, and in a numbered table they start with a number.
func (t *tableRecords) swallowsRows(row *rowReader) bool {
	const digits = "0123456789"
	numbered := len(row.field(0)) > 0 && len(bytes.Trim(row.field(0), digits)) == 0
	for i := range row.ends {
		_, rest, _ := bytes.Cut(row.field(i), []byte("\n"))
		line, _, _ := bytes.Cut(rest, []byte("\n"))
		afterNumber := bytes.TrimLeft(line, digits)
		if len(line) > 0 && t.delimiter == '\t' && bytes.Count(line, []byte("\t")) >= max(1, i) ||
			numbered && len(afterNumber) < len(line) && bytes.HasPrefix(afterNumber, []byte{t.delimiter}) {
			return true
		}
	}
	return false
}

func (t *tableRecords) flushShort() error {
	if t.short == nil {
		return nil
	}
	row := t.short
	t.short = nil
	t.Note(note.ShortRow, fmt.Sprintf("%s:%d", t.source.Path, t.shortLine))
	return t.emitRow(row, t.shortLine)
}

func (t *tableRecords) emitRow(row *rowReader, line int) error {
	t.number++
	t.record = row.place
	t.parts, t.origins, t.labels = t.parts[:0], t.origins[:0], t.labels[:0]
	for _, i := range t.picked.texts {
		t.parts = append(t.parts, Part{t.picked.partName(t.names[i]), row.field(i)})
		if t.Tracer != nil {
			t.addOrigin(row.origins[i])
		}
	}
	for _, i := range t.picked.labels {
		t.labels = append(t.labels, string(row.field(i)))
	}
	t.watchOtherCells(row, line)
	return t.emitParts(t.source, line, t.source.recordName(row.field(t.picked.name), t.number))
}

// watchOtherCells notes the columns that have much text in a row, and are not read.
func (t *tableRecords) watchOtherCells(row *rowReader, line int) {
	for i, name := range t.names {
		if len(row.field(i)) < muchBytes {
			continue
		}
		isPicked := i == t.picked.name || slices.Contains(t.picked.texts, i) || slices.Contains(t.picked.labels, i)
		name = cmp.Or(name, strconv.Itoa(i+1))
		if !isPicked && t.watchesField(name) && IsMuchText(row.field(i)) {
			t.noteField(name, t.source, line)
		}
	}
}

// cutCell keeps a cell's quotes, and adds some where its new start would be misread.
func cutCell(r *Parser, source, text []byte, cuts []Span) ([]byte, error) {
	kept := Without(text, cuts)
	if r.NoQuotes || bytes.Equal(source, text) && bytes.IndexAny(kept, `" `) != 0 {
		return kept, nil
	}
	return slices.Concat([]byte(`"`), bytes.ReplaceAll(kept, []byte(`"`), []byte(`""`)), []byte(`"`)), nil
}

// EachRow passes use the trimmed cells of each row of a small table that is not blank, from its header on.
func (r *Parser) EachRow(s *Source, use func(cells []string, line int) error) error {
	found := r.findLayout(s.Start())
	rows := r.newRowReader(s.Reader, found)
	for row := 0; ; row++ {
		line := rows.line + 1
		err := rows.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && row >= found.row && !rows.blank() {
			err = use(rows.names(), line)
		}
		if err != nil {
			return s.FailureAt(line, err)
		}
	}
}
