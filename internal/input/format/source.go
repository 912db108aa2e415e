package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/fserr"
)

const (
	// StartBytes is how much of a file decides its format.
	StartBytes  = 1 << 16
	bufferBytes = 1 << 18
)

// A Source is one open file, or one member of an archive.
type Source struct {
	*bufio.Reader
	walk.File
	Random io.ReaderAt // the same bytes, if they lie in a plain file
	Depth  int         // the layers of compression and archive around it

	fed  *sticky     // counts what has gone into the buffer
	live *liveReader // not nil if its bytes may be typed one line at a time
}

// Feed gives a source its bytes. It keeps one buffer for each depth, as a folder may have very many small files.
func (r *Parser) Feed(s *Source, from io.Reader) {
	for len(r.buffers) <= s.Depth {
		r.buffers = append(r.buffers, bufio.NewReaderSize(nil, bufferBytes))
	}
	s.fed, s.Reader = &sticky{from: from, onRead: r.OnRead}, r.buffers[s.Depth]
	s.Reset(s.fed)
}

// Tee passes all bytes of a source that has only been peeked at to a buffer too, as they are read.
func (s *Source) Tee(to *bytes.Buffer) {
	ahead, _ := s.Peek(s.Buffered())
	to.Write(ahead)
	s.fed.from = io.TeeReader(s.fed.from, to)
}

// offset returns how far the source has been read, unless it is being converted from another encoding.
func (s *Source) offset() int64 { return s.fed.total - int64(s.Buffered()) }

// A sticky reader repeats its first error. A bufio.Reader hands one out only once, so without
// this a Peek could swallow it.
type sticky struct {
	from   io.Reader
	err    error
	total  int64
	onRead func(bytes int) // may be nil
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.from.Read(p)
		s.total += int64(n)
	}
	if s.onRead != nil {
		s.onRead(n)
	}
	return n, s.err
}

// WithRandomAccess calls use with the source's bytes, from a temporary file if they come as a stream.
func (s *Source) WithRandomAccess(use func(io.ReaderAt, int64) error) error {
	if s.Random != nil {
		return use(s.Random, s.File.Size)
	}
	copied, err := os.CreateTemp("", "docfreq")
	if err != nil {
		return fmt.Errorf("%s: cannot make a temporary copy: %w; set TMPDIR, or unpack the file first",
			s.Path, fserr.Cause(err))
	}
	defer os.Remove(copied.Name())
	defer copied.Close()
	size, err := io.Copy(copied, s.Reader)
	if errors.Is(err, note.ErrStream) {
		return s.Failure(err)
	} else if err != nil {
		return fmt.Errorf("%s: cannot make a temporary copy: %w; set TMPDIR, or unpack the file first",
			s.Path, fserr.Cause(err))
	}
	return use(copied, size)
}
