package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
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

// sequences gathers the records of one FASTA or FASTQ file.
type sequences struct {
	*Reader
	source *source
	open   bool // whether a record has begun
	bad    bool // whether it is being skipped
	number int
	name   string
	start  int // of its sequence in text
	// The finished records of a file that is one document.
	names []string
	ends  []int
}

func (r *Reader) newSequences(s *source) *sequences {
	r.text = r.text[:0]
	return &sequences{Reader: r, source: s}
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
	q.open = true
	q.bad = false
	q.name = q.source.recordName(header, q.number)
	q.start = len(q.text)
	return nil
}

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
			return q.fail(line, fmt.Errorf("%q in column %d cannot be part of a sequence; "+
				"mend the line, or check the --format", letters[i:i+1], i+1))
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
		q.names = append(q.names, q.name)
		q.ends = append(q.ends, len(q.text))
		q.start = len(q.text)
		return nil
	}
	q.parts = append(q.parts[:0], Part{Text: q.text})
	q.text = q.text[:0]
	return q.emit(Document{Name: q.name, File: q.source.path, Parts: q.parts, Sequence: true})
}

func (q *sequences) finish() error {
	if err := q.end(); err != nil || !q.source.whole(q.Reader) {
		return err
	}
	q.parts = slices.Grow(q.parts[:0], len(q.ends))
	if len(q.ends) == 0 {
		q.parts = append(q.parts, Part{})
	}
	start := 0
	for i, end := range q.ends {
		q.parts = append(q.parts, Part{q.names[i], q.text[start:end]})
		start = end
	}
	return q.emit(Document{
		Name: cmp.Or(q.source.id, q.source.path), File: q.source.path, Parts: q.parts, Sequence: true,
	})
}

func trimLine(line []byte) []byte {
	return bytes.TrimRight(bytes.TrimPrefix(line, []byte(utf8Mark)), whiteSpace)
}

func (r *Reader) readFASTA(s *source) error {
	q := r.newSequences(s)
	err := r.eachLine(s, func(line []byte, number int) error {
		line = trimLine(line)
		switch {
		case len(line) == 0 || line[0] == ';':
			return nil
		case line[0] == '>':
			return q.begin(line[1:], number)
		case !q.open:
			return q.fail(number, errors.New("text comes before the first header, which starts with >; "+
				"add one, or check the --format"))
		}
		return q.extend(line, number)
	})
	if err != nil {
		return err
	}
	return q.finish()
}

// readFASTQ knows the end of a record by the length of its quality, whose lines may start with @ or +.
func (r *Reader) readFASTQ(s *source) error {
	const inHeader, inSequence, inQuality = 0, 1, 2
	q := r.newSequences(s)
	state := inHeader
	owed := 0
	last := 0
	err := r.eachLine(s, func(line []byte, number int) error {
		line, last = trimLine(line), number
		switch {
		case len(line) == 0:
		case state == inHeader && line[0] == '@':
			state, owed = inSequence, 0
			return q.begin(line[1:], number)
		case state == inHeader:
			return q.fail(number, errors.New("a FASTQ record must start with @; mend the line, or check the --format"))
		case state == inSequence && line[0] != '+':
			owed += len(line)
			return q.extend(line, number)
		case state == inSequence:
			state = inQuality
		default:
			owed -= len(line)
		}
		if state != inQuality || owed > 0 {
			return nil
		}
		state = inHeader
		if owed < 0 {
			return q.fail(number, fmt.Errorf("the quality of %s is not as long as its sequence; mend the record",
				q.name))
		}
		return q.end()
	})
	if err == nil && state != inHeader {
		err = q.fail(last, fmt.Errorf("the record %s is cut off; %w", q.name, errStream))
	}
	if err != nil {
		return err
	}
	return q.finish()
}
