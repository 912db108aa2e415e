package input

import "strconv"

// An arrowBatch finds the values of some rows in a message's body.
type arrowBatch struct {
	reader         *arrowReader
	rows           int64
	places         []byte // the offset and the length of each buffer
	first          map[*arrowField]int
	packed, isZstd bool
	loaded         map[int][]byte
	steps          int64 // what a sound batch can still ask for
}

func (a *arrowReader) newBatch(header flatTable, fields []*arrowField) *arrowBatch {
	b := &arrowBatch{reader: a, rows: header.GetInt64Slot(vtable(0), 0), places: header.bytes(2, 16)}
	b.first, b.loaded = map[*arrowField]int{}, map[int][]byte{}
	b.steps = int64(a.batchLimit())
	if header.at(3) != 0 {
		b.packed, b.isZstd = true, header.table(3).GetByteSlot(vtable(0), 0) == 1
	}
	next, extras := 0, header.bytes(4, 8)
	var number func([]*arrowField)
	number = func(fields []*arrowField) {
		for _, f := range fields {
			b.first[f] = next
			next += f.buffers
			if f.kind == arrowBinaryView || f.kind == arrowUTF8View { // These have any number of further buffers.
				next += int(littleSigned(extras[:8]))
				extras = extras[8:]
			}
			number(f.children)
		}
	}
	number(fields)
	return b
}

// buffer returns a buffer by its number, and unpacks it when it is first needed.
func (b *arrowBatch) buffer(number int) []byte {
	data, found := b.loaded[number]
	if found {
		return data
	}
	offset, length := littleSigned(b.places[16*number:][:8]), littleSigned(b.places[16*number+8:][:8])
	data = b.reader.body[offset:len(b.reader.body):len(b.reader.body)][:length:length]
	if b.packed && length > 0 {
		var err error
		if data, err = b.reader.unpack(data, b.isZstd); err != nil {
			panic(err) // The caller is guarded.
		}
	}
	b.loaded[number] = data
	return data
}

// visit passes on the values that a path of fields reaches from one row of its first.
func (b *arrowBatch) visit(path []*arrowField, row int, use func([]byte)) (isNull bool) {
	b.steps--
	if b.steps < 0 {
		panic(b.reader.errBatch())
	}
	f, first := path[0], b.first[path[0]]
	bit := func(data []byte) bool { return data[row/8]>>(row%8)&1 == 1 }
	if f.kind == arrowNull || len(b.buffer(first)) > 0 && !bit(b.buffer(first)) {
		return true
	}
	fixed := func(i int) []byte { return b.buffer(first + 1)[i*f.width : (i+1)*f.width] }
	offset := func(i int) int { return int(littleSigned(fixed(i))) }
	switch f.kind {
	case arrowStruct:
		return b.visit(path[1:], row, use)
	case arrowFixedList:
		for item := range f.width {
			b.visit(path[1:], row*f.width+item, use)
		}
	case arrowList, arrowLargeList, arrowMap:
		for item, end := offset(row), offset(row+1); item < end; item++ {
			b.visit(path[1:], item, use)
		}
	case arrowBinary, arrowUTF8, arrowLargeBinary, arrowLargeUTF8:
		use(b.buffer(first + 2)[offset(row):offset(row+1)])
	case arrowBinaryView, arrowUTF8View:
		const inlineBytes = 12
		view := b.buffer(first + 1)[16*row:][:16]
		if length := littleSigned(view[:4]); length <= inlineBytes {
			use(view[4:][:length])
		} else {
			use(b.buffer(first + 2 + int(littleSigned(view[8:12])))[littleSigned(view[12:]):][:length])
		}
	case arrowBool:
		use(strconv.AppendBool(nil, bit(b.buffer(first+1))))
	default:
		if !f.hasDictionary {
			use(f.text(fixed(row)))
			break
		}
		value := b.reader.dictionaries[f.dictionary][littleUnsigned(fixed(row))]
		if value == nil {
			return true
		}
		use(value)
	}
	return false
}

type arrowColumn struct {
	batch *arrowBatch
	path  []*arrowField
	row   int
}

func (c *arrowColumn) next(use func([]byte)) (isNull bool, err error) {
	err = guarded("Arrow", func() error {
		isNull = c.batch.visit(c.path, c.row, use)
		return nil
	})
	c.row++
	return isNull, err
}
