package input

import (
	"bytes"
	"fmt"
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

func (r *Reader) startContigs() {
	r.text = r.text[:0]
	r.contigs = contigs{r.contigs.names[:0], r.contigs.ends[:0]}
}

func (r *Reader) emitContigs(name, path string) error {
	r.parts = r.parts[:0]
	start := 0
	for i, end := range r.contigs.ends {
		r.parts = append(r.parts, Part{r.contigs.names[i], r.text[start:end]})
		start = end
	}
	if len(r.parts) == 0 {
		r.parts = append(r.parts, Part{})
	}
	r.record = Record{File: r.record.File, Whole: true}
	return r.emit(Document{Name: name, File: path, Parts: r.parts, Sequence: true})
}

// sequences gathers the records of one file of sequences.
type sequences struct {
	*Reader
	source *source
	open   bool // whether a record has begun
	bad    bool // whether it is being skipped
	number int
	name   string
	start  int    // of its sequence in text
	span   Record // from its header through its latest line
}

func (r *Reader) newSequences(s *source) *sequences {
	if s.id == "" {
		r.startContigs()
	}
	return &sequences{Reader: r, source: s, start: len(r.text)}
}

// begin starts a record. Its name is the header's first word.
func (q *sequences) begin(header []byte, line int) error {
	if err := q.end(); err != nil {
		return err
	}
	header = bytes.TrimSpace(header)
	if bytes.IndexByte(header, '\r') >= 0 {
		return q.source.failureAt(line, errReturn)
	}
	if cut := bytes.IndexAny(header, " \t"); cut >= 0 {
		header = header[:cut]
	}
	q.number++
	q.span = q.record
	q.open, q.bad, q.start = true, false, len(q.text)
	q.name = q.source.recordName(header, q.number)
	return nil
}

// fail gives up on the record, once.
func (q *sequences) fail(line int, err error) error {
	if q.bad {
		return nil
	}
	q.bad = true
	return q.tolerate(q.source.failureAt(line, err), badRecord)
}

func (q *sequences) extend(letters []byte, line int) error {
	if len(q.text)+len(letters) > q.limit {
		return q.source.failureAt(line, q.tooLong())
	}
	if q.sniffing && len(q.text) >= startBytes {
		return q.emit(Document{Parts: []Part{{Text: q.text}}, Sequence: true})
	}
	q.text = grow(q.text, len(letters), q.limit)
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
			return q.fail(line, fmt.Errorf(message, letters[i:i+1], i+1, q.fields.formatFlag))
		case residue:
			q.text = append(q.text, b)
		}
	}
	return nil
}

func (q *sequences) end() error {
	complete := q.open && !q.bad
	q.open = false
	if !complete {
		q.text = q.text[:min(q.start, len(q.text))]
		return nil
	}
	if q.source.whole(q.Reader) {
		q.contigs.names = append(q.contigs.names, q.name)
		q.contigs.ends = append(q.contigs.ends, len(q.text))
		q.start = len(q.text)
		return nil
	}
	q.parts = append(q.parts[:0], Part{Text: q.text})
	q.text = q.text[:0]
	line := q.record
	q.record = q.span
	defer func() { q.record = line }()
	return q.emit(Document{Name: q.name, File: q.source.path, Parts: q.parts, Sequence: true})
}

// finish ends a file. A sample's document is emitted after its last file.
func (q *sequences) finish() error {
	if err := q.end(); err != nil || !q.options.PerFile || q.source.id != "" {
		return err
	}
	return q.emitContigs(q.source.path, q.source.path)
}

// eachLine passes on the file's lines without white space at their ends. A line that does not open a
// record is taken to belong to the one before it.
func (q *sequences) eachLine(opens func(line []byte) bool, use func(line []byte, number int) error) error {
	return q.eachRecord(q.source, '\n', func(line []byte, number int) error {
		line = trimLine(line)
		if !opens(line) {
			q.span.End = q.record.End
		}
		return use(line, number)
	})
}

func trimLine(line []byte) []byte {
	line = bytes.TrimPrefix(line, []byte(utf8Mark))
	for len(line) > 0 && isSpace(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	return line
}
