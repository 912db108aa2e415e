package columnar

import (
	"encoding/binary"
	"io"
	"slices"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/bitutil"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/docfreq/docfreq/internal/input/note"
)

// An arrowWriter keeps a table's schema, batches and compression.
//
// Dropped text must not stay behind in a buffer that no row points to. So every array of strings is built anew,
// and so is every dictionary. A file has one dictionary for all its batches, so with such a
// column they wait in memory until the last has come.
type arrowWriter struct {
	*arrowTable
	out interface {
		Write(arrow.RecordBatch) error
		Close() error
	}
	dictionaries map[int]*textDictionary // by column
	categories   map[int]categories      // of the other columns that have a dictionary
	waiting      []func() (arrow.RecordBatch, error)
}

type textDictionary struct {
	numbers map[string]int
	values  array.Builder
	whole   arrow.Array // once all batches have been seen
}

func (t *arrowTable) NewWriter(out io.Writer, plan Plan) (_ Writer, err error) {
	w := &arrowWriter{arrowTable: t, dictionaries: map[int]*textDictionary{}, categories: map[int]categories{}}
	for column, leaf := range t.leaves {
		if leaf.isDictionary && slices.Contains(plan.Texts, column) {
			w.dictionaries[column] = &textDictionary{numbers: map[string]int{}}
		} else if leaf.isDictionary && !leaf.isOrdered {
			w.categories[column] = categories{}
		}
	}
	options := []ipc.Option{ipc.WithSchema(t.schema)}
	if t.codec != nil {
		options = append(options, t.codec)
	}
	if !t.isFile {
		w.out = ipc.NewWriter(out, options...)
		return w, nil
	}
	w.out, err = ipc.NewFileWriter(out, options...)
	return w, err
}

func (w *arrowWriter) Write(group Group, edits Edits) error {
	source := group.(*arrowGroup).batch
	if len(w.dictionaries)+len(w.categories) == 0 {
		batch, err := w.edit(source, edits)
		if err != nil {
			return err
		}
		return w.out.Write(batch)
	}
	source.Retain() // It has to outlast the reader's next batch.
	if err := w.noteCategories(source, edits); err != nil {
		return err
	}
	if len(w.dictionaries) > 0 { // This fills those.
		if _, err := w.edit(source, edits); err != nil {
			return err
		}
	}
	w.waiting = append(w.waiting, func() (arrow.RecordBatch, error) { return w.edit(source, edits) })
	return nil
}

func (w *arrowWriter) noteCategories(source arrow.RecordBatch, edits Edits) error {
	return guarded("Arrow", func() error {
		for column, known := range w.categories {
			steps := w.leaves[column].steps
			for row := range source.NumRows() {
				visit(source.Column(steps[0]), steps[1:], int(row), func(values arrow.Array, i int) {
					known.note(arrowText(values, i), !edits.Dropped[row])
				})
			}
		}
		return nil
	})
}

func (w *arrowWriter) Close() error {
	for _, d := range w.dictionaries {
		if d.values != nil {
			d.whole = d.values.NewArray()
		}
	}
	for _, edit := range w.waiting {
		batch, err := edit()
		if err == nil {
			err = w.out.Write(batch)
		}
		if err != nil {
			return err
		}
	}
	return w.out.Close()
}

func (w *arrowWriter) edit(source arrow.RecordBatch, edits Edits) (batch arrow.RecordBatch, err error) {
	var rows []int
	for row := range source.NumRows() {
		if !edits.Dropped[row] {
			rows = append(rows, int(row))
		}
	}
	err = guarded("Arrow", func() error {
		t := &taker{arrowWriter: w, texts: w.leafTexts(source, edits)}
		var columns []arrow.Array
		for _, values := range source.Columns() {
			columns = append(columns, array.MakeFromData(t.take(values, rows)))
		}
		batch = array.NewRecordBatch(w.schema, columns, int64(len(rows)))
		return nil
	})
	return batch, err
}

// A leafValue is a place in the array at the bottom of a column.
type leafValue struct{ column, index int }

func (w *arrowWriter) leafTexts(source arrow.RecordBatch, edits Edits) map[leafValue][]byte {
	texts := map[leafValue][]byte{}
	for cell, text := range edits.Texts {
		steps, item := w.leaves[cell.Column].steps, 0
		visit(source.Column(steps[0]), steps[1:], int(cell.Row), func(_ arrow.Array, index int) {
			if item == cell.Item {
				texts[leafValue{cell.Column, index}] = text
			}
			item++
		})
	}
	return texts
}

// A taker copies some rows of one array after another, depth first, and so counts the columns as it goes.
type taker struct {
	*arrowWriter
	texts  map[leafValue][]byte
	column int
}

func (t *taker) take(values arrow.Array, rows []int) arrow.ArrayData {
	switch values := values.(type) {
	case *array.Struct:
		var children []arrow.ArrayData
		for i := range values.NumField() {
			children = append(children, t.take(values.Field(i), rows))
		}
		return nested(values, rows, nil, children...)
	case array.ListLike:
		return t.takeLists(values, rows)
	}
	defer func() { t.column++ }()
	if d := t.dictionaries[t.column]; d != nil {
		return t.takeIntoDictionary(values, rows, d)
	}
	if listed, isDictionary := values.(*array.Dictionary); isDictionary && t.categories[t.column] != nil {
		return takeCategories(listed, rows, t.categories[t.column])
	}
	if _, isText := values.DataType().(arrow.BinaryDataType); !isText {
		return takeSlices(values, rows)
	}
	builder := array.NewBuilder(memory.DefaultAllocator, values.DataType())
	for _, row := range rows {
		if values.IsNull(row) {
			builder.AppendNull()
		} else {
			appendText(builder, t.text(values, row))
		}
	}
	return builder.NewArray().Data()
}

func (t *taker) text(values arrow.Array, row int) []byte {
	if text, edited := t.texts[leafValue{t.column, row}]; edited {
		return text
	}
	return arrowText(values, row)
}

func appendText(builder array.Builder, text []byte) {
	if texts, ok := builder.(interface{ Append(string) }); ok {
		texts.Append(string(text))
	} else {
		builder.(interface{ Append([]byte) }).Append(text)
	}
}

func (t *taker) takeIntoDictionary(values arrow.Array, rows []int, d *textDictionary) arrow.ArrayData {
	kind := values.DataType().(*arrow.DictionaryType)
	if d.values == nil {
		d.values = array.NewBuilder(memory.DefaultAllocator, kind.ValueType)
	}
	indices := array.NewBuilder(memory.DefaultAllocator, kind.IndexType)
	for _, row := range rows {
		if visit(values, nil, row, func(arrow.Array, int) {}) {
			indices.AppendNull()
			continue
		}
		text := t.text(values, row)
		if _, known := d.numbers[string(text)]; !known {
			d.numbers[string(text)] = len(d.numbers)
			appendText(d.values, text)
		}
		if indices.AppendValueFromString(strconv.Itoa(d.numbers[string(text)])) != nil {
			panic(note.Refuse("the new texts do not fit their dictionary; save the column as plain strings"))
		}
	}
	whole := d.whole
	if whole == nil { // This batch is only looked at, and will be built again.
		whole = values.(*array.Dictionary).Dictionary()
	}
	return array.NewDictionaryArray(kind, indices.NewArray(), whole).Data()
}

// takeCategories numbers the values anew that are not gone.
func takeCategories(values *array.Dictionary, rows []int, known categories) arrow.ArrayData {
	old, kind := values.Dictionary(), values.DataType().(*arrow.DictionaryType)
	var kept []int
	numbers := make([]int, old.Len())
	for i := range numbers {
		numbers[i] = -1
		if old.IsNull(i) || !known.isGone(arrowText(old, i)) {
			numbers[i], kept = len(kept), append(kept, i)
		}
	}
	indices := array.NewBuilder(memory.DefaultAllocator, kind.IndexType)
	for _, row := range rows {
		// A value that is gone may still stand below a struct that is null.
		if values.IsNull(row) || numbers[values.GetValueIndex(row)] < 0 {
			indices.AppendNull()
		} else {
			_ = indices.AppendValueFromString(strconv.Itoa(numbers[values.GetValueIndex(row)])) // It has only shrunk.
		}
	}
	plain := &taker{arrowWriter: new(arrowWriter)}
	return array.NewDictionaryArray(kind, indices.NewArray(), array.MakeFromData(plain.take(old, kept))).Data()
}

func (t *taker) takeLists(lists array.ListLike, rows []int) arrow.ArrayData {
	var items []int
	offsets, sizes := []int64{0}, []int64(nil)
	for _, row := range rows {
		start, end := lists.ValueOffsets(row)
		if lists.IsNull(row) && lists.DataType().ID() != arrow.FIXED_SIZE_LIST {
			end = start
		}
		for item := start; item < end; item++ {
			items = append(items, int(item))
		}
		offsets, sizes = append(offsets, int64(len(items))), append(sizes, end-start)
	}
	// After the validity, a list has its offsets, a view their sizes too, and a list of fixed size neither.
	var buffers []*memory.Buffer
	for i, spec := range lists.DataType().Layout().Buffers[1:] {
		var data []byte
		for _, number := range [][]int64{offsets, sizes}[i] {
			data = binary.LittleEndian.AppendUint64(data, uint64(number))[:len(data)+spec.ByteWidth]
		}
		buffers = append(buffers, memory.NewBufferBytes(data))
	}
	return nested(lists, rows, buffers, t.take(lists.ListValues(), items))
}

// nested returns an array like another one, with the validity of some of its rows.
func nested(like arrow.Array, rows []int, buffers []*memory.Buffer, children ...arrow.ArrayData) arrow.ArrayData {
	validity, nulls := make([]byte, (len(rows)+7)/8), 0
	for i, row := range rows {
		if like.IsNull(row) {
			nulls++
		} else {
			bitutil.SetBit(validity, i)
		}
	}
	buffers = slices.Insert(buffers, 0, memory.NewBufferBytes(validity))
	return array.NewData(like.DataType(), len(rows), buffers, children, nulls, 0)
}

// takeSlices joins the stretches of neighbouring rows, for the types that hold no text.
func takeSlices(values arrow.Array, rows []int) arrow.ArrayData {
	var pieces []arrow.Array
	for len(rows) > 0 {
		count := 1
		for count < len(rows) && rows[count] == rows[0]+count {
			count++
		}
		pieces = append(pieces, array.NewSlice(values, int64(rows[0]), int64(rows[0]+count)))
		rows = rows[count:]
	}
	switch len(pieces) {
	case 0:
		return array.NewSliceData(values.Data(), 0, 0)
	case 1:
		return pieces[0].Data()
	}
	joined, err := array.Concatenate(pieces, memory.DefaultAllocator)
	if err != nil {
		panic(note.Refuse("docfreq cannot take rows out of a column of %s; drop that column first", values.DataType()))
	}
	return joined.Data()
}
