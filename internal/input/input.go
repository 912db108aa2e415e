// Package input turns files into named documents, and pattern files into patterns.
//
// A file passes through: the walk that lists it, decompression, an archive's members, the
// choice of a format, decoding to UTF-8, and the format's reader.
package input

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

const (
	// DefaultMaxDocument is the most bytes in one document or record, unless Options raise it.
	DefaultMaxDocument = 1 << 30
	// largestDocument is what one shard of an index can hold.
	largestDocument = math.MaxInt32 - 1<<16 - 1
	// Stdin is the path that stands for standard input.
	Stdin = "-"
)

// Options say how to read. Their names are those of the command's flags.
type Options struct {
	Format           string // "" tells from each file
	Encoding         string // "" is UTF-8, or what a byte-order mark says
	Text, Name       string // fields of a record
	Include, Exclude []string
	VCS              bool // read version-control folders too
	NoUnpack         bool
	NoQuotes         bool
	PerFile          bool
	FileList         string
	SkipBad          bool
	MaxDocument      int64

	RaiseLimit string // how to raise MaxDocument, if not by its own flag
	Output     string // a folder to leave out: the index being written
	Stdin      io.Reader
	// IsIndex, if not nil, picks out other folders to leave out.
	IsIndex func(dir string, entries []os.DirEntry) bool
}

// A Document is one unit of counting. It is valid only during the call that gets it.
type Document struct {
	Name     string
	File     string
	Parts    []Part // one, but for a file of sequences taken as a whole
	Sequence bool   // from FASTA or FASTQ
}

// A Part is a piece of a document that no match runs out of.
type Part struct {
	Name string
	Text []byte
}

// A Reader reads a list of files.
type Reader struct {
	Summary
	// FirstNumber names the first document, in the formats that number theirs.
	FirstNumber int

	options Options
	format  *format // nil to tell from each file
	files   []file
	decoder decoder
	limit   int

	ctx      context.Context
	use      func(Document) error
	sequence bool // whether the documents so far are sequences
	buffers  []*bufio.Reader
	zstd     zstdDecoder
	text     []byte // the document being put together
	parts    []Part
}

// Open checks the options and lists the files under paths, so that most mistakes show before
// any long work.
func Open(ctx context.Context, paths []string, options Options) (r *Reader, err error) {
	r = &Reader{FirstNumber: 1, ctx: ctx, options: options, limit: int(cmp.Or(options.MaxDocument, DefaultMaxDocument))}
	r.limit = min(r.limit, largestDocument)
	if options.Format != "" {
		i := slices.IndexFunc(formats, func(f *format) bool { return f.name == strings.ToLower(options.Format) })
		if i < 0 {
			return nil, fmt.Errorf("unknown format %q; choose from %s", options.Format, strings.Join(Formats(), ", "))
		}
		r.format = formats[i]
	}
	if r.decoder, err = newDecoder(options.Encoding); err != nil {
		return nil, err
	}
	if err := checkGlobs(slices.Concat(options.Include, options.Exclude)); err != nil {
		return nil, err
	}
	for _, path := range paths {
		if err := r.list(path); err != nil {
			return nil, err
		}
	}
	if options.FileList != "" {
		err = r.readFileList(options.FileList)
	}
	return r, err
}

// Read passes each document to use, in order.
func (r *Reader) Read(use func(Document) error) error {
	r.use = use
	defer func() {
		r.zstd.close()
		r.text, r.parts, r.buffers = nil, nil, nil
	}()
	for _, f := range r.files {
		if err := r.tolerate(r.readFile(f), badFile); err != nil {
			if errors.As(err, new(badInput)) {
				err = fmt.Errorf("%w (--skip-bad goes on without it)", err)
			}
			return err
		}
	}
	return nil
}

// A source is one open file, or one member of an archive.
type source struct {
	*bufio.Reader
	file
	random io.ReaderAt // the same bytes, if they lie in a plain file
	depth  int         // the layers of compression and archive around it
}

func (r *Reader) readFile(f file) error {
	s := &source{file: f}
	stream := r.options.Stdin
	if f.path == Stdin {
		s.path = "stdin"
	} else {
		opened, err := os.Open(f.path)
		if err != nil {
			return s.failure(err)
		}
		defer opened.Close()
		stream = opened
		if f.size > 0 {
			s.random = opened
		}
	}
	before := r.BytesRead
	s.Reader = r.buffer(0, &meter{r.ctx, stream, &r.BytesRead})
	err := r.readSource(s)
	r.BytesRead = max(r.BytesRead, before+f.size)
	return err
}

const bufferBytes = 1 << 18

// buffer keeps one buffer for each depth, as a folder may have very many small files.
func (r *Reader) buffer(depth int, from io.Reader) *bufio.Reader {
	for len(r.buffers) <= depth {
		r.buffers = append(r.buffers, bufio.NewReaderSize(nil, bufferBytes))
	}
	r.buffers[depth].Reset(&sticky{from: from})
	return r.buffers[depth]
}

// A sticky reader repeats its first error. A bufio.Reader hands one out only once, so without
// this a Peek could swallow it.
type sticky struct {
	from io.Reader
	err  error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.from.Read(p)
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

func (s *source) failure(err error) error {
	return badInput{fmt.Errorf("%s: %w", s.path, fserr.Cause(err))}
}

// failureAt names a line, or in a file without lines a record.
func (s *source) failureAt(number int, err error) error {
	return badInput{fmt.Errorf("%s:%d: %w", s.path, number, fserr.Cause(err))}
}

// tolerate turns bad input into a note, if the options allow that.
func (r *Reader) tolerate(err error, kind NoteKind) error {
	if err != nil && r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	if err != nil && r.options.SkipBad && errors.As(err, new(badInput)) {
		r.note(kind, err.Error())
		return nil
	}
	return err
}

func (r *Reader) tooLong() error {
	return fmt.Errorf("a document or record is over the limit of %d bytes; check the --format, or %s",
		r.limit, cmp.Or(r.options.RaiseLimit, "raise --max-document to at most 2GiB"))
}

// emitText passes on a document of one part. Number is its line or record, or 0 for a whole file.
func (r *Reader) emitText(s *source, number int, name string, text []byte) error {
	if !r.decoder.none && !utf8.Valid(text) {
		place := s.path
		if number > 0 {
			place += ":" + strconv.Itoa(number)
		}
		r.note(notUTF8, fmt.Sprintf("%s, byte %d", place, firstInvalid(text)))
	}
	r.parts = append(r.parts[:0], Part{Text: text})
	return r.emit(Document{Name: name, File: s.path, Parts: r.parts})
}

func (r *Reader) emit(d Document) error {
	if r.Documents > 0 && d.Sequence != r.sequence {
		return fmt.Errorf("%s: the input mixes sequences, which are upper-cased, with other text; "+
			"index them apart, or name one --format", d.File)
	}
	r.Documents, r.sequence = r.Documents+1, d.Sequence
	for _, part := range d.Parts {
		r.TextBytes += int64(len(part.Text))
	}
	return r.use(d)
}
