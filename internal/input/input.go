// Package input turns files into named documents, and pattern files into patterns.
package input

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
)

// MaxDocument is the most bytes in one document or record.
const MaxDocument = suffix.MaxSymbols - 1

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Options say how to read. Their names are those of the command's flags.
type Options struct {
	Format   string // "" tells from each file
	Encoding string // "" is UTF-8, or what a byte-order mark says
	Output   string // a folder to leave out: the index being written
	Stdin    io.Reader
}

// A Document is one unit of counting. Its text is valid only during the call that gets it.
type Document struct {
	Name string
	Text []byte
}

// A Reader reads a list of files.
type Reader struct {
	Summary
	options Options
	files   []file
	decoder decoder
	limit   int // MaxDocument, but for tests

	emit   func(Document) error
	buffer *bufio.Reader
	text   []byte // the document being put together
}

// A format reads the documents of one file.
type format func(r *Reader, s *source) error

var formats = map[string]format{
	"files": (*Reader).readWhole,
	"nul":   func(r *Reader, s *source) error { return r.readRecords(s, 0) },
	"lines": func(r *Reader, s *source) error { return r.readRecords(s, '\n') },
}

// Formats returns the names that Options.Format may have.
func Formats() []string { return slices.Sorted(maps.Keys(formats)) }

// Open checks the options and lists the files under paths, so that most mistakes show before
// any long work.
func Open(ctx context.Context, paths []string, options Options) (*Reader, error) {
	if _, known := formats[options.Format]; !known && options.Format != "" {
		return nil, fmt.Errorf("unknown format %q; choose from %s", options.Format, strings.Join(Formats(), ", "))
	}
	r := &Reader{options: options, limit: MaxDocument}
	var err error
	if r.decoder, err = newDecoder(options.Encoding); err != nil {
		return nil, err
	}
	for _, path := range paths {
		if err := r.list(ctx, path); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Read passes each document to emit, in order.
func (r *Reader) Read(ctx context.Context, emit func(Document) error) error {
	r.buffer = bufio.NewReaderSize(nil, 1<<18)
	r.emit = func(d Document) error {
		r.Documents++
		r.TextBytes += int64(len(d.Text))
		return emit(d)
	}
	defer func() { r.text = nil }()
	for _, f := range r.files {
		if err := r.readFile(ctx, f); err != nil {
			return err
		}
	}
	return nil
}

// A source is one open file.
type source struct {
	name string
	size int64 // 0 if unknown
	*bufio.Reader
}

func (s *source) failure(err error) error { return fmt.Errorf("%s: %w", s.name, store.Cause(err)) }

func (r *Reader) readFile(ctx context.Context, f file) error {
	s := &source{name: f.path, size: f.size, Reader: r.buffer}
	stream := r.options.Stdin
	if f.path == Stdin {
		s.name = "stdin"
	} else {
		opened, err := os.Open(f.path)
		if err != nil {
			return s.failure(err)
		}
		defer opened.Close()
		stream = opened
	}
	s.Reset(&meter{ctx, stream, &r.BytesRead})
	r.Files++
	name := r.options.Format
	if name == "" {
		name = "files"
	}
	return formats[name](r, s)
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
