package copier

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/rewrite"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// An Entry describes a document between the passes of a job, in a spool.
type Entry struct {
	docfreq.Document
	Record    input.Record
	Sizes     []int // of its parts
	Cuts      []docfreq.Span
	IsDropped bool
	Digest    []byte // of its text, if the job needs one
}

// Append appends the entry's bytes.
func (e *Entry) Append(out []byte) []byte {
	put := func(numbers ...int64) {
		for _, number := range numbers {
			out = binary.AppendUvarint(out, uint64(number))
		}
	}
	put(e.Number, int64(e.Record.File), e.Record.Start, int64(e.Record.Number), int64(work.Bit(e.IsDropped)))
	put(int64(len(e.Name)), int64(len(e.Sizes)), int64(len(e.Cuts)), int64(len(e.Digest)))
	for _, size := range e.Sizes {
		put(int64(size))
	}
	for _, cut := range e.Cuts {
		put(int64(cut.Part), int64(cut.Start), int64(cut.End))
	}
	return append(append(out, e.Digest...), e.Name...)
}

// ReadEntry reads what Append has written.
func ReadEntry(from *bufio.Reader) (e Entry, err error) {
	get := func() int {
		number, fault := binary.ReadUvarint(from)
		err = cmp.Or(err, fault)
		return int(number)
	}
	e.Number, e.Record.File, e.Record.Start, e.Record.Number = int64(get()), get(), int64(get()), get()
	e.IsDropped = get() == 1
	nameBytes, parts, cuts, digestBytes := get(), get(), get(), get()
	for err == nil && len(e.Sizes) < parts {
		e.Sizes = append(e.Sizes, get())
	}
	for err == nil && len(e.Cuts) < cuts {
		e.Cuts = append(e.Cuts, docfreq.Span{Part: get(), Start: get(), End: get()})
	}
	var rest []byte
	for err == nil && len(rest) < digestBytes+nameBytes {
		var piece []byte
		piece, err = from.Peek(min(digestBytes+nameBytes-len(rest), from.Size()))
		rest = append(rest, piece...)
		_, _ = from.Discard(len(piece)) // They are in its buffer.
	}
	if err == nil && digestBytes > 0 {
		e.Digest = rest[:digestBytes:digestBytes]
	}
	e.Name = string(rest[min(digestBytes, len(rest)):])
	return e, err
}

// A Log has an entry for each document that changes, where those may be too many for memory.
type Log struct {
	Spool *spool.Spool
	Files map[int][2]int64 // where the entries of each lie

	dropped      int64
	droppedReads []change // whose mates must go too
	buffer       []byte
}

// NewLog returns an empty one.
func NewLog(to *spool.Spool) *Log { return &Log{Spool: to, Files: map[int][2]int64{}} }

// Add logs the change to a document. Documents must come in order.
func (l *Log) Add(e *Entry) error {
	bounds, isKnown := l.Files[e.Record.File]
	if !isKnown {
		bounds[0] = l.Spool.Size
	}
	l.buffer = e.Append(l.buffer[:0])
	_, err := l.Spool.Write(l.buffer)
	l.Files[e.Record.File] = [2]int64{bounds[0], l.Spool.Size}
	l.dropped += int64(work.Bit(e.IsDropped))
	if e.IsDropped && e.Record.Number > 0 {
		l.droppedReads = append(l.droppedReads, change{Name: e.Name, Record: e.Record})
	}
	return err
}

// editor returns what makes the logged changes to a file, after the drops of another editor. Either may be nil.
func (l *Log) editor(f *input.File, first rewrite.Editor) rewrite.Editor {
	if l == nil || l.Files[f.Number][1] == 0 {
		return first
	}
	entries := l.Spool.Reader(l.Files[f.Number][0], l.Files[f.Number][1])
	next, err := ReadEntry(entries)
	return func(d *input.Document) (edit rewrite.Edit, _ error) {
		if first != nil {
			edit, _ = first(d) // It only looks documents up.
		}
		if errors.Is(err, io.EOF) || err == nil && d.Record.Start != next.Record.Start {
			return edit, nil
		} else if err != nil {
			return edit, err
		}
		if !slices.EqualFunc(d.Parts, next.Sizes,
			func(part input.Part, size int) bool { return len(part.Text) == size }) {
			return edit, fmt.Errorf("%s changed while it was being read; run this again when nothing writes to it",
				f.Path)
		}
		edit.Drop, edit.Cuts = edit.Drop || next.IsDropped, make([][]format.Span, len(d.Parts))
		for _, cut := range next.Cuts {
			edit.Cuts[cut.Part] = append(edit.Cuts[cut.Part], format.Span{Start: cut.Start, End: cut.End})
		}
		next, err = ReadEntry(entries)
		return edit, nil
	}
}
