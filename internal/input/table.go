package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
)

// This reader exists because encoding/csv changes the line ends inside a quoted field, and
// has no limit on a record's size.

const (
	// titleRows is how far down the header may be.
	titleRows  = 20
	maxColumns = 1 << 16
)

// rowReader reads the rows of CSV or TSV (RFC 4180), with lines that end in LF, CRLF or CR.
type rowReader struct {
	from      *bufio.Reader
	delimiter byte
	quotes    bool
	limit     int

	line       int // the lines that have ended
	text       []byte
	ends       []int // of each field in text
	terminated bool  // whether a line end followed the row
}

var (
	errOpenQuote  = errors.New("a quoted field is never closed; mend it, or take quotes as text with --no-quotes")
	errStrayQuote = errors.New("text follows a closing quote; " +
		"double the quotes inside a field, or take quotes as text with --no-quotes")
)

func (t *rowReader) field(i int) []byte {
	switch {
	case i < 0 || i >= len(t.ends):
		return nil
	case i == 0:
		return t.text[:t.ends[0]]
	}
	return t.text[t.ends[i-1]:t.ends[i]]
}

// until copies up to the first of some bytes, and consumes and returns it.
func (t *rowReader) until(stops string) (byte, error) {
	for {
		if _, err := t.from.Peek(1); err != nil {
			return 0, err
		}
		data, _ := t.from.Peek(t.from.Buffered())
		at := bytes.IndexAny(data, stops)
		size := at
		if at < 0 {
			size = len(data)
		}
		if len(t.text)+size > t.limit {
			return 0, errTooLong
		}
		t.text = append(grow(t.text, size+1, t.limit), data[:size]...)
		_, _ = t.from.Discard(size)
		if at >= 0 {
			return t.from.ReadByte()
		}
	}
}

func (t *rowReader) skip(b byte) bool {
	next, _ := t.from.Peek(1) // An error comes again at the next read.
	if len(next) == 0 || next[0] != b {
		return false
	}
	_, _ = t.from.Discard(1)
	return true
}

// next reads a row, or returns io.EOF. After errStrayQuote the next row can still be read.
func (t *rowReader) next() (fault error) {
	t.text, t.ends = t.text[:0], t.ends[:0]
	if _, err := t.from.Peek(1); err != nil {
		return err
	}
	for stops := string([]byte{t.delimiter, '\n', '\r'}); len(t.ends) < maxColumns; {
		quotedEnd := -1
		if t.quotes && t.skip('"') {
			if err := t.quoted(); err != nil {
				return err
			}
			quotedEnd = len(t.text)
		}
		stop, err := t.until(stops)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if quotedEnd >= 0 && len(bytes.Trim(t.text[quotedEnd:], " ")) > 0 {
			fault = errStrayQuote
		} else if quotedEnd >= 0 {
			t.text = t.text[:quotedEnd]
		}
		t.ends = append(t.ends, len(t.text))
		t.terminated = err == nil
		if err != nil || stop == '\n' || stop == '\r' {
			t.line++
			if stop == '\r' {
				t.skip('\n')
			}
			return fault
		}
	}
	return fmt.Errorf("a row has over the limit of %d columns; check the --format", maxColumns)
}

func (t *rowReader) quoted() error {
	for start := len(t.text); ; t.text = append(t.text, '"') {
		if _, err := t.until(`"`); errors.Is(err, io.EOF) {
			return errOpenQuote
		} else if err != nil {
			return err
		}
		if !t.skip('"') {
			t.line += bytes.Count(t.text[start:], []byte("\n"))
			return nil
		}
	}
}

func (t *rowReader) blank() bool { return len(bytes.Trim(t.text, " \t")) == 0 }

func (t *rowReader) names() (names []string) {
	for i := range t.ends {
		names = append(names, strings.Trim(string(t.field(i)), " \t\u00a0\ufeff"))
	}
	return names
}

// A layout is where a table's header is, and what separates its columns.
type layout struct {
	delimiter byte
	row       int
	names     []string
}

// findLayout returns the first row that names a text field. Of the delimiters that find one,
// that with the most columns wins. With no such row it returns the first of the widest.
func (r *Reader) findLayout(start []byte) layout {
	var found, widest layout
	for _, delimiter := range []byte(",\t;|") {
		rows := rowReader{
			from: bufio.NewReader(bytes.NewReader(start)), delimiter: delimiter, quotes: !r.options.NoQuotes,
			limit: len(start),
		}
		for row := 0; row < titleRows; row++ {
			if err := rows.next(); err != nil && !errors.Is(err, errStrayQuote) {
				break
			}
			here := layout{delimiter, row, rows.names()}
			if !rows.blank() && len(here.names) > len(widest.names) &&
				(widest.names == nil || row <= widest.row || len(widest.names) == 1) {
				widest = here
			}
			if findField(here.names, r.options.Text, textFields) < 0 {
				continue
			}
			if found.names == nil || row < found.row || row == found.row && len(here.names) > len(found.names) {
				found = here
			}
			break
		}
	}
	if found.names == nil {
		return widest
	}
	if len(found.names) == 1 {
		found.delimiter = '\n' // One column has no delimiter, so a comma is text.
	}
	return found
}

func (r *Reader) readTable(s *source) error {
	start, _ := s.Peek(startBytes) // An error comes again at the next read.
	layout := r.findLayout(start)
	rows := rowReader{
		from: s.Reader, delimiter: cmp.Or(layout.delimiter, ','), quotes: !r.options.NoQuotes, limit: r.limit,
	}
	var text, name int
	for row, number := 0, 0; ; row++ {
		line := rows.line + 1
		err := rows.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errTooLong):
			return s.failureAt(line, r.tooLong())
		case err != nil && !errors.Is(err, errStrayQuote):
			return s.failureAt(line, err)
		case rows.blank() && (len(layout.names) != 1 || row <= layout.row || len(rows.text) == 0):
			continue
		case row < layout.row:
			r.note(titleRow, fmt.Sprintf("%s:%d", s.path, line))
			continue
		case row == layout.row:
			layout.names = rows.names()
			if text, name, err = r.pickFields(layout.names); err != nil {
				return s.failureAt(line, fmt.Errorf("%w, or without a header use --format lines", err))
			}
			continue
		}
		number++
		if err = cmp.Or(err, rows.fits(len(layout.names), text)); err != nil {
			err = r.tolerate(s.failureAt(line, err), badRecord)
		} else {
			err = r.emitText(s, line, s.recordName(rows.field(name), number), rows.field(text))
		}
		if err != nil {
			return err
		}
	}
}

// fits allows what spreadsheets do with empty cells at the end of a row: add them or drop them.
func (t *rowReader) fits(columns, text int) error {
	count := len(t.ends)
	if count > columns && t.ends[count-1] > t.ends[columns-1] {
		return fmt.Errorf("the row has %d fields and the header %d; put quotes around a field that holds %q",
			count, columns, t.delimiter)
	}
	if count <= text || count < columns && !t.terminated {
		return fmt.Errorf("the row has %d fields and the header %d; "+
			"it may be cut off, or hold a line break outside quotes", count, columns)
	}
	return nil
}
