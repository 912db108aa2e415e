package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/docfreq/docfreq/internal/input/columnar"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A batch of Arrow may be this many times the limit of a document.
const arrowBatchFactor = 4

func isArrow(start []byte) bool { return columnar.IsArrowFile(start) || columnar.IsArrowStream(start) }

func (r *Parser) readParquet(s *Source) error {
	return s.WithRandomAccess(func(data io.ReaderAt, size int64) error {
		table, err := columnar.OpenParquet(r.counting(s, data), size)
		if err != nil {
			return s.Failure(err)
		}
		return r.readColumns(s, table, new(int))
	})
}

func (r *Parser) readArrow(s *Source) error {
	start, limit, rows := bytes.Clone(s.Start()), arrowBatchFactor*int64(r.Limit), new(int)
	if columnar.IsArrowFile(start) {
		return s.WithRandomAccess(func(data io.ReaderAt, size int64) error {
			table, err := columnar.OpenArrowFile(r.counting(s, data), size, start, limit)
			if err != nil {
				return s.Failure(err)
			}
			return r.readColumns(s, table, rows)
		})
	}
	for more := true; more; more = columnar.IsArrowStream(s.Start()) { // Streams may have been joined.
		stream := &endWatcher{from: s}
		table, err := columnar.OpenArrowStream(stream, start, limit)
		if err != nil {
			return s.Failure(err)
		}
		if err := r.readColumns(s, table, rows); err != nil {
			return err
		}
		if stream.ended { // A reader stops at the mark, before it meets the end.
			r.Note(note.NoEndMark, s.Path)
		}
	}
	return nil
}

type endWatcher struct {
	from  io.Reader
	ended bool
}

func (e *endWatcher) Read(p []byte) (int, error) {
	n, err := e.from.Read(p)
	e.ended = errors.Is(err, io.EOF)
	return n, err
}

// counting lets reads at random count towards the progress, and end with the context.
func (r *Parser) counting(s *Source, data io.ReaderAt) io.ReaderAt {
	if s.Random == nil { // Making its copy has been counted.
		return data
	}
	return countingReader{r, data}
}

type countingReader struct {
	parser *Parser
	from   io.ReaderAt
}

func (c countingReader) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.parser.Ctx.Err(); err != nil {
		return 0, err
	}
	if c.parser.OnRead != nil {
		c.parser.OnRead(len(p))
	}
	c.parser.BytesRead += int64(len(p))
	return c.from.ReadAt(p, offset)
}

// columnRecords turns the rows of Parquet or Arrow into documents.
type columnRecords struct {
	*Parser
	source  *Source
	columns []columnar.Column
	picked  selection
	rows    *int // of the file so far

	ownTexts int // how many of the picked texts were asked for
	hasChats bool
	others   []otherColumn
}

func (r *Parser) readColumns(s *Source, table columnar.Table, rows *int) (err error) {
	if r.Items != nil {
		return r.readColumnItems(s, table, rows)
	}
	c := &columnRecords{Parser: r, source: s, columns: table.Columns(), rows: rows}
	if err := c.pickColumns(); err != nil {
		return s.Failure(err)
	}
	c.sortOtherColumns()
	if r.Tracer != nil {
		err = r.Tracer.Table(table, c.picked.texts)
		defer func() { err = cmp.Or(r.Tracer.EndTable(), err) }()
	}
	for err == nil {
		first := int64(*rows)
		group, fault := table.Next()
		if errors.Is(fault, io.EOF) {
			return nil
		} else if fault != nil {
			return s.Failure(fault)
		}
		if err = c.readGroup(group); err == nil && r.Tracer != nil {
			err = r.Tracer.Group(group, first)
		}
	}
	return err
}

func (c *columnRecords) pickColumns() (err error) {
	var names []string
	for _, column := range c.columns {
		names = append(names, column.Name)
	}
	if c.picked, err = c.pickFields(names); err != nil {
		return err
	}
	for _, i := range c.picked.texts {
		if c.columns[i].Type != "" {
			return c.notText(names[i], c.columns[i].Type)
		}
	}
	for _, i := range append([]int{c.picked.name}, c.picked.labels...) {
		if i >= 0 && (c.columns[i].IsList || c.columns[i].IsUnreadable) {
			const message = "the field %q holds a list or a type that makes no name; choose another with %s or {label}"
			return option.Errorf(message, names[i], c.Fields.nameOption)
		}
	}
	return nil
}

// readGroup opens only the columns that it needs.
func (c *columnRecords) readGroup(group columnar.Group) error {
	var texts, scalars []columnar.Cursor
	for _, i := range c.picked.texts {
		texts = append(texts, group.Open(i))
	}
	for _, i := range c.picked.labels {
		scalars = append(scalars, group.Open(i))
	}
	if c.picked.name >= 0 {
		scalars = append(scalars, group.Open(c.picked.name))
	}
	for i := range c.others {
		c.others[i].cursor = nil
	}
	for row := range group.Rows() {
		c.record = Record{File: c.record.File, Start: int64(*c.rows), End: int64(*c.rows) + 1}
		*c.rows++
		if err := c.readRow(group, row, texts, scalars); err != nil {
			return err
		}
	}
	return nil
}

func (c *columnRecords) readRow(group columnar.Group, row int64, texts, scalars []columnar.Cursor) error {
	number := *c.rows
	c.parts, c.origins, c.labels, c.text = c.parts[:0], c.origins[:0], c.labels[:0], c.text[:0]
	size, nulls := 0, 0
	for k, from := range texts {
		origin := Origin{Column: c.picked.texts[k]}
		isNull, err := from.Next(func(value []byte) {
			size += len(value) + 1
			if size <= c.Limit+1 {
				start := len(c.text)
				c.text = append(Grow(c.text, len(value), c.Limit), value...)
				c.parts = append(c.parts, Part{c.picked.partName(c.columns[origin.Column].Name), c.text[start:]})
				c.addOrigin(origin)
				origin.Item++
				if k >= c.ownTexts {
					c.unwrapLastPart()
				}
			}
		})
		if err != nil {
			return c.source.FailureAt(number, err)
		}
		nulls += work.Bit(isNull && k < c.ownTexts)
	}
	for _, from := range scalars {
		text := ""
		if _, err := from.Next(func(value []byte) { text = string(value) }); err != nil {
			return c.source.FailureAt(number, err)
		}
		c.labels = append(c.labels, text)
	}
	var name string
	if c.picked.name >= 0 {
		name, c.labels = c.labels[len(c.labels)-1], c.labels[:len(c.labels)-1]
	}
	hasText := nulls < c.ownTexts
	isIndivisible := c.hasChats || !hasText
	if hasText || !c.ChecksNulls {
		c.watchOtherColumns(group, row)
	} else if found, err := c.addStrays(group, row); err != nil {
		return c.source.FailureAt(number, err)
	} else {
		hasText = found
	}
	switch {
	case !hasText:
		c.Note(note.NullText, fmt.Sprintf("%s:%d", c.source.Path, number))
		return c.Ctx.Err()
	case size > c.Limit+1:
		return c.skipRecord(c.source.FailureAt(number, c.tooLong()))
	}
	c.isIndivisible = isIndivisible
	return c.emitParts(c.source, number, c.source.recordName([]byte(name), number))
}
