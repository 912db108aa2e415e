// Package format reads the documents of an open file. Each format has a file here, and a row in formats.go.
package format

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Options say how to read documents. Package input documents those that are flags.
type Options struct {
	Format       *Format // nil to tell from each file
	Decoder      decode.Decoder
	Fields       *FieldRules
	Text, Labels []string
	Name         string
	NoQuotes     bool
	NoUnpack     bool
	NoBinary     bool
	PerFile      bool
	SkipBad      bool
	OwnFormats   bool
	Limit        int         // of a document's bytes
	RaiseLimit   option.Text // how to raise it, if not by its own option
	// ChecksNulls makes a document of a record whose text is null, from its other strings.
	ChecksNulls bool
	// WholeChats adds a chat's reasoning and tool calls to its parts.
	WholeChats bool
	// KeepsLines gives a document of JSON Lines its Line and its Origins.
	KeepsLines bool
	// Items, if not nil, has each record of JSON, Parquet or Arrow passed on whole, as an item of a test set.
	Items Rank
	// FirstNumber names the first document, in the formats that number theirs.
	FirstNumber int
	// ForPatterns, if not nil, is told each file's format, and returns the one to read it with.
	ForPatterns func(*Source, *Format) *Format
}

// A Parser turns sources into documents.
type Parser struct {
	Options
	note.Summary
	Ctx    context.Context
	Use    func(Document) error
	Crew   Crew   // nil unless several workers read together
	Tracer Tracer // nil unless the file is being written again
	// OnRead, if not nil, is told of the bytes that come in, before they take memory.
	OnRead   func(bytes int)
	Sniffing bool // Only the first letters of sequences are wanted.
	Sequence bool // whether the documents so far are sequences
	// BadReads are the sequences that were skipped, whose mates may have to go too.
	BadReads []Document

	workspace
}

// A Crew lets a parser hand work to others.
type Crew interface {
	// Share runs a task here or on a helper. Its documents come after all those emitted so far.
	Share(task func(*Parser) error) error
}

// A workspace is the memory that a Parser uses again for each file.
type workspace struct {
	buffers []*bufio.Reader
	contigs contigs
	// These are of the document being put together.
	text          []byte
	parts         []Part
	origins       []Origin
	labels        []string
	record        Record
	isIndivisible bool
	borders       []int64
	jsonLine      Line
}

// ErrSniffed ends a look at the start of the input.
var ErrSniffed = errors.New("enough has been read")

// Fresh returns a parser with the same options, and with memory and a summary of its own.
func (r *Parser) Fresh() Parser { return Parser{Options: r.Options, Ctx: r.Ctx} }

// Release frees the memory that reading has taken.
func (r *Parser) Release() { r.workspace = workspace{} }

// StartFile begins the file with a number among the input's.
func (r *Parser) StartFile(number int) {
	r.record, r.origins, r.borders = Record{File: number, Whole: true}, r.origins[:0], nil
	r.startContigs()
}

// ReadsRecords reports whether the options ask for more than one document for each file found.
func (o *Options) ReadsRecords() bool {
	if o.Format != nil {
		return o.Format != Files
	}
	return o.PerFile || o.NamesFields() || o.ForPatterns != nil
}

// NamesFields reports whether the options name a field of the text, or a label.
func (o *Options) NamesFields() bool { return len(o.Text)+len(o.Labels) > 0 }

// Tolerate turns bad input into a note, if the options allow that.
func (r *Parser) Tolerate(err error, kind note.Kind) error {
	if err != nil && r.Ctx.Err() != nil {
		return r.Ctx.Err()
	}
	if err != nil && r.SkipBad && note.IsBad(err) {
		r.Note(kind, err.Error())
		if r.Tracer != nil {
			r.Failures = append(r.Failures, err) // A copy names all that it lacks.
		}
		return nil
	}
	return err
}

// skipRecord goes on without the record at hand, if the options allow that.
func (r *Parser) skipRecord(fault error) error {
	if err := r.Tolerate(fault, note.BadRecord); err != nil || fault == nil || r.Tracer == nil {
		return err
	}
	return r.Tracer.Skip(r.record)
}

func (r *Parser) tooLong() error {
	return option.Errorf("a document or record is over the limit of %d bytes; check the {format}, or %s",
		r.Limit, cmp.Or(r.RaiseLimit, "raise {max-document} to at most 2GiB"))
}

// addOrigin notes what the next part was read from.
func (r *Parser) addOrigin(origin Origin) {
	if r.Tracer != nil || r.KeepsLines {
		r.origins = append(r.origins, origin)
	}
}

// emitText passes on a document of one part, which was read from some bytes of the file.
func (r *Parser) emitText(s *Source, number int, name string, text []byte, from Origin) error {
	r.parts, r.origins = append(r.parts[:0], Part{Text: text}), r.origins[:0]
	r.addOrigin(from)
	return r.emitParts(s, number, name)
}

// emitParts passes on the document in r.parts. Number is its line or record, or 0 for a whole file.
func (r *Parser) emitParts(s *Source, number int, name string) error {
	for _, part := range r.parts {
		if r.Decoder.None || utf8.Valid(part.Text) {
			continue
		}
		place := s.Path
		if number > 0 {
			place += ":" + strconv.Itoa(number)
		}
		r.Note(note.NotUTF8, fmt.Sprintf("%s, byte %d", place, decode.FirstInvalid(part.Text)))
		break
	}
	d := Document{
		Name: name, File: s.Path, Parts: r.parts, Labels: r.labels, Record: r.record, Origins: r.origins,
		IsIndivisible: r.isIndivisible, Line: r.jsonLine, Borders: r.borders,
	}
	r.isIndivisible = false
	return r.Emit(d)
}

// Emit counts a document, and passes it on.
func (r *Parser) Emit(d Document) error {
	if r.Documents > 0 && d.Sequence != r.Sequence && r.ForPatterns == nil {
		return ErrMixed(d.File)
	}
	r.Documents++
	r.Sequence = d.Sequence
	for _, part := range d.Parts {
		r.TextBytes += int64(len(part.Text))
	}
	return r.Use(d)
}

// ErrMixed refuses a file that does not go with those before it.
func ErrMixed(path string) error {
	return option.Errorf("%s: the input mixes sequences, which are upper-cased, with other text; "+
		"index them apart, or name one {format}", path)
}
