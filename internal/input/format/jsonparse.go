package format

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// This parser exists because encoding/json refuses what Python writes (NaN, Infinity), and
// silently replaces lone surrogates and bytes that are not UTF-8.

// MaxNesting is the most levels of objects and arrays in one JSON record.
const MaxNesting = 1000

const whiteSpace = " \t\r\n"

// A jsonValue is as it was written, with its offset in the file.
type jsonValue struct {
	text []byte
	at   int64
}

func (v jsonValue) is(opening byte) bool { return len(v.text) > 0 && v.text[0] == opening }

// A jsonField is a value outside any array, under its dotted path.
type jsonField struct {
	pathEnd int // in jsonParser.paths
	value   jsonValue
}

type jsonParser struct {
	data   []byte
	at     int
	base   int64  // the data's offset in the file
	path   []byte // of the value being parsed
	paths  []byte // of all fields, end to end
	fields []jsonField
	lists  int // how many lists the data lies in
}

// maxPathBytes bounds the memory for the paths of one record, which repeat their parents'.
const maxPathBytes = 64 << 20

// parse checks one value and collects its fields.
func (p *jsonParser) parse(value jsonValue) error {
	p.data, p.base = value.text, value.at
	p.at = 0
	p.path = p.path[:0]
	p.paths = p.paths[:0]
	p.fields = p.fields[:0]
	if err := p.value(0, true); err != nil {
		return err
	}
	p.skipSpace()
	if p.at < len(p.data) {
		return p.expected("the end of the record")
	}
	return nil
}

// A SyntaxError is a fault in JSON, without the advice for a file.
type SyntaxError struct{ Fault string }

func (e *SyntaxError) Error() string { return e.Fault }

func (p *jsonParser) expected(what string) error {
	if p.at >= len(p.data) {
		cutOff := &SyntaxError{"the JSON record is cut off before " + what}
		return fmt.Errorf("%w; mend it, or download the file again", cutOff)
	}
	found := p.data[p.at:min(len(p.data), p.at+48)]
	fault := fmt.Sprintf("bad JSON at byte %d of the record: found %.12q, not %s", p.at+1, found, what)
	return option.Errorf("%w; mend it, or check the {format}", &SyntaxError{fault})
}

func (p *jsonParser) skipSpace() {
	for p.at < len(p.data) && isSpace(p.data[p.at]) {
		p.at++
	}
}

func isSpace(b byte) bool { return b == ' ' || b == '\n' || b == '\r' || b == '\t' }

func (p *jsonParser) take(b byte) bool {
	p.skipSpace()
	if p.at < len(p.data) && p.data[p.at] == b {
		p.at++
		return true
	}
	return false
}

func (p *jsonParser) value(depth int, collect bool) error {
	switch {
	case depth > MaxNesting:
		return fmt.Errorf("the record nests deeper than the limit of %d levels", MaxNesting)
	case p.take('"'):
		return p.stringEnd()
	case p.take('{'):
		return p.list('}', func() error { return p.member(depth, collect) })
	case p.take('['):
		return p.list(']', func() error { return p.value(depth+1, false) })
	}
	end := p.at
	for end < len(p.data) && !isSpace(p.data[end]) && p.data[end] != ',' && p.data[end] != '}' && p.data[end] != ']' {
		end++
	}
	if !isScalar(p.data[p.at:end]) {
		return p.expected("a value")
	}
	p.at = end
	return nil
}

func isScalar(word []byte) bool {
	switch string(word) {
	case "true", "false", "null", "NaN", "Infinity", "-Infinity":
		return true
	}
	if len(bytes.Trim(word, "0123456789+-.eE")) > 0 {
		return false
	}
	_, err := strconv.ParseFloat(string(word), 64)
	return err == nil || errors.Is(err, strconv.ErrRange)
}

func (p *jsonParser) list(end byte, item func() error) error {
	for first := true; !p.take(end); first = false {
		if !first && !p.take(',') {
			return p.expected("a comma or " + string(end))
		}
		if err := item(); err != nil {
			return err
		}
	}
	return nil
}

func (p *jsonParser) member(depth int, collect bool) error {
	if !p.take('"') {
		return p.expected("a field's name in double quotes")
	}
	start, parent := p.at, len(p.path)
	if err := p.stringEnd(); err != nil {
		return err
	}
	key := p.data[start : p.at-1]
	if !p.take(':') {
		return p.expected("a colon")
	}
	if !collect {
		return p.value(depth+1, false)
	}
	if depth > 0 {
		p.path = append(p.path, '.')
	}
	p.path = appendUnquoted(p.path, key)
	p.paths = append(p.paths, p.path...)
	if len(p.paths)+32*len(p.fields) > maxPathBytes {
		return fmt.Errorf("the names of the record's fields take over the limit of %d MiB", maxPathBytes>>20)
	}
	p.skipSpace()
	index, start := len(p.fields), p.at
	p.fields = append(p.fields, jsonField{pathEnd: len(p.paths)})
	err := p.value(depth+1, true)
	p.fields[index].value, p.path = p.since(start), p.path[:parent]
	return err
}

// stringEnd moves past the closing quote, and checks the escapes on its way.
func (p *jsonParser) stringEnd() error {
	quote := -1
	for {
		if quote < p.at {
			quote = bytes.IndexByte(p.data[p.at:], '"')
			if quote < 0 {
				p.at = len(p.data)
				return p.expected("a closing quote")
			}
			quote += p.at
		}
		slash := bytes.IndexByte(p.data[p.at:quote], '\\')
		if slash < 0 {
			p.at = quote + 1
			return nil
		}
		p.at += slash
		if jsonEscapes[p.data[p.at+1]] == 0 && !isHexEscape(p.data[p.at:]) {
			return p.expected("an escape")
		}
		p.at += 2
	}
}

var jsonEscapes = [256]byte{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// hexDigits has the value of each hexadecimal digit, and -1 for any other byte.
var hexDigits = func() (values [256]int8) {
	for b := range values {
		lower, upper := strings.IndexByte("0123456789abcdef", byte(b)), strings.IndexByte("0123456789ABCDEF", byte(b))
		values[b] = int8(max(lower, upper))
	}
	return values
}()

func hexEscape(text []byte) (rune, bool) {
	if len(text) < 6 || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	r := rune(hexDigits[text[2]])<<12 | rune(hexDigits[text[3]])<<8 | rune(hexDigits[text[4]])<<4 |
		rune(hexDigits[text[5]])
	return r, r >= 0
}

// appendUnquoted appends the inside of a checked string.
func appendUnquoted(out, text []byte) []byte {
	for {
		slash := bytes.IndexByte(text, '\\')
		if slash < 0 {
			return append(out, text...)
		}
		var size int
		out, size = appendEscape(append(out, text[:slash]...), text[slash:])
		text = text[slash+size:]
	}
}

// appendEscape appends the character that a text starts with, and returns the length of its escape. A lone
// surrogate keeps its three bytes, as Python's "surrogatepass" writes them.
func appendEscape(out, text []byte) (_ []byte, size int) {
	if text[1] != 'u' {
		return append(out, jsonEscapes[text[1]]), 2
	}
	r, _ := hexEscape(text)
	if !utf16.IsSurrogate(r) {
		return utf8.AppendRune(out, r), 6
	}
	if low, _ := hexEscape(text[6:]); utf16.DecodeRune(r, low) != utf8.RuneError {
		return utf8.AppendRune(out, utf16.DecodeRune(r, low)), 12
	}
	return append(out, 0xed, 0x80|byte(r>>6)&0x3f, 0x80|byte(r)&0x3f), 6
}

func (p *jsonParser) pathOf(i int) []byte {
	if i == 0 {
		return p.paths[:p.fields[0].pathEnd]
	}
	return p.paths[p.fields[i-1].pathEnd:p.fields[i].pathEnd]
}

// namesThroughLists returns the paths of the parsed record's fields, and after them those in the first
// objects of its lists.
func (p *jsonParser) namesThroughLists() (names []string) {
	const mostLists = 4 // levels
	for i := range p.fields {
		names = append(names, string(p.pathOf(i)))
	}
	for i, field := range p.fields {
		for field.value.is('[') && p.lists < mostLists {
			var first jsonValue
			for _, first = range jsonItems(field.value) {
				break
			}
			inner := jsonParser{lists: p.lists + 1}
			if first.is('{') && inner.parse(first) == nil {
				for _, name := range inner.namesThroughLists() {
					names = append(names, names[i]+"."+name)
				}
			}
			field.value = first
		}
	}
	return names
}

// fieldAbove returns the field with the longest path that starts a given one, and the rest of that.
func (p *jsonParser) fieldAbove(path string) (value jsonValue, rest string) {
	for end := len(path); end > 0; end = strings.LastIndexByte(path[:end], '.') {
		if value := p.field(path[:end]); value.text != nil {
			return value, path[min(end+1, len(path)):]
		}
	}
	return jsonValue{}, ""
}

// jsonItems yields the keys and values of a checked object, or the values of a checked array.
func jsonItems(container jsonValue) iter.Seq2[string, jsonValue] {
	return func(yield func(string, jsonValue) bool) {
		p := jsonParser{data: container.text, base: container.at, at: 1}
		for !p.take(']') && !p.take('}') {
			p.take(',')
			key := ""
			if container.is('{') {
				key = string(scalarText(p.skipValue().text))
				p.take(':')
			}
			if !yield(key, p.skipValue()) {
				return
			}
		}
	}
}

func (p *jsonParser) skipValue() jsonValue {
	p.skipSpace()
	start := p.at
	_ = p.value(0, false) // The data has been checked.
	return p.since(start)
}

func (p *jsonParser) since(start int) jsonValue {
	return jsonValue{p.data[start:p.at], p.base + int64(start)}
}

// field returns a field's value as written, or one without text. Of two with one name the last counts, as in Python.
func (p *jsonParser) field(name string) jsonValue {
	for i := len(p.fields) - 1; i >= 0; i-- {
		if string(p.pathOf(i)) == name {
			return p.fields[i].value
		}
	}
	return jsonValue{}
}

func isHexEscape(text []byte) bool {
	_, ok := hexEscape(text)
	return ok
}
