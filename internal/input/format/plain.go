package format

import (
	"bytes"
	"errors"
	"io"

	"github.com/docfreq/docfreq/internal/input/note"
)

// ErrTooLong is returned by the functions that stop at a limit.
var ErrTooLong = errors.New("the line is too long")

// ErrReturn refuses a carriage return inside a line.
var ErrReturn = errors.New("the line holds a carriage return; end lines with LF or CRLF")

// readWhole makes the file one document.
func (r *Parser) readWhole(s *Source) error {
	text, origin, err := r.wholeText(s)
	if err != nil {
		return err
	}
	if r.NoBinary && bytes.IndexByte(text, 0) >= 0 {
		r.Note(note.Binary, s.Path)
		return nil
	}
	return r.emitText(s, 0, s.Path, text, origin)
}

func (r *Parser) wholeText(s *Source) (text []byte, from Origin, err error) {
	if s.File.Size > int64(r.Limit) {
		return nil, from, s.Failure(r.tooLong())
	}
	data, err := r.readAll(s)
	if err != nil {
		return nil, from, s.Failure(err)
	}
	text, err = r.Decoder.Whole(data)
	if err != nil && !r.Decoder.IsNamed() {
		r.Note(note.FalseUTF16, s.Path)
		text = data
	} else if err != nil {
		return nil, from, s.FailureAt(1+bytes.Count(text, []byte("\n")), err)
	}
	r.record.End = int64(len(data))
	return text, Origin{Start: int64(len(data) - len(text)), End: r.record.End}, nil
}

func cutPlain(_ *Parser, _, text []byte, cuts []Span) ([]byte, error) {
	return Without(text, cuts), nil
}

// Grow makes room for more bytes by doubling, but not past limit. A large buffer goes to the limit at
// once: pages that are never touched cost nothing, and each copy would leave its size in garbage.
func Grow(buffer []byte, more, limit int) []byte {
	const large = 64 << 20
	need := len(buffer) + more
	if need <= cap(buffer) {
		return buffer
	}
	size := min(2*need, limit+1)
	if need > large {
		size = limit + 1
	}
	return append(make([]byte, 0, max(need, size)), buffer...)
}

type returnsAsNewlines struct{ from io.Reader }

func (r returnsAsNewlines) Read(p []byte) (int, error) {
	n, err := r.from.Read(p)
	for i, b := range p[:n] {
		if b == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

func (r *Parser) readAll(s *Source) ([]byte, error) {
	if s.File.Size < bufferBytes { // Most files fit the buffer, and need no copy.
		if data, err := s.Peek(bufferBytes); errors.Is(err, io.EOF) && len(data) <= r.Limit {
			return data, nil
		}
	}
	// The first touch of a buffer is slow, so a small one leaves room for larger files, unless memory is watched.
	size, roomy := int(s.File.Size), 4<<20
	if r.OnRead != nil {
		r.OnRead(size)
		roomy = 0
	}
	r.text = Grow(r.text[:0], size+1, max(size, roomy))
	for {
		r.text = Grow(r.text, 1, r.Limit)
		n, err := s.Read(r.text[len(r.text):cap(r.text)])
		r.text = r.text[:len(r.text)+n]
		switch {
		case len(r.text) > r.Limit:
			return nil, r.tooLong()
		case errors.Is(err, io.EOF):
			return r.text, nil
		case err != nil:
			return nil, err
		}
	}
}
