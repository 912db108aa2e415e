package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// errTooLong is returned by the functions that stop at a Reader's limit.
var errTooLong = errors.New("too long")

func (r *Reader) tooLong(place, mend string) error {
	return fmt.Errorf("%s: a document is limited to %d bytes; %s", place, r.limit, mend)
}

// readWhole makes the file one document.
func (r *Reader) readWhole(s *source) error {
	const mend = "split the file, or read it as records with --format"
	if s.size > int64(r.limit) {
		return r.tooLong(s.name, mend)
	}
	r.text = slices.Grow(r.text[:0], int(s.size)+1)
	for {
		r.text = grow(r.text, 1, r.limit)
		n, err := s.Read(r.text[len(r.text):cap(r.text)])
		if r.text = r.text[:len(r.text)+n]; len(r.text) > r.limit {
			return r.tooLong(s.name, mend)
		}
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return s.failure(err)
		}
	}
	text, err := r.decoder.whole(r.text)
	if errors.Is(err, errUTF16) {
		r.note(falseUTF16, s.name)
		text = r.text
	} else if err != nil {
		return s.failure(err)
	}
	return r.emit(Document{Name: s.name, Text: text})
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
	records := splitter{from: r.decoder.stream(s.Reader), terminator: terminator, limit: r.limit}
	for {
		record, err := records.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errTooLong):
			return r.tooLong(records.place(s.name), "check the --format")
		case err != nil:
			return fmt.Errorf("%s: %w", records.place(s.name), err)
		case terminator == '\n' && !r.decoder.none:
			record = bytes.TrimSuffix(record, []byte("\r"))
		}
		if err := r.emit(Document{Name: strconv.Itoa(r.Documents + 1), Text: record}); err != nil {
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

func (s *splitter) place(name string) string { return fmt.Sprintf("%s:%d", name, s.number) }

// next returns a record without its terminator, valid until the next call, or io.EOF.
func (s *splitter) next() ([]byte, error) {
	s.number++
	for s.long = s.long[:0]; ; {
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
