package input

import "fmt"

// A column gives one row's values after another, as text. A null gives none, and a list one for each item.
type column interface {
	// next passes on the values of the next row. Each is valid during its call.
	next(use func(value []byte)) (isNull bool, err error)
}

// A columnKind is what a column of Parquet or Arrow holds.
type columnKind struct {
	name         string // of its type, if that is not text
	isList       bool
	isUnreadable bool
}

// columnRecords turns the rows of Parquet or Arrow into documents.
type columnRecords struct {
	*Reader
	source *source
	names  []string
	picked selection
	number int
}

func (r *Reader) pickColumns(s *source, names []string, kinds []columnKind) (*columnRecords, error) {
	picked, err := r.pickFields(names)
	if err != nil {
		return nil, s.failure(err)
	}
	for _, i := range picked.texts {
		if kinds[i].name != "" {
			return nil, s.failure(r.notText(names[i], kinds[i].name))
		}
	}
	for _, i := range append([]int{picked.name}, picked.labels...) {
		if i >= 0 && (kinds[i].isList || kinds[i].isUnreadable) {
			const message = "the field %q holds a list or a type that makes no name; choose another with %s or --label"
			return nil, s.failure(fmt.Errorf(message, names[i], r.fields.nameFlag))
		}
	}
	return &columnRecords{Reader: r, source: s, names: names, picked: picked}, nil
}

// readRows reads a row group or a batch. It opens only the columns that it needs.
func (c *columnRecords) readRows(rows int64, open func(i int) column) error {
	var texts, scalars []column
	for _, i := range c.picked.texts {
		texts = append(texts, open(i))
	}
	for _, i := range c.picked.labels {
		scalars = append(scalars, open(i))
	}
	if c.picked.name >= 0 {
		scalars = append(scalars, open(c.picked.name))
	}
	for range rows {
		c.record = Record{File: c.record.File, Start: int64(c.number), End: int64(c.number) + 1}
		c.number++
		if err := c.readRow(texts, scalars); err != nil {
			return err
		}
	}
	return nil
}

func (c *columnRecords) readRow(texts, scalars []column) error {
	c.parts, c.labels, c.text = c.parts[:0], c.labels[:0], c.text[:0]
	size, nulls := 0, 0
	for k, from := range texts {
		isNull, err := from.next(func(value []byte) {
			size += len(value) + 1
			if size <= c.limit+1 {
				start := len(c.text)
				c.text = append(grow(c.text, len(value), c.limit), value...)
				c.parts = append(c.parts, Part{c.picked.partName(c.names[c.picked.texts[k]]), c.text[start:]})
			}
		})
		if err != nil {
			return c.source.failureAt(c.number, err)
		}
		if isNull {
			nulls++
		}
	}
	for _, from := range scalars {
		text := ""
		if _, err := from.next(func(value []byte) { text = string(value) }); err != nil {
			return c.source.failureAt(c.number, err)
		}
		c.labels = append(c.labels, text)
	}
	var name string
	if c.picked.name >= 0 {
		name, c.labels = c.labels[len(c.labels)-1], c.labels[:len(c.labels)-1]
	}
	switch {
	case nulls == len(texts):
		c.note(nullText, fmt.Sprintf("%s:%d", c.source.path, c.number))
		return c.ctx.Err()
	case size > c.limit+1:
		return c.tolerate(c.source.failureAt(c.number, c.tooLong()), badRecord)
	}
	return c.emitParts(c.source, c.number, c.source.recordName([]byte(name), c.number))
}

// guarded runs code that reads a binary format, where damage may send an index out of range.
func guarded(kind string, call func() error) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case error:
			err = fault
		default:
			err = fmt.Errorf("%v", fault)
		}
		if err != nil {
			err = damaged(kind, err)
		}
	}()
	return call()
}
