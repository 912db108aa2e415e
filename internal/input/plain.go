package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strconv"
)

// errTooLong is returned by the functions that stop at a Reader's limit.
var errTooLong = errors.New("the line is too long")

var errReturn = errors.New("the line holds a carriage return; end lines with LF or CRLF")

// readWhole makes the file one document.
func (r *Reader) readWhole(s *source) error {
	if s.size > int64(r.limit) {
		return s.failure(r.tooLong())
	}
	r.text = grow(r.text[:0], int(s.size)+1, int(s.size))
	for {
		r.text = grow(r.text, 1, r.limit)
		n, err := s.Read(r.text[len(r.text):cap(r.text)])
		r.text = r.text[:len(r.text)+n]
		if len(r.text) > r.limit {
			return s.failure(r.tooLong())
		}
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return s.failure(err)
		}
	}
	text, err := r.decoder.whole(r.text)
	if err != nil && r.decoder.named == nil {
		r.note(falseUTF16, s.path)
		text = r.text
	} else if err != nil {
		return s.failureAt(1+bytes.Count(text, []byte("\n")), err)
	}
	return r.emitText(s, 0, s.path, text)
}

// grow makes room for more bytes by doubling, which leaves less garbage than append does, but
// not far past limit.
func grow(buffer []byte, more, limit int) []byte {
	if need := len(buffer) + more; need > cap(buffer) {
		return append(make([]byte, 0, max(need, min(2*need, limit+1))), buffer...)
	}
	return buffer
}

// readRecords makes a document of each record, with or without its terminator at the end of the file.
func (r *Reader) readRecords(s *source, terminator byte) error {
	lines := terminator == '\n' && !r.decoder.none
	if start, _ := s.Peek(startBytes); lines && !bytes.Contains(start, []byte("\n")) &&
		bytes.Count(start, []byte("\r")) > 1 {
		terminator = '\r' // as the old Mac OS ends lines
	}
	return r.eachRecord(s, terminator, func(record []byte, number int) error {
		if lines {
			record = bytes.TrimRight(record, "\r")
		}
		return r.emitText(s, number, strconv.Itoa(r.FirstNumber+r.Documents), record)
	})
}

func (r *Reader) eachLine(s *source, use func(line []byte, number int) error) error {
	return r.eachRecord(s, '\n', use)
}

func (r *Reader) eachRecord(s *source, terminator byte, use func(record []byte, number int) error) error {
	records := (splitter{from: s.Reader, terminator: terminator, limit: r.limit})
	for {
		record, err := records.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errTooLong):
			return s.failureAt(records.number, r.tooLong())
		case err != nil:
			return s.failureAt(records.number, err)
		}
		if err := use(record, records.number); err != nil {
			return err
		}
	}
}

// A splitter cuts a stream at a byte.
type splitter struct {
	from       *bufio.Reader
	terminator byte
	limit      int
	number     int // of the record that next met last, from 1
	long       []byte
}

// next returns a record without its terminator, valid until the next call, or io.EOF.
func (s *splitter) next() ([]byte, error) {
	s.number++
	s.long = s.long[:0]
	for {
		piece, err := s.from.ReadSlice(s.terminator)
		if err == nil {
			piece = piece[:len(piece)-1]
		}
		if len(s.long)+len(piece) > s.limit {
			return nil, errTooLong
		}
		if err == nil && len(s.long) == 0 {
			return piece, nil
		}
		s.long = append(grow(s.long, len(piece), s.limit), piece...)
		if err == nil || errors.Is(err, io.EOF) && len(s.long) > 0 {
			return s.long, nil
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return nil, err
		}
	}
}
