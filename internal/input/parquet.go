package input

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// readParquet reads only the text's column and the name's, a page at a time.
func (r *Reader) readParquet(s *source) error {
	return s.withRandomAccess(func(data io.ReaderAt, size int64) error {
		var file *parquet.File
		var names []string
		err := guarded(func() (err error) {
			if file, err = parquet.OpenFile(data, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true),
				parquet.ReadBufferSize(bufferBytes)); err != nil {
				return err
			}
			for _, path := range file.Schema().Columns() {
				names = append(names, strings.Join(path, "."))
			}
			return nil
		})
		if err != nil {
			return s.failure(err)
		}
		text, name, err := r.pickFields(names)
		if err != nil {
			return s.failure(err)
		}
		leaf := func(i int) parquet.LeafColumn {
			found, _ := file.Schema().Lookup(file.Schema().Columns()[i]...)
			return found
		}
		kind := leaf(text).Node.Type().Kind()
		if leaf(text).MaxRepetitionLevel > 0 {
			return s.failure(notText(names[text], "a list"))
		} else if kind != parquet.ByteArray && kind != parquet.FixedLenByteArray {
			return s.failure(notText(names[text], strings.ToLower(kind.String())))
		}
		if name >= 0 && leaf(name).MaxRepetitionLevel > 0 {
			return s.failure(fmt.Errorf("the field %q holds a list; choose another with --name", names[name]))
		}
		return r.readRowGroups(s, file, text, name)
	})
}

func (r *Reader) readRowGroups(s *source, file *parquet.File, text, name int) error {
	number, before := 0, r.BytesRead
	for _, group := range file.RowGroups() {
		texts := column{group: group, index: text}
		names := column{group: group, index: name}
		for range group.NumRows() {
			number++
			if err := r.readRow(s, number, &texts, &names); err != nil {
				return err
			}
		}
		texts.close()
		if s.random != nil && file.NumRows() > 0 {
			r.BytesRead = before + int64(float64(s.size-startBytes)*min(1, float64(number)/float64(file.NumRows())))
		}
		names.close()
	}
	return nil
}

func (r *Reader) readRow(s *source, number int, texts, names *column) error {
	text, err := texts.next()
	var name parquet.Value
	if err == nil && names.index >= 0 {
		name, err = names.next()
	}
	switch {
	case err != nil:
		return s.failureAt(number, err)
	case text.IsNull():
		r.note(nullText, fmt.Sprintf("%s:%d", s.path, number))
		return r.ctx.Err()
	case len(text.ByteArray()) > r.limit:
		return r.tolerate(s.failureAt(number, r.tooLong()), badRecord)
	}
	var own []byte
	if !name.IsNull() {
		own = []byte(name.String())
	}
	return r.emitText(s, number, s.recordName(own, number), text.ByteArray())
}

// A column gives the values of one column of a row group. Each is valid until the next.
type column struct {
	group  parquet.RowGroup
	index  int
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader
	buffer [64]parquet.Value
	ready  []parquet.Value
}

func (c *column) next() (value parquet.Value, err error) {
	for len(c.ready) == 0 {
		if err := guarded(c.refill); err != nil {
			return value, err
		}
	}
	value, c.ready = c.ready[0], c.ready[1:]
	return value, nil
}

func (c *column) refill() (err error) {
	if c.pages == nil {
		c.pages = c.group.ColumnChunks()[c.index].Pages()
	}
	if c.values == nil {
		parquet.Release(c.page)
		if c.page, err = c.pages.ReadPage(); err != nil {
			return err
		}
		c.values = c.page.Values()
	}
	n, err := c.values.ReadValues(c.buffer[:])
	c.ready = c.buffer[:n]
	if errors.Is(err, io.EOF) || n == 0 && err == nil {
		c.values, err = nil, nil
	}
	return err
}

func (c *column) close() {
	if c.pages != nil {
		parquet.Release(c.page)
		_ = c.pages.Close() // It only returns buffers.
	}
}

// guarded runs a call into the Parquet library, which panics on some damaged files.
func guarded(call func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
		if err != nil {
			err = damaged("Parquet", err)
		}
	}()
	return call()
}
