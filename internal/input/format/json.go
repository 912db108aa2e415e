package format

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
)

func looksLikeJSON(start []byte) bool {
	rest, isObject := bytes.CutPrefix(bytes.TrimLeft(bytes.TrimPrefix(start, []byte("[")), whiteSpace), []byte("{"))
	return isObject && bytes.HasPrefix(bytes.TrimLeft(rest, whiteSpace), []byte(`"`))
}

// readJSON reads JSON Lines, an array of records, or records printed over several lines,
// whatever the file is called: C4's ".json" files hold lines.
func (r *Parser) readJSON(s *Source) error {
	records := &jsonRecords{Parser: r, source: s}
	start := s.Start()
	first, _, _ := bytes.Cut(bytes.TrimLeft(start, whiteSpace), []byte("\n"))
	first = bytes.TrimSpace(first)
	// Going by lines lets a bad record be skipped, so it is taken wherever the first line is a record.
	saidLines := r.Format != nil && r.Format.Name == "jsonl" || walk.Ending(s.Path) == ".jsonl"
	spread := string(first) == "{" || !saidLines && len(first) < StartBytes/2 && !bytes.HasSuffix(first, []byte("}"))
	if bytes.HasPrefix(first, []byte("[")) || spread {
		return records.readValues()
	}
	isSettled := func() bool { return records.paths != nil }
	return r.shareRecords(s, '\n', records.addLine, isSettled, func(worker *Parser, before int) recordUser {
		own := &jsonRecords{Parser: worker, source: s, number: before, picked: records.picked, paths: records.paths}
		return own.addLine
	})
}

func (j *jsonRecords) addLine(line []byte, number int) error {
	if isBlank(line) {
		return nil
	}
	start := j.record.Start
	// Files that were joined keep their marks.
	if rest, marked := bytes.CutPrefix(line, []byte(decode.UTF8Mark)); marked {
		line = rest
		start += int64(len(decode.UTF8Mark))
	}
	if j.KeepsLines {
		j.jsonLine = Line{line, start}
		return j.add(jsonValue{line, start}, number)
	}
	return j.addOuter(jsonValue{line, start}, number)
}

// readValues reads records one after another, and takes the elements of an array as records.
func (j *jsonRecords) readValues() error {
	values := valueSplitter{from: j.source.Reader, limit: j.Limit, line: 1}
	for {
		record, line, err := values.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, ErrTooLong):
			return j.source.FailureAt(line, j.tooLong())
		case err != nil:
			return j.source.FailureAt(values.line, err)
		}
		end := j.source.offset()
		previous := j.record
		j.record = Record{File: previous.File, Start: end - int64(len(record)), End: end}
		if values.inArray {
			j.record.joinList(previous, values.opened)
			values.opened = false
		}
		add := j.addOuter
		if values.inArray {
			add = j.add
		}
		if err := add(jsonValue{record, end - int64(len(record))}, line); err != nil {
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
	opened  bool // whether the array has had no record yet
	last    byte // the last of '[', ',' and ']' between records, or 0 after a record
	record  []byte
}

var errArray = option.Errorf("the JSON array lacks a comma or has one too many; mend it, or check the {format}")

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
			v.inArray, v.opened, v.last = true, true, b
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
			return ErrTooLong
		}
		v.record = append(Grow(v.record, end, v.limit), data[:end]...)
		if _, err := v.from.Discard(end); done || err != nil {
			return err
		}
	}
}

func (r *Parser) readWholeJSON(s *Source) error {
	text, origin, err := r.wholeText(s)
	if err != nil {
		return err
	}
	if new(jsonParser).parse(jsonValue{text: text}) == nil { // Then every backslash starts a sound escape.
		text = appendUnquoted(nil, text)
	}
	return r.emitText(s, 0, s.Path, text, origin)
}

// cutJSON takes the same characters out of the inside of a string, and leaves the other escapes as they are.
func cutJSON(_ *Parser, source, text []byte, cuts []Span) ([]byte, error) {
	if len(source) == len(text) { // Every escape is longer than what it stands for.
		return Without(source, cuts), nil
	}
	var scratch []byte
	read, decoded := 0, 0
	advanceTo := func(offset int) int {
		for decoded < offset {
			plain := bytes.IndexByte(source[read:read+offset-decoded], '\\')
			if plain < 0 {
				plain = offset - decoded
			}
			size := plain
			if plain == 0 {
				scratch, size = appendEscape(scratch[:0], source[read:])
				plain = len(scratch)
			}
			read, decoded = read+size, decoded+plain
		}
		return read
	}
	inSource := make([]Span, len(cuts))
	for i, cut := range cuts {
		inSource[i].Start = advanceTo(cut.Start)
		inSource[i].End = advanceTo(cut.End)
	}
	return Without(source, inSource), nil
}
