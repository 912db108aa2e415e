package format

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/note"
)

// A record has more fields than its text. This file names those with much text that are not read, and reads more of
// them for the jobs that must not let a test item through.

// muchBytes is the least that counts as much text: about a sentence.
const muchBytes = 80

// IsMuchText tells a sentence or more from an address, a hash or a picture in base64, which have no spaces.
func IsMuchText(text []byte) bool {
	const leastSpaces, sampleBytes = 8, 4096
	if len(text) < muchBytes {
		return false
	}
	text = text[:min(len(text), sampleBytes)]
	if bytes.IndexByte(text, 0) >= 0 {
		return false
	}
	if bytes.Count(text, []byte(" ")) >= leastSpaces {
		return true
	}
	// Some scripts have no spaces. JSON may write their characters as escapes.
	foreign := len(`\u0000`) * bytes.Count(text, []byte(`\u`))
	for _, b := range text {
		foreign += int(b >> 7)
	}
	return foreign >= len(text)/2
}

// watchesField reports whether much text in a field would be news.
func (r *Parser) watchesField(name string) bool {
	return r.ForPatterns == nil && r.Lacks(note.UnreadField, name)
}

func (r *Parser) noteField(name string, s *Source, number int) {
	r.NoteSubject(note.UnreadField, name, fmt.Sprintf("%s:%d", s.Path, number))
}

// leastStrayBytes is the least that a record without its text must hold to be judged by its other strings.
const leastStrayBytes = 16

// turnLabels are the fields of a chat's turn that hold none of what was said or thought.
var turnLabels = []string{
	"role", "from", "type", "name", "id", "tool_call_id", "tool_use_id", "call_id", "signature", "channel",
	"recipient", "url", "image_url", "media_type", "data",
}

// isLabel reports whether a value only labels a turn. The argument of a tool may have the same key, but has spaces.
func isLabel(key string, value []byte) bool {
	return slices.Contains(turnLabels, key) && bytes.IndexByte(value, ' ') < 0 && !IsMuchText(value)
}

// jsonStrings yields each string that is a value within a checked one, with the latest key before it.
func jsonStrings(value jsonValue) iter.Seq2[[]byte, jsonValue] {
	return func(yield func([]byte, jsonValue) bool) {
		p := jsonParser{data: value.text, base: value.at}
		var key []byte
		for {
			quote := bytes.IndexByte(p.data[p.at:], '"')
			if quote < 0 {
				return
			}
			p.at += quote
			quoted := p.skipValue()
			if p.take(':') {
				key = quoted.text[1 : len(quoted.text)-1]
			} else if !yield(key, quoted) {
				return
			}
		}
	}
}

// watch notes a value that is not read, if it has much text.
func (j *jsonRecords) watch(name string, value jsonValue) {
	if len(value.text) < muchBytes || !j.watchesField(name) {
		return
	}
	for _, quoted := range jsonStrings(value) {
		if IsMuchText(quoted.text) {
			j.noteField(name, j.source, j.line)
			return
		}
	}
}

// watchOtherFields looks at those of the parsed record that are neither its text, a label nor its name. What lies
// beside the text in a list is seen on the way there.
func (j *jsonRecords) watchOtherFields() {
	for i, field := range j.parser.fields {
		if len(field.value.text) < muchBytes || field.value.is('{') {
			continue
		}
		if path := j.parser.pathOf(i); !j.isPicked(path) {
			j.watch(string(path), field.value)
		}
	}
}

func (j *jsonRecords) isPicked(path []byte) bool {
	leadsTo := func(i int) bool {
		wanted := j.paths[i]
		return len(wanted) >= len(path) && wanted[:len(path)] == string(path) &&
			(len(wanted) == len(path) || wanted[len(path)] == '.')
	}
	return slices.ContainsFunc(j.picked.texts, leadsTo) || slices.ContainsFunc(j.picked.labels, leadsTo) ||
		j.picked.name >= 0 && leadsTo(j.picked.name)
}

// passMember takes a member of an object in a list, which the rest of a path does not lead through.
func (j *jsonRecords) passMember(path, rest, key string, value jsonValue) {
	isAside := j.WholeChats && j.isChat
	if !isAside && len(value.text) < muchBytes || isAside && isLabel(key, value.text) {
		return
	}
	name := strings.TrimSuffix(strings.TrimSuffix(path, rest), ".") + "." + key
	switch {
	case j.isPicked([]byte(name)): // Another path leads through it.
	case isAside:
		j.asides = append(j.asides, value)
	default:
		j.watch(name, value)
	}
}

// addAsides adds the reasoning and the tool calls of a chat. They come last, so that its turns keep their numbers.
func (j *jsonRecords) addAsides() {
	for _, aside := range j.asides {
		for key, quoted := range jsonStrings(aside) {
			if !isLabel(string(key), quoted.text) {
				j.addPart("", quoted)
				j.unwrapLastPart()
			}
		}
	}
}

// unwrapLastPart undoes the escapes of a part that is JSON itself, as the arguments of a tool call mostly are.
func (r *Parser) unwrapLastPart() {
	last := &r.parts[len(r.parts)-1]
	if bytes.IndexByte(last.Text, '\\') >= 0 && new(jsonParser).parse(jsonValue{text: last.Text}) == nil {
		last.Text = appendUnquoted(nil, last.Text)
	}
}

// addStrays makes the parts of a record without its text of all its other strings. It reports whether those are enough.
func (j *jsonRecords) addStrays(record jsonValue) bool {
	size := 0
	for key, quoted := range jsonStrings(record) {
		if !isLabel(string(key), quoted.text) {
			j.addPart("", quoted)
			j.unwrapLastPart()
			size += len(quoted.text)
		}
	}
	return size >= leastStrayBytes
}
