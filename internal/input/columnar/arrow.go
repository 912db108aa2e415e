package columnar

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/docfreq/docfreq/internal/input/note"
)

// An Arrow stream is a row of messages: the schema, and then batches of rows and dictionaries. A file has the
// same between a magic and a footer. Writers differ in what follows the magic, so a file is read from its footer.
const arrowMagic, messageMark = "ARROW1\x00\x00", "\xff\xff\xff\xff"

// IsArrowFile reports whether some first bytes are those of Arrow's format for files.
func IsArrowFile(start []byte) bool { return bytes.HasPrefix(start, []byte(arrowMagic)) }

// IsArrowStream reports whether some first bytes are those of Arrow's format for streams.
func IsArrowStream(start []byte) bool {
	return len(start) > 12 && string(start[:4]) == messageMark && start[4]%8 == 0 && start[7] == 0 &&
		string(start[9:12]) == "\x00\x00\x00"
}

type arrowTable struct {
	schema *arrow.Schema
	next   func() (arrow.RecordBatch, error)
	isFile bool
	codec  ipc.Option // nil without compression
	leaves []arrowLeaf
}

// A boundedAllocator keeps a false length in a damaged file from taking all memory. The library turns its panic
// into an error.
type boundedAllocator struct {
	memory.GoAllocator
	limit int64
}

func (a *boundedAllocator) Allocate(size int) []byte {
	if int64(size) > a.limit {
		panic(note.Refuse("a batch is over the limit of %d bytes; "+
			"save it in smaller batches, or raise {max-document}", a.limit))
	}
	return a.GoAllocator.Allocate(size)
}

func (a *boundedAllocator) Reallocate(size int, old []byte) []byte {
	fresh := a.Allocate(size)
	copy(fresh, old)
	return fresh
}

func arrowOptions(batchLimit int64) []ipc.Option {
	return []ipc.Option{
		ipc.WithAllocator(&boundedAllocator{limit: batchLimit}), ipc.WithMetadataSizeLimit(maxArrowMetadata),
		ipc.WithBodySizeLimit(batchLimit), ipc.WithEnsureNativeEndian(true),
	}
}

// OpenArrowFile reads a file whose batches may have some bytes each.
func OpenArrowFile(data io.ReaderAt, size int64, start []byte, batchLimit int64) (Table, error) {
	t := &arrowTable{isFile: true, codec: codecOf(start)}
	return t, guarded("Arrow", func() error {
		if err := checkFooter(data, size); err != nil {
			return err
		}
		file, err := ipc.NewFileReader(io.NewSectionReader(data, 0, size), arrowOptions(batchLimit)...)
		if err != nil {
			return err
		}
		t.setSchema(file.Schema())
		read := 0
		t.next = func() (arrow.RecordBatch, error) {
			if read == file.NumRecords() {
				return nil, nil
			}
			read++
			return file.RecordBatchAt(read - 1)
		}
		return nil
	})
}

// OpenArrowStream reads one stream, and nothing that follows it.
func OpenArrowStream(from io.Reader, start []byte, batchLimit int64) (Table, error) {
	t := &arrowTable{codec: codecOf(start)}
	return t, guarded("Arrow", func() error {
		first, err := readSchemaMessage(from)
		if err != nil {
			return err
		}
		stream, err := ipc.NewReader(io.MultiReader(bytes.NewReader(first), from), arrowOptions(batchLimit)...)
		if err != nil {
			return err
		}
		t.setSchema(stream.Schema())
		t.next = func() (arrow.RecordBatch, error) {
			if !stream.Next() {
				return nil, stream.Err()
			}
			return stream.RecordBatch(), nil
		}
		return nil
	})
}

// codecOf tells how a copy should be compressed, which the library keeps to itself. A compressed buffer is
// aligned, and has a frame of its codec after its length.
func codecOf(start []byte) ipc.Option {
	for word := range slices.Chunk(start, 8) {
		switch {
		case bytes.HasPrefix(word, []byte("\x28\xb5\x2f\xfd")):
			return ipc.WithZstd()
		case bytes.HasPrefix(word, []byte("\x04\x22\x4d\x18")):
			return ipc.WithLZ4()
		}
	}
	return nil
}

// An arrowLeaf is a column, with the field to take at the top and at each struct on the way down to it.
type arrowLeaf struct {
	Column
	steps                []int
	isDictionary, isUUID bool
	isOrdered            bool // of a dictionary
}

func (t *arrowTable) setSchema(schema *arrow.Schema) {
	t.schema, t.leaves = schema, arrowLeaves(schema)
}

func arrowLeaves(schema *arrow.Schema) (leaves []arrowLeaf) {
	var add func(kind arrow.DataType, leaf arrowLeaf)
	addFields := func(fields []arrow.Field, above arrowLeaf) {
		for i, field := range fields {
			leaf := above
			leaf.Name = strings.TrimPrefix(above.Name+"."+field.Name, ".")
			leaf.steps = append(slices.Clone(above.steps), i)
			extension, _ := field.Metadata.GetValue(ipc.ExtensionTypeKeyName)
			leaf.isUUID = extension == "arrow.uuid"
			add(field.Type, leaf)
		}
	}
	add = func(kind arrow.DataType, leaf arrowLeaf) {
		switch kind := kind.(type) {
		case *arrow.StructType:
			addFields(kind.Fields(), leaf)
		case arrow.ListLikeType:
			leaf.IsList = true
			add(kind.Elem(), leaf)
		case *arrow.DictionaryType:
			leaf.isDictionary, leaf.isOrdered = true, kind.Ordered
			leaves = append(leaves, leaf.holding(kind.ValueType))
		default:
			leaves = append(leaves, leaf.holding(kind))
		}
	}
	addFields(schema.Fields(), arrowLeaf{})
	return leaves
}

func (leaf arrowLeaf) holding(kind arrow.DataType) arrowLeaf {
	_, isText := kind.(arrow.BinaryDataType)
	_, isNested := kind.(arrow.NestedType)
	switch {
	case isText, kind.ID() == arrow.FIXED_SIZE_BINARY, kind.ID() == arrow.NULL:
	case isNested:
		leaf.Type, leaf.IsUnreadable = "a type that docfreq does not read", true
	default:
		leaf.Type = "numbers, dates or booleans"
	}
	return leaf
}

func (t *arrowTable) Columns() (columns []Column) {
	for _, leaf := range t.leaves {
		columns = append(columns, leaf.Column)
	}
	return columns
}

func (t *arrowTable) Next() (Group, error) {
	var batch arrow.RecordBatch
	err := guarded("Arrow", func() (err error) {
		batch, err = t.next()
		return err
	})
	if err == nil && batch == nil {
		err = io.EOF
	}
	return &arrowGroup{t, batch}, err
}

type arrowGroup struct {
	*arrowTable
	batch arrow.RecordBatch
}

func (g *arrowGroup) Rows() int64 { return g.batch.NumRows() }

func (g *arrowGroup) Open(column int) Cursor {
	leaf := g.leaves[column]
	return &arrowCursor{values: g.batch.Column(leaf.steps[0]), steps: leaf.steps[1:], isUUID: leaf.isUUID}
}

type arrowCursor struct {
	values arrow.Array
	steps  []int
	row    int
	isUUID bool
}

func (c *arrowCursor) Next(use func([]byte)) (isNull bool, err error) {
	err = guarded("Arrow", func() error {
		isNull = visit(c.values, c.steps, c.row, func(leaf arrow.Array, i int) {
			text := arrowText(leaf, i)
			if c.isUUID {
				text = uuidText(text)
			}
			use(text)
		})
		return nil
	})
	c.row++
	return isNull, err
}
