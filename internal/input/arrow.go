package input

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/pierrec/lz4/v4"
)

// This reads Arrow's IPC format with the FlatBuffers runtime alone. The full Arrow library would add
// about a millisecond to the start of every command.
//
// A stream is a row of messages, and a file is a stream between a magic and a footer:
//
//	0xFFFFFFFF | length of the metadata | metadata | body
//
// The first message is the schema. Each later one is a batch of rows or a dictionary. Its metadata
// lists a node for each field, depth first, and where each node's buffers lie in the body.

var arrowFormat = &format{
	name: "arrow", endings: []string{".arrow", ".arrows", ".feather", ".ipc"}, read: (*Reader).readArrow,
	fields: true, binary: true, magic: isArrow,
}

const (
	arrowMagic = "ARROW1\x00\x00"
	// maxArrowMetadata bounds a schema or a batch's list of buffers.
	maxArrowMetadata = 64 << 20
	// A batch may be this many times the limit of a document.
	arrowBatchFactor = 4
)

// The kinds of message.
const (
	arrowSchema = 1 + iota
	arrowDictionary
	arrowRows
)

func isArrow(start []byte) bool {
	isStream := len(start) > 12 && string(start[:4]) == "\xff\xff\xff\xff" && start[4]%8 == 0 && start[7] == 0 &&
		string(start[9:12]) == "\x00\x00\x00"
	return isStream || bytes.HasPrefix(start, []byte(arrowMagic))
}

// A flatTable is a FlatBuffers table. Its fields are numbered as in Arrow's Schema.fbs and Message.fbs.
type flatTable struct{ *flatbuffers.Table }

func vtable(field int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*field) }

// at returns the position of a field, or 0 if it is absent.
func (t flatTable) at(field int) flatbuffers.UOffsetT {
	if offset := t.Offset(vtable(field)); offset != 0 {
		return t.Pos + flatbuffers.UOffsetT(offset)
	}
	return 0
}

func (t flatTable) tableAt(position flatbuffers.UOffsetT) flatTable {
	return flatTable{&flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(position)}}
}

func (t flatTable) table(field int) flatTable { return t.tableAt(t.at(field)) }

// vector returns the position and the length of a vector.
func (t flatTable) vector(field int) (start flatbuffers.UOffsetT, length int) {
	if t.at(field) == 0 {
		return 0, 0
	}
	return t.Vector(t.at(field) - t.Pos), t.VectorLen(t.at(field) - t.Pos)
}

func (t flatTable) tables(field int) (all []flatTable) {
	start, length := t.vector(field)
	for i := range length {
		all = append(all, t.tableAt(start+flatbuffers.UOffsetT(4*i)))
	}
	return all
}

func (t flatTable) bytes(field, itemBytes int) []byte {
	start, length := t.vector(field)
	return t.Bytes[start:][:length*itemBytes]
}

type arrowReader struct {
	*Reader
	source       *source
	schema       arrowSchemaTree
	records      *columnRecords
	dictionaries map[int64][][]byte
	metadata     []byte
	body         []byte
}

func (r *Reader) readArrow(s *source) error {
	a := &arrowReader{Reader: r, source: s, dictionaries: map[int64][][]byte{}}
	isFile := bytes.HasPrefix(s.start(), []byte(arrowMagic))
	if isFile {
		_, _ = s.Discard(len(arrowMagic)) // These bytes are in the buffer.
	}
	for {
		message, more, err := a.nextMessage()
		if err != nil {
			return s.failure(err)
		}
		if more {
			if err := a.take(message); err != nil {
				return err
			}
			continue
		}
		if next, _ := s.Peek(16); isFile || !isArrow(next) { // Streams may have been joined.
			return nil
		}
	}
}

// nextMessage reads a message's metadata and body. A stream must end with its mark, or it may be cut off.
func (a *arrowReader) nextMessage() (message flatTable, more bool, err error) {
	var word [4]byte
	_, err = io.ReadFull(a.source, word[:])
	if err == nil && string(word[:]) == "\xff\xff\xff\xff" { // Old writers have no such mark.
		_, err = io.ReadFull(a.source, word[:])
	}
	size := int64(binary.LittleEndian.Uint32(word[:]))
	switch {
	case err != nil:
		return message, false, damaged("Arrow", err)
	case size == 0:
		return message, false, nil
	case size > maxArrowMetadata:
		return message, false, fmt.Errorf("an Arrow header is over the limit of %d MiB; check the --format",
			maxArrowMetadata>>20)
	}
	err = guarded("Arrow", func() (err error) {
		if a.metadata, err = readExactly(a.source, a.metadata, size); err != nil {
			return err
		}
		message = flatTable{&flatbuffers.Table{Bytes: a.metadata}}.tableAt(0)
		size = message.GetInt64Slot(vtable(3), 0)
		return nil
	})
	if err == nil && uint64(size) > a.batchLimit() {
		err = a.errBatch()
	}
	if err != nil {
		return message, false, err
	}
	if a.body, err = readExactly(a.source, a.body, size); err != nil {
		return message, false, damaged("Arrow", err)
	}
	return message, true, nil
}

func (a *arrowReader) batchLimit() uint64 { return arrowBatchFactor * uint64(a.limit) }

func (a *arrowReader) errBatch() error {
	return refusal{fmt.Errorf("an Arrow batch is over the limit of %d bytes; "+
		"save it in smaller batches, or raise --max-document", a.batchLimit())}
}

// readExactly grows its buffer only as bytes arrive, so that a false length takes no memory.
func readExactly(from io.Reader, buffer []byte, size int64) ([]byte, error) {
	buffer = buffer[:0]
	for int64(len(buffer)) < size {
		buffer = grow(buffer, int(min(size-int64(len(buffer)), bufferBytes)), int(size))
		n, err := io.ReadFull(from, buffer[len(buffer):min(int64(cap(buffer)), size)])
		if err != nil {
			return nil, err
		}
		buffer = buffer[:len(buffer)+n]
	}
	return buffer, nil
}

func (a *arrowReader) take(message flatTable) (err error) {
	var batch *arrowBatch
	var kind byte
	err = guarded("Arrow", func() (err error) {
		kind = message.GetByteSlot(vtable(1), 0)
		header := message.table(2)
		switch {
		case kind == arrowSchema:
			return a.schema.read(header)
		case a.records == nil:
			return errors.New("it has no schema")
		case kind == arrowDictionary:
			return a.readDictionary(header)
		case kind == arrowRows:
			batch = a.newBatch(header, a.schema.fields)
		}
		return nil
	})
	switch {
	case err != nil:
		return a.source.failure(err)
	case kind == arrowSchema:
		a.records, err = a.pickColumns(a.source, a.schema.names, a.schema.kinds)
	case batch != nil:
		err = a.records.readRows(batch.rows, func(i int) column {
			return &arrowColumn{batch: batch, path: a.schema.paths[i]}
		})
	}
	return err
}

func (a *arrowReader) readDictionary(header flatTable) error {
	id := header.GetInt64Slot(vtable(0), 0)
	values := a.schema.dictionaries[id]
	if values == nil || len(values.children) > 0 {
		return nil
	}
	if !header.GetBoolSlot(vtable(2), false) { // It replaces the earlier one, and is no addition to it.
		a.dictionaries[id] = nil
	}
	batch := a.newBatch(header.table(1), []*arrowField{values})
	for row := range int(min(batch.rows, 8*int64(len(a.body))+1)) {
		var text []byte
		batch.visit([]*arrowField{values}, row, func(value []byte) { text = append([]byte{}, value...) })
		a.dictionaries[id] = append(a.dictionaries[id], text)
	}
	return nil
}

// unpack decompresses one buffer, which starts with its true size, or with -1 if it is stored as it is.
func (a *arrowReader) unpack(packed []byte, isZstd bool) (data []byte, err error) {
	size := int64(binary.LittleEndian.Uint64(packed))
	if size == -1 {
		return packed[8:], nil
	} else if uint64(size) > a.batchLimit() {
		return nil, a.errBatch()
	}
	var from io.Reader = lz4.NewReader(bytes.NewReader(packed[8:]))
	if isZstd {
		if from, err = a.zstd.open(a.source.depth, bytes.NewReader(packed[8:])); err != nil {
			return nil, err
		}
	}
	return readExactly(from, nil, size)
}
