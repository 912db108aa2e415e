package input

import (
	"bytes"
	"errors"
	"io"
)

// errTooLong is returned by the functions that stop at a Reader's limit.
var errTooLong = errors.New("the line is too long")

var errReturn = errors.New("the line holds a carriage return; end lines with LF or CRLF")

// readWhole makes the file one document.
func (r *Reader) readWhole(s *source) error {
	if s.size > int64(r.limit) {
		return s.failure(r.tooLong())
	}
	data, err := r.readAll(s)
	if err != nil {
		return s.failure(err)
	}
	text, err := r.decoder.whole(data)
	if err != nil && r.decoder.named == nil {
		r.note(falseUTF16, s.path)
		text = data
	} else if err != nil {
		return s.failureAt(1+bytes.Count(text, []byte("\n")), err)
	}
	return r.emitText(s, 0, s.path, text)
}

// grow makes room for more bytes by doubling, but not past limit. A large buffer goes to the limit at
// once: pages that are never touched cost nothing, and each copy would leave its size in garbage.
func grow(buffer []byte, more, limit int) []byte {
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

func (r *Reader) readAll(s *source) ([]byte, error) {
	if s.size < bufferBytes { // Most files fit the buffer, and need no copy.
		if data, err := s.Peek(bufferBytes); errors.Is(err, io.EOF) && len(data) <= r.limit {
			return data, nil
		}
	}
	r.text = grow(r.text[:0], int(s.size)+1, int(s.size))
	for {
		r.text = grow(r.text, 1, r.limit)
		n, err := s.Read(r.text[len(r.text):cap(r.text)])
		r.text = r.text[:len(r.text)+n]
		switch {
		case len(r.text) > r.limit:
			return nil, r.tooLong()
		case errors.Is(err, io.EOF):
			return r.text, nil
		case err != nil:
			return nil, err
		}
	}
}
