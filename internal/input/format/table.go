package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// This reader exists because encoding/csv changes the line ends inside a quoted field, and
// has no limit on a record's size.

const (
	maxColumns = 1 << 16
)

// rowReader reads the rows of CSV or TSV (RFC 4180), with lines that end in LF, CRLF or CR.
type rowReader struct {
	from      *bufio.Reader
	delimiter byte
	quotes    bool
	spaced    bool // whether spaces after a delimiter belong to it
	limit     int

	line       int // the lines that have ended
	text       []byte
	ends       []int // of each field in text
	place      Record
	offset     func() int64 // If not nil, origins gets the bytes that each field was read from.
	origins    []Origin
	terminated bool // whether a line end followed the row
}

var (
	errOpenQuote  = option.Errorf("a quoted field is never closed; mend it, or take quotes as text with {no-quotes}")
	errStrayQuote = option.Errorf("text follows a closing quote; " +
		"double the quotes inside a field, or take quotes as text with {no-quotes}")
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
			return 0, ErrTooLong
		}
		t.text = append(Grow(t.text, size+1, t.limit), data[:size]...)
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

func (t *rowReader) skipOpeningQuote() bool {
	for spaced := t.spaced && len(t.ends) > 0; spaced; {
		spaced = t.skip(' ')
	}
	return t.skip('"')
}

// next reads a row, or returns io.EOF. After errStrayQuote the next row can still be read.
func (t *rowReader) next() (fault error) {
	t.text, t.ends, t.origins = t.text[:0], t.ends[:0], t.origins[:0]
	if _, err := t.from.Peek(1); err != nil {
		return err
	}
	for stops := string([]byte{t.delimiter, '\n', '\r'}); len(t.ends) < maxColumns; {
		quotedEnd := -1
		if t.offset != nil {
			t.origins = append(t.origins, Origin{Start: t.offset()})
		}
		if t.quotes && t.skipOpeningQuote() {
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
		if t.offset != nil {
			t.origins[len(t.origins)-1].End = t.offset() - int64(work.Bit(t.terminated))
		}
		if err != nil || stop == '\n' || stop == '\r' {
			t.line++
			if stop == '\r' {
				t.skip('\n')
			}
			return fault
		}
	}
	return option.Errorf("a row has over the limit of %d columns; check the {format}", maxColumns)
}

func (t *rowReader) quoted() error {
	for start := len(t.text); ; t.text = append(t.text, '"') {
		if _, err := t.until(`"`); errors.Is(err, io.EOF) {
			t.line += 1 + bytes.Count(bytes.TrimRight(t.text[start:], whiteSpace), []byte("\n"))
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
		names = append(names, strings.Trim(string(t.field(i)), " \t\u00a0\ufeff\""))
	}
	return names
}
