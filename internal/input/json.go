package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
)

// jsonRecords turns the records of one file into documents. The first record that has a text
// field settles which it is, so that one file never mixes two.
type jsonRecords struct {
	*Reader
	source    *source
	parser    jsonParser
	textField string
	nameField string
	number    int
	unquoted  []byte
}

// readJSON reads JSON Lines, an array of records, or records printed over several lines,
// whatever the file is called: C4's ".json" files hold lines.
func (r *Reader) readJSON(s *source) error {
	records := &jsonRecords{Reader: r, source: s}
	start, _ := s.Peek(startBytes) // An error comes again at the next read.
	first, _, _ := bytes.Cut(bytes.TrimLeft(start, whiteSpace), []byte("\n"))
	first = bytes.TrimSpace(first)
	// Going by lines lets a bad record be skipped, so it is taken wherever the first line is a record.
	saidLines := strings.EqualFold(r.options.Format, "jsonl") || ending(s.path) == ".jsonl"
	spread := string(first) == "{" || !saidLines && len(first) < startBytes/2 && !bytes.HasSuffix(first, []byte("}"))
	if bytes.HasPrefix(first, []byte("[")) || spread {
		return records.readValues()
	}
	return r.eachLine(s, func(line []byte, number int) error {
		// Files that were joined keep their byte-order marks.
		line = bytes.TrimPrefix(line, []byte(utf8Mark))
		if len(bytes.TrimLeft(line, whiteSpace)) == 0 {
			return nil
		}
		return records.add(line, number)
	})
}

func (j *jsonRecords) add(record []byte, line int) error {
	j.number++
	text, name, err := j.split(record)
	switch {
	case err != nil:
		return j.tolerate(j.source.failureAt(line, err), badRecord)
	case isNull(text):
		j.note(nullText, fmt.Sprintf("%s:%d", j.source.path, line))
		return nil
	case isNull(name):
		name = nil
	case len(name) > 0 && name[0] == '"':
		name = appendUnquoted(nil, name[1:len(name)-1])
	}
	text = text[1 : len(text)-1]
	if bytes.IndexByte(text, '\\') >= 0 {
		j.unquoted = appendUnquoted(grow(j.unquoted[:0], len(text), j.limit), text)
		text = j.unquoted
	}
	return j.emitText(j.source, line, j.source.recordName(name, j.number), text)
}

// isNull includes NaN, which is how pandas writes a missing text.
func isNull(value []byte) bool { return string(value) == "null" || string(value) == "NaN" }

// split returns the record's text and name as written. A record that is a string is its own text.
func (j *jsonRecords) split(record []byte) (text, name []byte, err error) {
	if err := j.parser.parse(record); err != nil {
		return nil, nil, err
	}
	record = bytes.Trim(record, whiteSpace)
	if record[0] == '"' || isNull(record) {
		return record, nil, nil
	} else if record[0] != '{' {
		return nil, nil, fmt.Errorf("the record is %s, not an object; check the --format", kindOf(record))
	}
	if j.textField == "" {
		names := j.parser.names()
		text, name, err := j.pickFields(names)
		if err != nil {
			return nil, nil, err
		}
		j.textField, j.nameField = names[text], nameFields[0]
		if name >= 0 {
			j.nameField = names[name]
		}
	}
	text = j.parser.field(j.textField)
	if text == nil {
		return nil, nil, missingField(j.textField, j.parser.names(), "--text")
	}
	if text[0] != '"' && !isNull(text) {
		return nil, nil, notText(j.textField, kindOf(text))
	}
	return text, j.parser.field(j.nameField), nil
}

func kindOf(value []byte) string {
	return cmp.Or(map[byte]string{
		'{': "an object", '[': "an array", 't': "a boolean", 'f': "a boolean",
	}[value[0]], "a number")
}

// readValues reads records one after another, and takes the elements of an array as records.
func (j *jsonRecords) readValues() error {
	values := valueSplitter{from: j.source.Reader, limit: j.limit, line: 1}
	for {
		record, line, err := values.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errTooLong):
			return j.source.failureAt(line, j.tooLong())
		case err != nil:
			return j.source.failureAt(values.line, err)
		}
		if err := j.add(record, line); err != nil {
			return err
		}
	}
}

// A valueSplitter finds where each record ends, by quotes and brackets alone.
type valueSplitter struct {
	from    *bufio.Reader
	limit   int
	line    int
	inArray bool
	last    byte // the last of '[', ',' and ']' between records, or 0 after a record
	record  []byte
}

var errArray = errors.New("the JSON array lacks a comma or has one too many; mend it, or check the --format")

func (v *valueSplitter) next() (record []byte, line int, err error) {
	for {
		b, err := v.from.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && v.inArray:
			return nil, v.line, errors.New("the JSON array is cut off before its closing bracket; " +
				"mend it, or download the file again")
		case err != nil:
			return nil, v.line, err
		case b == '\n':
			v.line++
		case isSpace(b):
		case b == '[' && !v.inArray:
			v.inArray, v.last = true, b
		case v.inArray && (b == ',' && v.last == 0 || b == ']' && v.last != ','):
			v.inArray, v.last = b == ',', b
		case v.inArray && (v.last == 0 || b == ',' || b == ']'):
			return nil, v.line, errArray
		default:
			line, v.last = v.line, 0
			err = cmp.Or(v.from.UnreadByte(), v.value())
			v.line += bytes.Count(v.record, []byte("\n"))
			return v.record, line, err
		}
	}
}

// value copies one value. If the file ends inside it, the parser will say so.
func (v *valueSplitter) value() error {
	v.record = v.record[:0]
	depth, quoted, escaped := 0, false, false
	for {
		if _, err := v.from.Peek(1); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		data, _ := v.from.Peek(v.from.Buffered())
		end, done := 0, false
		for ; end < len(data) && !done; end++ {
			switch b := data[end]; {
			case quoted:
				quoted, escaped = escaped || b != '"', !escaped && b == '\\'
				done = !quoted && depth == 0
			case b == '"':
				quoted = true
			case b == '{' || b == '[':
				depth++
				done = depth > MaxNesting+1
			case depth == 0 && len(v.record)+end > 0 && (isSpace(b) || b == ',' || b == ']'):
				end, done = end-1, true
			case b == '}' || b == ']':
				depth--
				done = depth <= 0
			}
		}
		if len(v.record)+end > v.limit {
			return errTooLong
		}
		v.record = append(grow(v.record, end, v.limit), data[:end]...)
		if _, err := v.from.Discard(end); done || err != nil {
			return err
		}
	}
}
