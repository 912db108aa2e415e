package format

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/columnar"
)

// The records of a test set have no one field of text. So each is passed on whole, as a document with a part for every
// value, named by its path. A null is a part without text.

// A Rank says how surely a field with some name holds a question. It is 0 for a field that does not.
type Rank func(name string) int

// An itemWalk finds the items in one JSON record. The record is one itself, unless objects below it have a field that
// is more surely a question than any of its own. Then each of those is an item, and takes what its parents hold.
type itemWalk struct {
	rank Rank
	emit func(parts []Part) error
}

// maxItemDepth is how far below a record its items are looked for.
const maxItemDepth = 8

// ParentPrefix starts the name of a part that an item has from a parent.
const ParentPrefix = "^"

func (j *jsonRecords) addItems(record jsonValue, line int) error {
	if err := j.parser.parse(record); err != nil {
		return j.skipRecord(j.source.FailureAt(line, err))
	}
	record.text = bytes.Trim(record.text, whiteSpace)
	walk := itemWalk{j.Items, func(parts []Part) error {
		j.number++
		j.parts = parts
		return j.source.placeMisfit(line, j.emitParts(j.source, line, j.source.recordName(nil, j.number)))
	}}
	if !record.is('{') {
		return walk.emit(appendLeaves(nil, "", record))
	}
	return walk.descend(record, nil, 0)
}

// A Misfit is what the user of an item returns if it cannot make sense of that. The reader adds the place.
type Misfit struct{ error }

// Unwrap returns the fault itself.
func (m Misfit) Unwrap() error { return m.error }

// NewMisfit marks an error as being about the item at hand.
func NewMisfit(err error) error { return Misfit{err} }

func (s *Source) placeMisfit(number int, err error) error {
	if misfit, isOne := errors.AsType[Misfit](err); isOne {
		return s.FailureAt(number, misfit.error)
	}
	return err
}

// ranks returns the best rank of an object's own fields, and that of all objects below it.
func (w itemWalk) ranks(value jsonValue, depth int) (own, below int) {
	if depth > maxItemDepth || !value.is('{') && !value.is('[') {
		return 0, 0
	}
	for key, member := range jsonItems(value) {
		inner, deeper := w.ranks(member, depth+1)
		if member.is('{') && w.rank(key) > 0 { // This is the question's own struct, as in {"question": {"stem": …}}.
			inner = 0
		}
		own, below = max(own, w.rank(key)), max(below, inner, deeper)
	}
	return own, below
}

func (w itemWalk) descend(value jsonValue, inherited []Part, depth int) error {
	own, below := w.ranks(value, depth)
	if value.is('{') && own >= below {
		return w.emit(append(appendLeaves(nil, "", value), inherited...))
	}
	var holders []jsonValue
	var held []Part
	for key, member := range jsonItems(value) {
		if inner, deeper := w.ranks(member, depth+1); max(inner, deeper) > own {
			holders = append(holders, member)
		} else if value.is('{') {
			held = appendLeaves(held, ParentPrefix+key, member)
		}
	}
	held = append(held, withoutNamesOf(inherited, held)...) // The nearest parent has the say.
	for _, holder := range holders {
		if err := w.descend(holder, held, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func withoutNamesOf(parts, others []Part) []Part {
	isTaken := map[string]bool{}
	for _, other := range others {
		isTaken[other.Name] = true
	}
	return slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return isTaken[p.Name] })
}

// appendLeaves appends a part for each string, number or null in a value. Lists add nothing to a path.
func appendLeaves(parts []Part, path string, value jsonValue) []Part {
	if !value.is('{') && !value.is('[') {
		return append(parts, Part{path, scalarText(value.text)})
	}
	before := len(parts)
	for key, member := range jsonItems(value) {
		parts = appendLeaves(parts, strings.Trim(path+"."+key, "."), member)
	}
	if len(parts) == before {
		return append(parts, Part{Name: path})
	}
	return parts
}

// readColumnItems passes on each row of a table whole.
func (r *Parser) readColumnItems(s *Source, table columnar.Table, rows *int) error {
	for {
		group, err := table.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return s.Failure(err)
		}
		var names []string
		var cursors []columnar.Cursor
		for i, column := range table.Columns() {
			if !column.IsUnreadable {
				names, cursors = append(names, column.Name), append(cursors, group.Open(i))
			}
		}
		for range group.Rows() {
			*rows++
			if err := r.readColumnItem(s, names, cursors, *rows); err != nil {
				return err
			}
		}
	}
}

func (r *Parser) readColumnItem(s *Source, names []string, cursors []columnar.Cursor, number int) error {
	r.parts = r.parts[:0]
	for i, cursor := range cursors {
		before := len(r.parts)
		_, err := cursor.Next(func(value []byte) { r.parts = append(r.parts, Part{names[i], bytes.Clone(value)}) })
		if err != nil {
			return s.FailureAt(number, err)
		}
		if len(r.parts) == before {
			r.parts = append(r.parts, Part{Name: names[i]})
		}
	}
	return s.placeMisfit(number, r.Emit(Document{Name: s.recordName(nil, number), File: s.Path, Parts: r.parts}))
}
