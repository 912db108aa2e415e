package format

import (
	"bytes"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// What a byte in a line of sequence is.
const (
	foreign = iota
	residue
	blank
)

var sequenceBytes = func() (kinds [256]byte) {
	for _, b := range []byte("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz*-.?~") {
		kinds[b] = residue
	}
	kinds[' '], kinds['\t'] = blank, blank
	return kinds
}()

// contigs are the finished records of a document that is a whole file, or all files of a sample.
type contigs struct {
	names []string
	ends  []int // in the Reader's text
}

func (r *Parser) startContigs() {
	r.text, r.origins = r.text[:0], r.origins[:0]
	r.contigs = contigs{r.contigs.names[:0], r.contigs.ends[:0]}
}

// EmitContigs passes on the sequences since StartFile as one document.
func (r *Parser) EmitContigs(name, path string) error {
	r.parts = r.parts[:0]
	start := 0
	for i, end := range r.contigs.ends {
		r.parts = append(r.parts, Part{r.contigs.names[i], r.text[start:end]})
		start = end
	}
	if len(r.parts) == 0 {
		r.parts = append(r.parts, Part{})
	}
	record := Record{File: r.record.File, End: r.record.End, Whole: true}
	return r.Emit(Document{Name: name, File: path, Parts: r.parts, Sequence: true, Record: record, Origins: r.origins})
}

// sequences gathers the records of one file of sequences.
type sequences struct {
	*Parser
	source *Source
	open   bool // whether a record has begun
	bad    bool // whether it is being skipped
	number int
	name   string
	start  int    // of its sequence in text
	span   Record // from its header through its latest line
}

func (r *Parser) newSequences(s *Source) *sequences {
	if s.Sample == "" {
		r.startContigs()
	}
	return &sequences{Parser: r, source: s, start: len(r.text)}
}

// begin starts a record. Its name is the header's first word.
func (q *sequences) begin(header []byte, line int) error {
	if err := q.end(); err != nil {
		return err
	}
	header = bytes.TrimSpace(header)
	if bytes.IndexByte(header, '\r') >= 0 {
		return q.source.FailureAt(line, ErrReturn)
	}
	if cut := bytes.IndexAny(header, " \t"); cut >= 0 {
		header = header[:cut]
	}
	q.number++
	q.span = q.record
	q.span.Number = q.number
	q.open, q.bad, q.start = true, false, len(q.text)
	q.name = q.source.recordName(header, q.number)
	return nil
}

// fail gives up on the record, once. A line outside any record is skipped by itself.
func (q *sequences) fail(line int, err error) error {
	if !q.bad {
		q.bad = true
		if err := q.Tolerate(q.source.FailureAt(line, err), note.BadRecord); err != nil {
			return err
		}
	}
	if q.open || q.Tracer == nil {
		return nil
	}
	return q.Tracer.Skip(q.record)
}

func (q *sequences) extend(letters []byte, line int) error {
	if len(q.text)+len(letters) > q.Limit {
		return q.source.FailureAt(line, q.tooLong())
	}
	if q.Sniffing && len(q.text) >= StartBytes {
		return q.Emit(Document{Parts: []Part{{Text: q.text}}, Sequence: true})
	}
	q.text = Grow(q.text, len(letters), q.Limit)
	kinds := byte(residue)
	for _, b := range letters {
		kinds &= sequenceBytes[b]
	}
	if kinds == residue {
		q.text = append(q.text, letters...)
		return nil
	}
	for i, b := range letters {
		switch sequenceBytes[b] {
		case foreign:
			const message = "%q in column %d cannot be part of a sequence; mend the line, or check the %s"
			return q.fail(line, option.Errorf(message, letters[i:i+1], i+1, q.Fields.formatOption))
		case residue:
			q.text = append(q.text, b)
		}
	}
	return nil
}

func (q *sequences) end() error {
	if !q.open {
		return nil
	}
	q.open = false
	d := Document{Name: q.name, File: q.source.Path, Sequence: true, Record: q.span}
	if q.bad {
		q.text, q.BadReads = q.text[:q.start], append(q.BadReads, d)
		if q.Tracer != nil {
			return q.Tracer.Skip(q.span)
		}
		return nil
	}
	q.addOrigin(Origin{Start: q.span.Start, End: q.span.End})
	if q.isOneDocument(q.source) {
		q.contigs.names = append(q.contigs.names, q.name)
		q.contigs.ends = append(q.contigs.ends, len(q.text))
		return nil
	}
	q.parts = append(q.parts[:0], Part{Text: q.text})
	d.Parts, d.Origins = q.parts, q.origins
	q.text, q.origins = q.text[:0], q.origins[:0]
	return q.Emit(d)
}

// finish ends a file. A sample's document is emitted after its last file.
func (q *sequences) finish() error {
	if err := q.end(); err != nil || !q.PerFile || q.source.Sample != "" {
		return err
	}
	return q.EmitContigs(q.source.Path, q.source.Path)
}

// eachLine passes on the file's lines without white space at their ends. A line that does not open a
// record is taken to belong to the one before it.
func (q *sequences) eachLine(opens func(line []byte) bool, use func(line []byte, number int) error) error {
	return q.eachRecord(q.source, '\n', func(line []byte, number int) error {
		line = TrimLine(line)
		if !opens(line) {
			q.span.End = q.record.End
		}
		return use(line, number)
	})
}

// TrimLine returns a line without a byte-order mark before it, and without white space after it.
func TrimLine(line []byte) []byte {
	line = bytes.TrimPrefix(line, []byte(decode.UTF8Mark))
	for len(line) > 0 && isSpace(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	return line
}
