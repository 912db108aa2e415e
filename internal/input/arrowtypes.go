package input

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The types of Arrow's Schema.fbs.
const (
	arrowNull = 1 + iota
	arrowInt
	arrowFloat
	arrowBinary
	arrowUTF8
	arrowBool
	arrowDecimal
	arrowDate
	arrowTime
	arrowTimestamp
	arrowInterval
	arrowList
	arrowStruct
	arrowUnion
	arrowFixedBinary
	arrowFixedList
	arrowMap
	arrowDuration
	arrowLargeBinary
	arrowLargeUTF8
	arrowLargeList
	arrowRunEnds
	arrowBinaryView
	arrowUTF8View
	arrowListView
	arrowLargeListView
)

// maxArrowFields bounds a schema, whose tables may point at each other in a loop.
const maxArrowFields, maxArrowDepth = 1 << 16, 64

// An arrowField is one node of a schema.
type arrowField struct {
	kind     byte
	children []*arrowField
	buffers  int
	width    int                       // the bytes of a value or an offset, or the items of a fixed list
	text     func(value []byte) []byte // spells a value of fixed width
	// A field with a dictionary holds places in that.
	hasDictionary bool
	dictionary    int64
}

// An arrowSchemaTree has a path, a name and a kind for each leaf.
type arrowSchemaTree struct {
	fields       []*arrowField
	paths        [][]*arrowField
	names        []string
	kinds        []columnKind
	dictionaries map[int64]*arrowField
	size         int
}

func (s *arrowSchemaTree) read(schema flatTable) (err error) {
	*s = arrowSchemaTree{dictionaries: map[int64]*arrowField{}}
	if schema.GetInt16Slot(vtable(0), 0) != 0 {
		return refusal{errors.New("the Arrow data is big-endian; save it again with pyarrow")}
	}
	s.fields, err = s.readFields(schema.tables(1), nil, "", columnKind{})
	return err
}

func (s *arrowSchemaTree) readFields(tables []flatTable, above []*arrowField, prefix string,
	kind columnKind) (fields []*arrowField, err error) {
	for _, t := range tables {
		s.size++
		if s.size > maxArrowFields || len(above) > maxArrowDepth {
			return nil, refusal{fmt.Errorf("the Arrow schema is over the limit of %d fields or %d levels",
				maxArrowFields, maxArrowDepth)}
		}
		name := prefix
		if len(above) == 0 || above[len(above)-1].kind == arrowStruct {
			name = strings.TrimPrefix(prefix+"."+string(t.bytes(0, 1)), ".")
		}
		field, err := s.readField(t, above, name, kind)
		if err != nil {
			return nil, err
		}
		fields = append(fields, field)
	}
	return fields, nil
}

func (s *arrowSchemaTree) readField(t flatTable, above []*arrowField, name string, kind columnKind) (f *arrowField,
	err error) {
	f = newArrowType(t.GetByteSlot(vtable(2), 0), t.table(3), isArrowUUID(t))
	switch f.kind {
	case arrowList, arrowLargeList, arrowFixedList, arrowMap:
		kind.isList = true
	case arrowUnion, arrowRunEnds, arrowListView, arrowLargeListView, arrowInterval:
		kind.name, kind.isUnreadable = "a type that docfreq does not read", true
	}
	if f.text != nil && f.kind != arrowFixedBinary || f.kind == arrowBool {
		kind.name = "numbers, dates or booleans"
	}
	children := t.tables(5)
	if t.at(4) != 0 {
		encoding, values := t.table(4), f
		f = &arrowField{
			kind: arrowInt, buffers: 2, width: 4, hasDictionary: true, dictionary: encoding.GetInt64Slot(vtable(0), 0),
		}
		if encoding.at(1) != 0 {
			f.width = int(encoding.table(1).GetInt32Slot(vtable(0), 0)) / 8
		}
		if len(children) > 0 {
			kind.name, kind.isUnreadable, children = "a dictionary of lists", true, nil
		} else {
			s.dictionaries[f.dictionary] = values
		}
	}
	path := append(slices.Clone(above), f)
	if len(children) == 0 {
		s.paths, s.names, s.kinds = append(s.paths, path), append(s.names, name), append(s.kinds, kind)
	}
	f.children, err = s.readFields(children, path, name, kind)
	return f, err
}

func isArrowUUID(field flatTable) bool {
	return slices.ContainsFunc(field.tables(6), func(pair flatTable) bool {
		return string(pair.bytes(1, 1)) == "arrow.uuid"
	})
}

func newArrowType(kind byte, t flatTable, isUUID bool) *arrowField {
	f := &arrowField{kind: kind, buffers: 2, width: 4}
	perSecond := func(usual int16) int64 { return int64(math.Pow10(3 * int(t.GetInt16Slot(vtable(0), usual)&3))) }
	switch kind {
	case arrowNull, arrowRunEnds:
		f.buffers = 0
	case arrowStruct, arrowFixedList:
		f.buffers, f.width = 1, int(t.GetInt32Slot(vtable(0), 0))
	case arrowUnion:
		f.buffers = 1 + int(t.GetInt16Slot(vtable(0), 0)&1)
	case arrowBinary, arrowUTF8, arrowListView, arrowLargeListView:
		f.buffers = 3
	case arrowLargeBinary, arrowLargeUTF8:
		f.buffers, f.width = 3, 8
	case arrowLargeList:
		f.width = 8
	case arrowFixedBinary:
		f.width, f.text = int(t.GetInt32Slot(vtable(0), 0)), func(value []byte) []byte { return value }
		if isUUID {
			f.text = uuidText
		}
	case arrowInt:
		f.width, f.text = int(t.GetInt32Slot(vtable(0), 0))/8, integerText(t.GetBoolSlot(vtable(1), false))
	case arrowDuration:
		f.width, f.text = 8, integerText(true)
	case arrowFloat:
		f.width, f.text = 2<<(t.GetInt16Slot(vtable(0), 0)&3), floatText
	case arrowDecimal:
		scale := int(t.GetInt32Slot(vtable(1), 0))
		f.width = int(t.GetInt32Slot(vtable(2), 128)) / 8
		f.text = func(value []byte) []byte {
			value = slices.Clone(value)
			slices.Reverse(value)
			return decimalText(signedInt(value), scale)
		}
	case arrowDate:
		perDay := int64(1)
		if t.GetInt16Slot(vtable(0), 1) == 1 {
			f.width, perDay = 8, 24*60*60*1000
		}
		f.text = func(value []byte) []byte { return dateText(littleSigned(value) / perDay) }
	case arrowTime:
		ticks := perSecond(1)
		f.width = int(t.GetInt32Slot(vtable(1), 32)) / 8
		f.text = func(value []byte) []byte { return timeText(littleSigned(value), ticks, true, false) }
	case arrowTimestamp:
		ticks, utc := perSecond(0), len(t.bytes(1, 1)) > 0
		f.width = 8
		f.text = func(value []byte) []byte { return timeText(littleSigned(value), ticks, false, utc) }
	}
	return f
}

func littleUnsigned(value []byte) uint64 {
	var word [8]byte
	copy(word[:], value)
	return binary.LittleEndian.Uint64(word[:])
}

func littleSigned(value []byte) int64 {
	spare := 64 - 8*min(len(value), 8)
	return int64(littleUnsigned(value)<<spare) >> spare
}

func integerText(isSigned bool) func([]byte) []byte {
	if isSigned {
		return func(value []byte) []byte { return strconv.AppendInt(nil, littleSigned(value), 10) }
	}
	return func(value []byte) []byte { return strconv.AppendUint(nil, littleUnsigned(value), 10) }
}

func floatText(value []byte) []byte {
	word := littleUnsigned(value)
	switch len(value) {
	case 8:
		return strconv.AppendFloat(nil, math.Float64frombits(word), 'f', -1, 64)
	case 2: // Its exponent is biased by 15, and a float32's by 127.
		word = uint64(math.Float32bits(math.Float32frombits(uint32(word>>15<<31|word&0x7fff<<13)) * (1 << (127 - 15))))
	}
	return strconv.AppendFloat(nil, float64(math.Float32frombits(uint32(word))), 'f', -1, 32)
}
