// Package spool keeps what a job has written for its next pass: in memory while that lasts, and then on disk.
package spool

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// A Space is the memory and the folder that some spools share.
type Space struct {
	Dir string // "" is the system's folder for temporary files.
	// Prefix, if not empty, starts the names of files that stay, for other processes to read. Nothing is in memory
	// then.
	Prefix string

	free atomic.Int64
	mu   sync.Mutex
	open []*Spool
}

// Allow lets the spools keep some more bytes in memory.
func (s *Space) Allow(bytes int64) { s.free.Add(bytes) }

// New returns an empty spool.
func (s *Space) New(name string) *Spool {
	spool := &Spool{space: s}
	if s.Prefix != "" {
		spool.Path = filepath.Join(s.Dir, s.Prefix+name)
	}
	return s.Adopt(spool)
}

// Adopt takes in a spool that another process has written, to close it in the end.
func (s *Space) Adopt(spool *Spool) *Spool {
	s.mu.Lock()
	defer s.mu.Unlock()
	spool.space, s.open = s, append(s.open, spool)
	return spool
}

// Close releases all spools, and removes their temporary files.
func (s *Space) Close() {
	for _, spool := range s.open {
		spool.Release()
	}
}

// A Spool is written from its start, by one goroutine at a time, and then read anywhere by many. Its exported fields
// are all that another process needs of it.
type Spool struct {
	Path string // if its file stays
	Size int64

	space  *Space
	chunks [][]byte // its first bytes
	writer *bufio.Writer
	file   *os.File
	opened sync.Once
	err    error
}

const chunkBytes = 1 << 20

// Write appends.
func (s *Spool) Write(data []byte) (n int, err error) {
	for n < len(data) && s.file == nil {
		if s.Size == int64(len(s.chunks))*chunkBytes && !s.grow() {
			break
		}
		copied := copy(s.chunks[len(s.chunks)-1][s.Size%chunkBytes:], data[n:])
		n, s.Size = n+copied, s.Size+int64(copied)
	}
	if n < len(data) && s.err == nil {
		_, s.err = s.writer.Write(data[n:])
		s.Size += int64(len(data) - n)
	}
	return len(data), s.failure()
}

// grow takes one more chunk of memory, or else opens the file.
func (s *Spool) grow() bool {
	if s.Path == "" {
		if s.space.free.Add(-chunkBytes) >= 0 {
			s.chunks = append(s.chunks, make([]byte, chunkBytes))
			return true
		}
		s.space.free.Add(chunkBytes)
	}
	s.opened.Do(func() {
		if s.Path != "" {
			s.file, s.err = os.Create(s.Path)
		} else if s.file, s.err = os.CreateTemp(s.space.Dir, "docfreq-*"+safefile.PartialSuffix); s.err == nil {
			os.Remove(s.file.Name()) // Where an open file can be removed, not even a kill leaves it behind.
		}
		s.writer = bufio.NewWriterSize(s.file, chunkBytes/4)
	})
	return false
}

// Flush ends the writing.
func (s *Spool) Flush() error {
	if s.writer != nil && s.err == nil {
		s.err = s.writer.Flush()
	}
	if s.writer != nil && s.err == nil && s.Path != "" {
		s.err = s.file.Sync()
	}
	return s.failure()
}

func (s *Spool) failure() error {
	if s.err == nil {
		return nil
	}
	return s.explain(s.err)
}

func (s *Spool) explain(err error) error {
	return option.Errorf("%s: cannot use a temporary file there: %w; free some space, or choose another {work-dir}",
		cmp.Or(s.space.Dir, os.TempDir()), fserr.Cause(err))
}

// View returns some bytes. They are the spool's own memory where possible, and else read into buffer.
func (s *Spool) View(offset int64, size int, buffer *[]byte) ([]byte, error) {
	if chunk, at := offset/chunkBytes, int(offset%chunkBytes); chunk < int64(len(s.chunks)) && at+size <= chunkBytes {
		return s.chunks[chunk][at : at+size], nil
	}
	*buffer = slices.Grow((*buffer)[:0], size)[:size]
	_, err := s.ReadAt(*buffer, offset)
	return *buffer, err
}

// ReadAt reads bytes that must all have been written.
func (s *Spool) ReadAt(to []byte, offset int64) (n int, err error) {
	inMemory := int64(len(s.chunks)) * chunkBytes
	for n < len(to) && offset < inMemory {
		copied := copy(to[n:], s.chunks[offset/chunkBytes][offset%chunkBytes:])
		n, offset = n+copied, offset+int64(copied)
	}
	if n == len(to) {
		return n, nil
	}
	s.opened.Do(func() { s.file, s.err = os.Open(s.Path) })
	if s.err != nil {
		return n, s.failure()
	}
	if _, err := s.file.ReadAt(to[n:], offset-inMemory); err != nil {
		return n, s.explain(err)
	}
	return len(to), nil
}

// Reader returns the bytes [from, to) as a stream.
func (s *Spool) Reader(from, to int64) *bufio.Reader {
	return bufio.NewReaderSize(io.NewSectionReader(s, from, to-from), int(min(to-from, 1<<16)))
}

// Release gives back the memory and the file. The spool cannot be read after that.
func (s *Spool) Release() {
	s.space.Allow(int64(len(s.chunks)) * chunkBytes)
	s.chunks = nil
	if s.file != nil {
		s.file.Close()
		if s.Path == "" {
			os.Remove(s.file.Name())
		}
		s.file = nil
	}
}
