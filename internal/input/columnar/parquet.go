package columnar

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

// IsParquet reports whether some first bytes are those of Parquet.
func IsParquet(start []byte) bool { return bytes.HasPrefix(start, []byte("PAR1\x15")) }

type parquetTable struct {
	file    *parquet.File
	columns []Column
	leaves  []*parquet.Column
	read    int // groups
	current *parquetGroup
}

// OpenParquet reads only the columns that are opened, a page at a time.
func OpenParquet(data io.ReaderAt, size int64) (Table, error) {
	t := new(parquetTable)
	return t, guarded("Parquet", func() (err error) {
		t.file, err = parquet.OpenFile(data, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true),
			parquet.ReadBufferSize(1<<18))
		if err == nil {
			t.add(t.file.Root(), "", false)
		}
		return err
	})
}

func (t *parquetTable) Columns() []Column { return t.columns }

func (t *parquetTable) Next() (Group, error) {
	if t.current != nil {
		for _, c := range t.current.opened {
			c.close()
		}
		t.current = nil
	}
	if t.read == len(t.file.RowGroups()) {
		return nil, io.EOF
	}
	t.current = &parquetGroup{table: t, RowGroup: t.file.RowGroups()[t.read]}
	t.read++
	return t.current, nil
}

// add leaves out of a path the two levels that Parquet puts below each list.
func (t *parquetTable) add(c *parquet.Column, path string, inList bool) {
	inList = inList || c.Repeated()
	if c.Leaf() {
		kind := Column{Name: path, IsList: inList}
		physical := c.Type().Kind()
		_, isAllNull := logicalType(c).Value.(*schema.NullType)
		if physical != parquet.ByteArray && physical != parquet.FixedLenByteArray && !isAllNull {
			kind.Type = strings.ToLower(physical.String())
		}
		t.columns, t.leaves = append(t.columns, kind), append(t.leaves, c)
		return
	}
	for _, child := range c.Columns() {
		wraps := len(c.Columns()) == 1 && path != "" &&
			(child.Repeated() && isListLevel(child.Name()) ||
				c.Repeated() && isListLevel(c.Name()) && isListLevel(child.Name()))
		if wraps {
			t.add(child, path, inList)
		} else {
			t.add(child, strings.TrimPrefix(path+"."+child.Name(), "."), inList)
		}
	}
}

func isListLevel(name string) bool {
	return slices.Contains([]string{"list", "element", "item", "array", "bag", "array_element"}, name)
}

func logicalType(c *parquet.Column) *schema.LogicalType {
	return cmp.Or(c.Type().LogicalType(), new(schema.LogicalType))
}

type parquetGroup struct {
	parquet.RowGroup
	table  *parquetTable
	opened []*parquetColumn
}

func (g *parquetGroup) Rows() int64 { return g.NumRows() }

func (g *parquetGroup) Open(i int) Cursor {
	leaf := g.table.leaves[i]
	c := &parquetColumn{
		group: g.RowGroup, index: leaf.Index(), logical: logicalType(leaf), isList: g.table.columns[i].IsList,
	}
	g.opened = append(g.opened, c)
	return c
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

// Next takes values up to the one that starts another row, which has repetition level 0.
func (c *parquetColumn) Next(use func([]byte)) (isNull bool, err error) {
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
