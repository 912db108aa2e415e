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
	Format           string   // "" tells from each file
	Encoding         string   // "" is UTF-8, or what a byte-order mark says
	Text, Labels     []string // fields of a record
	Name             string   // likewise
	Include, Exclude []string
	VCS              bool // read version-control folders too
	Follow           bool // symbolic links
	NoUnpack         bool
	NoQuotes         bool
	PerFile          bool
	FileList         string
	SkipBad          bool
	GitIgnore        bool
	// PreferRecords reads a folder that is mostly of files of records as those records, where no format is named.
	PreferRecords bool
	// KeepGoing notes a file of a folder that cannot be read among the Failures, and reads the rest.
	KeepGoing   bool
	MaxDocument int64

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
	Parts    []Part
	Labels   []string // a value for each of Options.Labels
	Sequence bool     // from a format of sequences
	Record   Record
}

// A Part is a piece of a document that no match runs out of: a contig, a field, or a list's item.
type Part struct {
	Name string
	Text []byte
}

// A Reader reads a list of files.
type Reader struct {
	foundRecords bool // PreferRecords has applied.
	Summary
	// FirstNumber names the first document, in the formats that number theirs.
	FirstNumber int

	options  Options
	format   *format // nil to tell from each file
	fields   *fieldRules
	patterns *PatternReader // nil unless the files hold patterns
	files    []file
	folders  []string // those that were named, or reached by a link
	decoder  decoder
	limit    int
	ctx      context.Context
	use      func(Document) error
	sequence bool // whether the documents so far are sequences
	crew     crew // nil unless several workers read together
	sniffing bool
	workspace
}

// A workspace is the memory that a Reader uses again for each file.
type workspace struct {
	buffers []*bufio.Reader
	zstd    zstdDecoder
	text    []byte // the document being put together
	parts   []Part
	labels  []string
	contigs contigs
	record  Record // of the document being put together
}

// Open checks the options and lists the files under paths, so that most mistakes show before
// any long work.
func Open(ctx context.Context, paths []string, options Options) (r *Reader, err error) {
	r = &Reader{FirstNumber: 1, ctx: ctx, options: options, fields: &documentFields}
	r.limit = int(min(cmp.Or(options.MaxDocument, DefaultMaxDocument), largestDocument))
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
	if err := CheckGlobs(slices.Concat(options.Include, options.Exclude)); err != nil {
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
	defer r.release()
	if err := r.readFiles(r.files); err != nil {
		return err
	}
	return r.checkSomethingWasRead()
}

func (r *Reader) release() {
	r.zstd.close()
	r.workspace = workspace{}
}

func (r *Reader) readFiles(files []file) error {
	for i, f := range files {
		if err := r.afterFile(&files[i], r.readEntry(f)); err != nil {
			return err
		}
	}
	return nil
}

// afterFile returns nil if reading may go on after a file's error.
func (r *Reader) afterFile(f *file, err error) error {
	err = r.tolerate(err, badFile)
	switch {
	case !f.named && r.noteFailure(err):
		return nil
	case errors.As(err, new(badInput)) && r.patterns == nil:
		return fmt.Errorf("%w (--skip-bad goes on without it)", err)
	}
	return err
}

// noteFailure reports whether reading may go on after an error in a walk.
func (r *Reader) noteFailure(err error) bool {
	if !r.options.KeepGoing || !errors.As(err, new(badInput)) {
		return false
	}
	r.Failures = append(r.Failures, err)
	return true
}

// readEntry reads one file, or all files of one sample.
func (r *Reader) readEntry(f file) error {
	r.record = Record{File: f.number, Whole: true}
	if f.id == "" {
		return r.readFile(f)
	}
	r.startContigs()
	for _, one := range append([]file{f}, f.more...) {
		if err := r.readFile(one); err != nil {
			return err
		}
	}
	return r.emitContigs(f.id, f.path)
}

// checkSomethingWasRead refuses input that would give only zeros, for a reason that the user can mend.
func (r *Reader) checkSomethingWasRead() error {
	for _, n := range r.Notes {
		if r.Documents == 0 && (n.Kind == symbolicLink || n.Kind == sideFile) {
			return fmt.Errorf("there is nothing to read: %s", n)
		}
	}
	return nil
}

// readsRecords reports whether the options ask for more than one document for each file found.
func (r *Reader) readsRecords() bool {
	if r.format != nil {
		return r.format != filesFormat
	}
	return r.options.PerFile || r.namesFields() || r.foundRecords || r.patterns != nil
}

func (r *Reader) namesFields() bool { return len(r.options.Text)+len(r.options.Labels) > 0 }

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

// emitText passes on a document of one part.
func (r *Reader) emitText(s *source, number int, name string, text []byte) error {
	r.parts = append(r.parts[:0], Part{Text: text})
	return r.emitParts(s, number, name)
}

// emitParts passes on the document in r.parts. Number is its line or record, or 0 for a whole file.
func (r *Reader) emitParts(s *source, number int, name string) error {
	for _, part := range r.parts {
		if r.decoder.none || utf8.Valid(part.Text) {
			continue
		}
		place := s.path
		if number > 0 {
			place += ":" + strconv.Itoa(number)
		}
		r.note(notUTF8, fmt.Sprintf("%s, byte %d", place, firstInvalid(part.Text)))
		break
	}
	return r.emit(Document{Name: name, File: s.path, Parts: r.parts, Labels: r.labels})
}

func (r *Reader) emit(d Document) error {
	if r.Documents > 0 && d.Sequence != r.sequence && r.patterns == nil {
		return errMixed(d.File)
	}
	r.Documents++
	r.sequence = d.Sequence
	for _, part := range d.Parts {
		r.TextBytes += int64(len(part.Text))
	}
	d.Record = r.record
	return r.use(d)
}

func errMixed(path string) error {
	return fmt.Errorf("%s: the input mixes sequences, which are upper-cased, with other text; "+
		"index them apart, or name one --format", path)
}
