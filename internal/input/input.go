// Package input turns files into named documents, and pattern files into patterns.
//
// A file passes through stages, each a package below this one: walk lists it, unpack takes off its compression,
// decode turns it into UTF-8, and format reads its documents, with columnar for Parquet and Arrow. Package rewrite
// writes it again. This package joins the stages, and reads archives as folders.
package input

import (
	"cmp"
	"context"
	"io"
	"math"
	"os"
	"runtime"
	"slices"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/unpack"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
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
	NoBinary         bool
	NoQuotes         bool
	PerFile          bool
	FileList         string
	SkipBad          bool
	GitIgnore        bool
	// OwnFormats reads each file of a folder in its own format, where none is named.
	OwnFormats bool
	// ForSequences then takes a folder for one of sequences as soon as it holds any.
	ForSequences bool
	// ChecksNulls and WholeChats read more of a record, as package format says.
	ChecksNulls, WholeChats bool
	// KeepGoing notes a file of a folder that cannot be read among the Failures, and reads the rest.
	KeepGoing bool
	// MayEstimate leaves most of a large folder's files without their sizes, until they are opened. Where each file is
	// one document, the walk then goes on while they are read, so the context must end with the reader's use.
	MayEstimate bool
	MaxDocument int64
	RaiseLimit  option.Text // how to raise MaxDocument, if not by its own option
	Dir         string      // where relative paths start, if not in the working folder
	Output      string      // a folder to leave out: the index being written
	Stdin       io.Reader
	// IsIndex, if not nil, picks out other folders to leave out.
	IsIndex func(dir string, entries []os.DirEntry) bool
}

// A Document is what a Reader gives.
type Document = format.Document

// A Part is a piece of one.
type Part = format.Part

// A Record says where it lies.
type Record = format.Record

// A Note counts what was left out.
type Note = note.Note

// A Reader reads a list of files.
type Reader struct {
	format.Parser
	// MaxBacklog, if above 0, is the bytes of Sized batches that may wait in ReadParallel.
	MaxBacklog int
	// MaxWorkers, if above 0, bounds those that read or write together.
	MaxWorkers int
	// LargeBytes, if above 0, is the size from which ReadParallel holds only one document at a time.
	LargeBytes int

	options   Options
	base      walk.Base
	filter    walk.Filter
	patterns  *PatternReader // nil unless the files hold patterns
	files     []File
	sideFiles []walk.File // those that were left out, as they hold no records
	folders   []string    // those that were named, or reached by a link
	unpackers [MaxLayers]unpack.Unpacker
	opening   *opening

	ahead        *walkAhead // nil if all files were listed before Open returned
	hasWalkNotes bool
}

// Open checks the options and lists the files under paths, so that most mistakes show before any long work.
func Open(ctx context.Context, paths []string, o Options) (r *Reader, err error) {
	r = &Reader{options: o, base: walk.Base(o.Dir)}
	r.filter = walk.Filter{Include: o.Include, Exclude: o.Exclude, VCS: o.VCS}
	r.Ctx = ctx
	r.Options = format.Options{
		Fields: &format.DocumentFields, Text: o.Text, Labels: o.Labels, Name: o.Name, NoQuotes: o.NoQuotes,
		NoUnpack: o.NoUnpack, PerFile: o.PerFile, SkipBad: o.SkipBad, OwnFormats: o.OwnFormats, FirstNumber: 1,
		NoBinary: o.NoBinary, ChecksNulls: o.ChecksNulls, WholeChats: o.WholeChats,
		Limit: int(min(cmp.Or(o.MaxDocument, DefaultMaxDocument), largestDocument)), RaiseLimit: o.RaiseLimit,
	}
	if r.Format, err = format.Named(o.Format); err != nil {
		return nil, err
	}
	if r.Decoder, err = decode.New(o.Encoding); err != nil {
		return nil, err
	}
	if err := walk.CheckGlobs(slices.Concat(o.Include, o.Exclude)); err != nil {
		return nil, err
	}
	if r.mayWalkAhead(paths) {
		r.startWalk(paths)
		return r, nil
	}
	for _, path := range paths {
		if err := r.list(path); err != nil {
			return nil, err
		}
	}
	if o.FileList != "" {
		err = r.readFileList(o.FileList)
	}
	return r, err
}

// Read passes each document to use, in order.
func (r *Reader) Read(use func(Document) error) error {
	r.Use = use
	defer r.Close()
	if err := r.readFiles(); err != nil {
		return err
	}
	return r.endReading()
}

// Workers returns how many may read together.
func (r *Reader) Workers() int { return min(runtime.GOMAXPROCS(0), cmp.Or(r.MaxWorkers, math.MaxInt)) }

// Close frees the memory that reading has taken. Read and ReadParallel do that themselves.
func (r *Reader) Close() {
	for i := range r.unpackers {
		r.unpackers[i].Close()
	}
	r.Release()
}

// Again returns a Reader of the same files, with memory of its own and nothing counted.
func (r *Reader) Again() *Reader {
	again := &Reader{
		Parser: r.Fresh(), options: r.options, base: r.base, filter: r.filter, patterns: r.patterns, files: r.files,
		sideFiles: r.sideFiles, folders: r.folders, ahead: r.ahead,
	}
	again.BytesListed = r.BytesListed
	again.MaxBacklog, again.MaxWorkers, again.LargeBytes = r.MaxBacklog, r.MaxWorkers, r.LargeBytes
	return again
}

func (r *Reader) readFiles() error {
	next := r.nextFiles()
	for files := next(); len(files) > 0; files = next() {
		for i := range files {
			f := &files[i]
			if err := r.afterFile(f, r.readEntry(f)); err != nil {
				return err
			}
		}
	}
	return nil
}

// afterFile returns nil if reading may go on after a file's error.
func (r *Reader) afterFile(f *File, err error) error {
	err = r.Tolerate(err, note.BadFile)
	switch {
	case !f.Named && r.noteFailure(err):
		return nil
	case note.IsBad(err) && r.ForPatterns == nil:
		return option.Errorf("%w ({skip-bad} goes on without it)", err)
	}
	return err
}

// noteFailure reports whether reading may go on after an error in a walk.
func (r *Reader) noteFailure(err error) bool {
	if !r.options.KeepGoing || !note.IsBad(err) {
		return false
	}
	r.Failures = append(r.Failures, err)
	return true
}

// endReading takes in how the walk has ended. It refuses input that would give only zeros, for a reason that the user
// can mend.
func (r *Reader) endReading() error {
	if err := r.EndWalk(); err != nil {
		return err
	}
	for _, n := range r.Notes {
		if r.Documents == 0 && (n.Kind == note.SymbolicLink || n.Kind == note.SideFile) {
			return option.Errorf("there is nothing to read: %s", n)
		}
	}
	return nil
}
