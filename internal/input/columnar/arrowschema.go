package columnar

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/docfreq/docfreq/internal/input/note"
)

// The library allocates what a schema says, and follows its tables wherever they point. In a damaged file that
// would end the process, so each schema is first walked here. Fields are numbered as in Arrow's Schema.fbs.
const maxArrowMetadata, maxArrowFields, maxArrowDepth = 64 << 20, 1 << 16, 64

var errArrowSchema = note.Refuse("the Arrow schema is over the limit of %d fields, %d levels or %d MiB; "+
	"check the {format}", maxArrowFields, maxArrowDepth, maxArrowMetadata>>20)

// readSchemaMessage returns the first message of a stream, once it is checked.
func readSchemaMessage(from io.Reader) ([]byte, error) {
	var message bytes.Buffer
	_, err := io.CopyN(&message, from, 4)
	if err == nil && message.String() == messageMark { // Old writers have no such mark.
		_, err = io.CopyN(&message, from, 4)
	}
	if err != nil {
		return nil, err
	}
	start := message.Len()
	size := int64(binary.LittleEndian.Uint32(message.Bytes()[start-4:]))
	if size > maxArrowMetadata {
		return nil, errArrowSchema
	}
	if _, err := io.CopyN(&message, from, size); err != nil {
		return nil, err
	}
	const messageHeader = 2
	return message.Bytes(), checkSchema(rootTable(message.Bytes()[start:]).table(messageHeader))
}

// checkFooter checks the schema at the end of a file: footer, its length in four bytes, and the magic.
func checkFooter(data io.ReaderAt, size int64) error {
	var tail [10]byte
	size -= int64(len(tail))
	if _, err := data.ReadAt(tail[:], size); err != nil || string(tail[4:]) != "ARROW1" {
		return errors.New("it has no footer")
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if length > min(size, maxArrowMetadata) {
		return errArrowSchema
	}
	footer := make([]byte, length)
	if _, err := data.ReadAt(footer, size-length); err != nil {
		return err
	}
	const footerSchema = 1
	return checkSchema(rootTable(footer).table(footerSchema))
}

func checkSchema(schema flatTable) error {
	const schemaFields, schemaMetadata = 1, 2
	const fieldKind, fieldType, fieldChildren, fieldMetadata = 2, 3, 5, 6
	const union, unionCodes = 14, 1
	seen := 0
	var fits func(fields []flatTable, depth int) bool
	fits = func(fields []flatTable, depth int) bool {
		for _, field := range fields {
			seen += 1 + len(field.tables(fieldMetadata))/16
			if field.GetByteSlot(slot(fieldKind), 0) == union {
				seen += field.table(fieldType).length(unionCodes)
			}
			if seen > maxArrowFields || depth > maxArrowDepth || !fits(field.tables(fieldChildren), depth+1) {
				return false
			}
		}
		return true
	}
	if len(schema.tables(schemaMetadata)) > maxArrowFields || !fits(schema.tables(schemaFields), 0) {
		return errArrowSchema
	}
	return nil
}

// A flatTable is a FlatBuffers table. Its methods panic where it points outside its bytes.
type flatTable struct{ *flatbuffers.Table }

func rootTable(data []byte) flatTable { return flatTable{&flatbuffers.Table{Bytes: data}}.tableAt(0) }

func slot(field int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*field) }

func (t flatTable) offset(field int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(slot(field)))
}

func (t flatTable) tableAt(position flatbuffers.UOffsetT) flatTable {
	return flatTable{&flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(position)}}
}

func (t flatTable) table(field int) flatTable { return t.tableAt(t.Pos + t.offset(field)) }

func (t flatTable) length(field int) int {
	if t.offset(field) == 0 {
		return 0
	}
	return t.VectorLen(t.offset(field))
}

func (t flatTable) tables(field int) (all []flatTable) {
	for i := range t.length(field) {
		all = append(all, t.tableAt(t.Vector(t.offset(field))+flatbuffers.UOffsetT(4*i)))
	}
	return all
}
