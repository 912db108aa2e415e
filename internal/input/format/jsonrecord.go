package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// jsonRecords turns the records of one file into documents. The first record that has the wanted
// fields settles which they are, so that one file never mixes two.
type jsonRecords struct {
	*Parser
	source *Source
	parser jsonParser
	number int

	picked selection
	paths  []string // of the fields that picked refers to

	// These are of the record at hand.
	line   int
	isChat bool
	asides []jsonValue // what a chat's turns hold beside their text
}

// errNull marks a record whose text is null.
var errNull = errors.New("the text is null")

func (j *jsonRecords) add(record jsonValue, line int) error {
	if j.Items != nil {
		return j.addItems(record, line)
	}
	j.number++
	j.parts, j.origins, j.labels = j.parts[:0], j.origins[:0], j.labels[:0]
	j.text, j.asides = j.text[:0], j.asides[:0]
	j.line, j.isChat = line, false
	name, err := j.split(record)
	switch {
	case errors.Is(err, errNull) && j.KeepsLines:
		return j.Emit(Document{File: j.source.Path, Line: j.jsonLine, HasNoText: true})
	case errors.Is(err, errNull):
		j.Note(note.NullText, fmt.Sprintf("%s:%d", j.source.Path, line))
		return nil
	case err != nil:
		return j.skipRecord(j.source.FailureAt(line, err))
	}
	j.isIndivisible = j.isChat
	return j.emitParts(j.source, line, j.source.recordName(name, j.number))
}

// split gathers the record's parts and labels, and returns its name. A string is its own text.
func (j *jsonRecords) split(record jsonValue) (name []byte, err error) {
	if err := j.parser.parse(record); err != nil {
		return nil, err
	}
	record.at += int64(len(record.text) - len(bytes.TrimLeft(record.text, whiteSpace)))
	record.text = bytes.Trim(record.text, whiteSpace)
	switch {
	case isNull(record.text):
		return nil, errNull
	case record.is('"') && len(j.Labels) == 0:
		j.addPart("", record)
		return nil, nil
	case !record.is('{'):
		return nil, option.Errorf("the record is %s, not an object; check the %s", kindOf(record.text),
			j.Fields.formatOption)
	}
	if err := j.settle(); err != nil {
		return nil, err
	}
	nulls := 0
	for _, i := range j.picked.texts {
		err := j.addField(j.paths[i])
		if errors.Is(err, errNull) {
			nulls++
		} else if err != nil {
			return nil, err
		}
	}
	switch {
	case nulls < len(j.picked.texts):
		j.addAsides()
		j.watchOtherFields()
	case j.ChecksNulls && j.addStrays(record):
		j.isChat = true // Its strings may well be one.
	default:
		j.watchOtherFields()
		return nil, errNull
	}
	for _, i := range j.picked.labels {
		j.labels = append(j.labels, string(scalarText(j.parser.field(j.paths[i]).text)))
	}
	if j.picked.name < 0 {
		return scalarText(j.parser.field(j.Fields.names[0]).text), nil
	}
	return scalarText(j.parser.field(j.paths[j.picked.name]).text), nil
}

// settle picks the fields from the parsed record, unless an earlier one has.
func (j *jsonRecords) settle() (err error) {
	if j.paths != nil {
		return nil
	}
	paths := j.parser.namesThroughLists()
	for _, wanted := range j.Text { // The first record's list may be empty.
		if value, _ := j.parser.fieldAbove(wanted); value.text != nil && !value.is('{') &&
			findField(paths, wanted) < 0 {
			paths = append(paths, wanted)
		}
	}
	if j.picked, err = j.pickFields(paths); err == nil {
		j.paths = paths
	}
	return err
}

// addField adds each string that a path reaches as a part.
func (j *jsonRecords) addField(path string) error {
	value, rest := j.parser.fieldAbove(path)
	isMissing := value.text == nil || value.is('{') && rest != ""
	if isMissing {
		return missingField(path, j.parser.namesThroughLists(), j.Fields.textOption)
	}
	if isNull(value.text) {
		return errNull
	}
	if value.is('{') {
		return j.notText(path, kindOf(value.text))
	}
	top, _, _ := strings.Cut(path, ".")
	j.isChat = j.isChat || value.is('[') && slices.Contains(chatTexts, top)
	reached, err := j.addValue(path, value, rest)
	if err == nil && !reached {
		return j.notText(path, "no string, or content, in its list")
	}
	return err
}

// addValue follows the rest of a path through lists. Where the path ends at objects in a list, they are
// turns of a chat, or blocks of one turn. It reports whether the path led anywhere.
func (j *jsonRecords) addValue(path string, value jsonValue, rest string) (reached bool, err error) {
	switch {
	case isNull(value.text):
		return true, nil
	case value.is('['):
		items := 0
		for _, item := range jsonItems(value) {
			found, err := j.addValue(path, item, rest)
			if err != nil {
				return false, err
			}
			reached = reached || found
			items++
		}
		return reached || items == 0, nil
	case value.is('{'):
		return j.addMembers(path, value, rest)
	case rest != "":
		return false, nil
	case !value.is('"'):
		return false, j.notText(path, kindOf(value.text))
	}
	j.addPart(j.picked.partName(path), value)
	return true, nil
}

func (j *jsonRecords) addMembers(path string, object jsonValue, rest string) (reached bool, err error) {
	j.isChat = j.isChat || rest == ""
	for key, value := range jsonItems(object) {
		below, leads := strings.CutPrefix(rest, key)
		if leads && (below == "" || below[0] == '.') && rest != "" || rest == "" && slices.Contains(turnTexts, key) {
			if _, err := j.addValue(path, value, strings.TrimPrefix(below, ".")); err != nil {
				return false, err
			}
			reached = true
		} else {
			j.passMember(path, rest, key, value)
		}
	}
	return reached, nil
}

// addPart adds a JSON string. Only one with escapes is copied.
func (j *jsonRecords) addPart(name string, quoted jsonValue) {
	text := quoted.text[1 : len(quoted.text)-1]
	j.addOrigin(Origin{Start: quoted.at + 1, End: quoted.at + 1 + int64(len(text))})
	if bytes.IndexByte(text, '\\') >= 0 {
		start := len(j.text)
		// If this moves, earlier parts keep the old array.
		j.text = appendUnquoted(Grow(j.text, len(text), j.Limit), text)
		text = j.text[start:]
	}
	j.parts = append(j.parts, Part{name, text})
}

// scalarText returns a value as a name or label: a string's text, nothing for null, and else as written.
func scalarText(value []byte) []byte {
	switch {
	case len(value) == 0 || isNull(value):
		return nil
	case value[0] != '"':
		return value
	case bytes.IndexByte(value, '\\') < 0:
		return value[1 : len(value)-1]
	}
	return appendUnquoted(nil, value[1:len(value)-1])
}

// isNull includes NaN, which is how pandas writes a missing text.
func isNull(value []byte) bool { return string(value) == "null" || string(value) == "NaN" }

func kindOf(value []byte) string {
	kinds := map[byte]string{'{': "an object", '[': "an array", '"': "a string", 't': "a boolean", 'f': "a boolean"}
	return cmp.Or(kinds[value[0]], "a number")
}

// addOuter is add for a value at the top of a file. If that is the file's only one, has no text, and
// holds lists of records, as in {"version": 1, "data": [...]}, those records are the documents.
func (j *jsonRecords) addOuter(value jsonValue, line int) error {
	if j.number > 0 || j.Items != nil || j.paths != nil || j.parser.parse(value) != nil || j.settle() == nil {
		return j.add(value, line)
	}
	value.text = bytes.Clone(value.text) // Looking ahead may move the buffer.
	if rest, _ := j.source.Peek(StartBytes); len(bytes.TrimLeft(rest, whiteSpace)) > 0 {
		return j.add(value, line)
	}
	var outer jsonParser
	_ = outer.parse(value) // It has just been parsed.
	for i, field := range outer.fields {
		if field.value.is('{') {
			continue
		}
		if !field.value.is('[') || !j.holdsRecords(field.value) {
			j.line = line
			j.watch(string(outer.pathOf(i)), field.value)
			continue
		}
		first := true
		for _, record := range jsonItems(field.value) {
			previous := j.record
			j.record = Record{File: previous.File, Start: record.at, End: record.at + int64(len(record.text))}
			j.record.joinList(previous, first)
			first = false
			if err := j.add(record, line); err != nil {
				return err
			}
		}
	}
	if j.number == 0 {
		return j.add(value, line)
	}
	return nil
}

func (j *jsonRecords) holdsRecords(list jsonValue) bool {
	for _, first := range jsonItems(list) {
		if !first.is('{') || j.parser.parse(first) != nil {
			return false
		}
		_, err := j.pickFields(j.parser.namesThroughLists())
		return err == nil
	}
	return false
}
