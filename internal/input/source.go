package input

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// A source is one open file, or one member of an archive.
type source struct {
	*bufio.Reader
	file
	random io.ReaderAt // the same bytes, if they lie in a plain file
	depth  int         // the layers of compression and archive around it
	fed    *sticky     // counts what has gone into the buffer
	live   *liveReader // not nil if its bytes may be typed one line at a time
}

type openFile interface {
	io.ReadCloser
	io.ReaderAt
}

func (r *Reader) readFile(f file) error {
	s := &source{file: f}
	stream := r.options.Stdin
	switch {
	case f.path == Stdin:
		s.path = "stdin"
	case f.pipe == nil || f.pipe.from == nil:
		opened, err := openListed(f.path, f.size)
		if err != nil {
			return s.failure(err)
		}
		if f.pipe == nil {
			defer opened.Close()
		}
		stream = opened
		if f.size > 0 {
			s.random = opened
		}
	}
	if f.pipe != nil {
		stream = f.pipe.open(stream, r.sniffing)
	}
	if r.patterns != nil && s.random == nil {
		s.live = newLiveReader(stream)
		stream, r.patterns.live = s.live, s
	}
	before := r.BytesRead
	r.feed(s, &meter{r.ctx, stream, &r.BytesRead})
	err := r.readSource(s)
	r.BytesRead = max(r.BytesRead, before+f.size)
	return err
}

const bufferBytes = 1 << 18

// feed gives a source its bytes. It keeps one buffer for each depth, as a folder may have very many small files.
func (r *Reader) feed(s *source, from io.Reader) {
	for len(r.buffers) <= s.depth {
		r.buffers = append(r.buffers, bufio.NewReaderSize(nil, bufferBytes))
	}
	s.fed, s.Reader = &sticky{from: from}, r.buffers[s.depth]
	s.Reset(s.fed)
}

// offset returns how far the source has been read, unless it is being converted from another encoding.
func (s *source) offset() int64 { return s.fed.total - int64(s.Buffered()) }

// A sticky reader repeats its first error. A bufio.Reader hands one out only once, so without
// this a Peek could swallow it.
type sticky struct {
	from  io.Reader
	err   error
	total int64
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.from.Read(p)
		s.total += int64(n)
	}
	return n, s.err
}

// A meter counts the bytes read, and stops when its context ends.
type meter struct {
	ctx   context.Context
	from  io.Reader
	total *int64
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.from.Read(p)
	*m.total += int64(n)
	return n, err
}

// badInput is a fault of a file, which SkipBad passes over, unlike one of the disk or the index.
type badInput struct{ error }

func (b badInput) Unwrap() error { return b.error }

func (f *file) failure(err error) error {
	return badInput{fmt.Errorf("%s: %w", f.path, fserr.Cause(err))}
}

// failureAt names a line, or in a file without lines a record.
func (f *file) failureAt(number int, err error) error {
	return badInput{fmt.Errorf("%s:%d: %w", f.path, number, fserr.Cause(err))}
}
