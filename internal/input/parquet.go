package input

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	schema "github.com/parquet-go/parquet-go/format"
)

var parquetFormat = &format{
	name: "parquet", endings: []string{".parquet", ".pq"}, read: (*Reader).readParquet, fields: true, binary: true,
	magic: func(start []byte) bool { return bytes.HasPrefix(start, []byte("PAR1\x15")) },
}

func openParquet(data io.ReaderAt, size int64) (file *parquet.File, err error) {
	return file, guarded("Parquet", func() (err error) {
		file, err = parquet.OpenFile(data, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true),
			parquet.ReadBufferSize(bufferBytes))
		return err
	})
}

// readParquet reads only the wanted columns, a page at a time.
func (r *Reader) readParquet(s *source) error {
	return s.withRandomAccess(func(data io.ReaderAt, size int64) error {
		file, err := openParquet(data, size)
		var leaves parquetLeaves
		if err == nil {
			err = guarded("Parquet", func() error {
				leaves.add(file.Root(), "", false)
				return nil
			})
		}
		if err != nil {
			return s.failure(err)
		}
		records, err := r.pickColumns(s, leaves.names, leaves.kinds)
		if err != nil {
			return err
		}
		before := r.BytesRead
		for _, group := range file.RowGroups() {
			if err := leaves.readGroup(records, group); err != nil {
				return err
			}
			if s.random != nil && file.NumRows() > 0 {
				r.BytesRead = before + int64(float64(s.size-startBytes)*min(1,
					float64(records.number)/float64(file.NumRows())))
			}
		}
		return nil
	})
}

// parquetLeaves are the columns that hold values, with their paths as a user would write them.
type parquetLeaves struct {
	names   []string
	kinds   []columnKind
	columns []*parquet.Column
}

// add leaves out of a path the two levels that Parquet puts below each list.
func (l *parquetLeaves) add(c *parquet.Column, path string, inList bool) {
	inList = inList || c.Repeated()
	if c.Leaf() {
		kind := columnKind{isList: inList}
		physical := c.Type().Kind()
		_, isAllNull := logicalType(c).Value.(*schema.NullType)
		if physical != parquet.ByteArray && physical != parquet.FixedLenByteArray && !isAllNull {
			kind.name = strings.ToLower(physical.String())
		}
		l.names, l.kinds, l.columns = append(l.names, path), append(l.kinds, kind), append(l.columns, c)
		return
	}
	for _, child := range c.Columns() {
		wraps := len(c.Columns()) == 1 && path != "" &&
			(child.Repeated() && isListLevel(child.Name()) ||
				c.Repeated() && isListLevel(c.Name()) && isListLevel(child.Name()))
		if wraps {
			l.add(child, path, inList)
		} else {
			l.add(child, strings.TrimPrefix(path+"."+child.Name(), "."), inList)
		}
	}
}

func isListLevel(name string) bool {
	return slices.Contains([]string{"list", "element", "item", "array", "bag", "array_element"}, name)
}

func logicalType(c *parquet.Column) *schema.LogicalType {
	return cmp.Or(c.Type().LogicalType(), new(schema.LogicalType))
}

func (l *parquetLeaves) readGroup(records *columnRecords, group parquet.RowGroup) error {
	var opened []*parquetColumn
	defer func() {
		for _, c := range opened {
			c.close()
		}
	}()
	return records.readRows(group.NumRows(), func(i int) column {
		c := &parquetColumn{
			group: group, index: l.columns[i].Index(), logical: logicalType(l.columns[i]), isList: l.kinds[i].isList,
		}
		opened = append(opened, c)
		return c
	})
}

// A parquetColumn is one column of a row group.
type parquetColumn struct {
	group   parquet.RowGroup
	index   int
	logical *schema.LogicalType
	isList  bool

	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader
	buffer [64]parquet.Value
	ready  []parquet.Value
	ended  bool
}

// next takes values up to the one that starts another row, which has repetition level 0.
func (c *parquetColumn) next(use func([]byte)) (isNull bool, err error) {
	err = guarded("Parquet", func() error {
		for first := true; first || c.isList; first = false {
			for len(c.ready) == 0 && !c.ended {
				if err := c.refill(); err != nil {
					return err
				}
			}
			if first && c.ended {
				return io.ErrUnexpectedEOF
			}
			if !first && (c.ended || c.ready[0].RepetitionLevel() == 0) {
				break
			}
			value := c.ready[0]
			c.ready = c.ready[1:]
			isNull = first && value.IsNull() && (!c.isList || value.DefinitionLevel() == 0)
			if !value.IsNull() {
				use(c.text(value))
			}
		}
		return nil
	})
	return isNull, err
}

func (c *parquetColumn) text(value parquet.Value) []byte {
	isBytes := value.Kind() == parquet.ByteArray || value.Kind() == parquet.FixedLenByteArray
	switch t := c.logical.Value.(type) {
	case *schema.UUIDType:
		return uuidText(value.ByteArray())
	case *schema.DecimalType:
		if isBytes {
			return decimalText(signedInt(value.ByteArray()), int(t.Scale))
		}
		return decimalText(big.NewInt(signed(value)), int(t.Scale))
	case *schema.DateType:
		return dateText(signed(value))
	case *schema.TimestampType:
		return timeText(signed(value), ticksPerSecond(t.Unit), false, t.IsAdjustedToUTC)
	case *schema.TimeType:
		return timeText(signed(value), ticksPerSecond(t.Unit), true, false)
	case *schema.IntType:
		if !t.IsSigned && value.Kind() == parquet.Int32 {
			return strconv.AppendUint(nil, uint64(value.Uint32()), 10)
		} else if !t.IsSigned {
			return strconv.AppendUint(nil, value.Uint64(), 10)
		}
	}
	switch {
	case isBytes:
		return value.ByteArray()
	case value.Kind() == parquet.Double:
		return strconv.AppendFloat(nil, value.Double(), 'f', -1, 64)
	}
	return []byte(value.String())
}

func signed(value parquet.Value) int64 {
	if value.Kind() == parquet.Int32 {
		return int64(value.Int32())
	}
	return value.Int64()
}

func ticksPerSecond(unit schema.TimeUnit) int64 {
	switch unit.Value.(type) {
	case *schema.MilliSeconds:
		return 1e3
	case *schema.MicroSeconds:
		return 1e6
	}
	return 1e9
}

func (c *parquetColumn) refill() (err error) {
	if c.pages == nil {
		c.pages = c.group.ColumnChunks()[c.index].Pages()
	}
	if c.values == nil {
		parquet.Release(c.page)
		c.page, err = c.pages.ReadPage()
		if errors.Is(err, io.EOF) {
			c.ended = true
			return nil
		} else if err != nil {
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

func (c *parquetColumn) close() {
	if c.pages != nil {
		parquet.Release(c.page)
		_ = c.pages.Close() // It only returns buffers.
	}
}
