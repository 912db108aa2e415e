package rewrite

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/columnar"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/unpack"
)

// A tracer writes one file again as it is read.
type tracer struct {
	parser *format.Parser
	edit   Editor
	cuts   bool // whether edit may ask for those
	say    func(change string)
	loss   Loss

	format *format.Format
	packer io.WriteCloser
	bytes  splicer
	last   input.Record // the latest that was read whole
	any    bool         // whether there was one

	// These serve Parquet and Arrow, whose rows count from the file's first.
	table columnar.Writer
	edits columnar.Edits
}

func (t *tracer) begin(out io.Writer, u input.Unpacked) (err error) {
	t.format = u.Format
	if u.Format == format.WARC && unpack.HasDictionary(u.Packed) {
		t.say("zstd without the dictionary of the source, which may hold dropped text")
	}
	if t.packer, err = unpack.NewPacker(out, u.Packed, u.Format == format.WARC); err != nil {
		return err
	}
	t.bytes.out = t.packer
	if !t.isTable() {
		u.Tee(&t.bytes.pending)
	}
	return nil
}

func (t *tracer) isTable() bool { return t.format.Cut == nil }

func (t *tracer) use(d input.Document) error {
	edit, err := t.edit(&d)
	t.loss.addText(&d, edit)
	switch {
	case err != nil:
		return err
	case edit.Drop && d.Record.Whole:
		return errNothingLeft
	case edit.Drop:
		return t.Skip(d.Record)
	case t.isTable():
		t.any = true
		for i, cuts := range edit.Cuts {
			if len(cuts) > 0 {
				cell := columnar.Cell{Row: d.Record.Start, Column: d.Origins[i].Column, Item: d.Origins[i].Item}
				t.edits.Texts[cell] = format.Without(d.Parts[i].Text, cuts)
			}
		}
		return nil
	}
	if err := t.cutParts(&d, edit.Cuts); err != nil {
		return fmt.Errorf("%s: %s: %w", d.File, d.Name, err)
	}
	for i := 0; i < len(d.Borders) && t.bytes.offset < d.Borders[i]; i++ { // A cut has joined the segments.
		if err := t.Pass(input.Record{End: d.Borders[i]}); err != nil {
			return err
		}
	}
	return t.Pass(d.Record)
}

// cutParts goes by the order of the file, which need not be that of the parts.
func (t *tracer) cutParts(d *input.Document, cuts [][]format.Span) error {
	var changed []int
	for i := range cuts {
		if len(cuts[i]) > 0 {
			changed = append(changed, i)
		}
	}
	slices.SortFunc(changed, func(a, b int) int { return cmp.Compare(d.Origins[a].Start, d.Origins[b].Start) })
	for _, i := range changed {
		if d.Origins[i].Start < t.bytes.offset { // Two fields that were asked for lead to the same text.
			continue
		}
		if err := t.bytes.copyTo(d.Origins[i].Start); err != nil {
			return err
		}
		kept, err := t.format.Cut(t.parser, t.bytes.takeTo(d.Origins[i].End), d.Parts[i].Text, cuts[i])
		if err != nil {
			return err
		}
		if _, err := t.packer.Write(kept); err != nil {
			return err
		}
	}
	return nil
}

// Skip leaves out a record.
func (t *tracer) Skip(record input.Record) error {
	t.last, t.any = record, true
	t.loss.Records++
	if t.isTable() {
		t.edits.Dropped[record.Start] = true
		return nil
	}
	err := t.bytes.copyTo(record.Start)
	t.bytes.takeTo(record.End)
	t.bytes.dropsComma = t.bytes.dropsComma || record.OpensList
	return err
}

// Pass copies what is left of a record.
func (t *tracer) Pass(record input.Record) error {
	t.last, t.any = record, true
	err := t.bytes.copyTo(record.End)
	if members, hasMembers := t.packer.(unpack.MemberWriter); hasMembers && t.format == format.WARC && err == nil {
		return members.EndMember()
	}
	return err
}

// Table starts the copy of a table. Streams of Arrow may follow one another.
func (t *tracer) Table(table columnar.Table, texts []int) (err error) {
	t.edits = columnar.Edits{Dropped: map[int64]bool{}, Texts: map[columnar.Cell][]byte{}}
	t.table, err = table.NewWriter(t.packer, columnar.Plan{Texts: texts, Cuts: t.cuts, Say: t.say})
	if err != nil {
		t.table = nil
	}
	return err
}

// Group writes the rows that have just been read.
func (t *tracer) Group(group columnar.Group, first int64) error {
	edits := columnar.Edits{Dropped: map[int64]bool{}, Texts: map[columnar.Cell][]byte{}}
	for row := range t.edits.Dropped {
		edits.Dropped[row-first] = true
	}
	for cell, text := range t.edits.Texts {
		cell.Row -= first
		edits.Texts[cell] = text
	}
	clear(t.edits.Dropped)
	clear(t.edits.Texts)
	return t.table.Write(group, edits)
}

// end writes what follows the last record. Of a file that was not read whole, that is only what closes its list.
func (t *tracer) end(isWhole bool) (err error) {
	switch {
	case !isWhole && !t.any:
		return errNothingLeft
	case t.isTable():
		return nil
	case isWhole:
		return t.bytes.copyTo(t.bytes.offset + int64(t.bytes.pending.Len()))
	case t.last.InList:
		_, err = io.WriteString(t.packer, "]\n")
	}
	return err
}

// EndTable writes what still waits, and the footer.
func (t *tracer) EndTable() error {
	table := t.table
	if table == nil {
		return nil
	}
	t.table = nil
	return table.Close()
}

func (t *tracer) close() error {
	if t.packer == nil {
		return nil
	}
	return t.packer.Close()
}

// A splicer copies or leaves out the bytes of a file, from its start on.
type splicer struct {
	out     io.Writer
	pending bytes.Buffer // what the reader has taken from the file, from offset on
	offset  int64
	// The first item of a JSON list has gone, so the comma before the next must go too.
	dropsComma bool
}

// takeTo returns the bytes up to an offset, which are valid until more of the file is read.
func (s *splicer) takeTo(end int64) []byte {
	data := s.pending.Next(int(max(0, end-s.offset)))
	s.offset += int64(len(data))
	return data
}

func (s *splicer) copyTo(end int64) error {
	data := s.takeTo(end)
	if s.dropsComma {
		rest := bytes.TrimLeft(data, " \t\r\n")
		s.dropsComma = len(rest) == 0
		if after, found := bytes.CutPrefix(rest, []byte(",")); found {
			data = after
		}
	}
	_, err := s.out.Write(data)
	return err
}
