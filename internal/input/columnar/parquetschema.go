package columnar

import (
	"bytes"
	"encoding/base64"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding"
	schema "github.com/parquet-go/parquet-go/format"
)

// A writtenLeaf is a column of the source, with the encoding and the codec that its copy gets.
type writtenLeaf struct {
	parquet.Field
	encoding encoding.Encoding
	codec    compress.Codec
	// Readers take the order of a column's categories from its dictionary, so that must be the source's.
	keepsDictionary bool
	dictionary      parquet.Dictionary // the writer's
}

func (l *writtenLeaf) Encoding() encoding.Encoding { return l.encoding }
func (l *writtenLeaf) Compression() compress.Codec { return l.codec }

// Type hands the writer a type through which it shows its dictionary.
func (l *writtenLeaf) Type() parquet.Type {
	if l.keepsDictionary {
		return categoryType{l.Field.Type(), l}
	}
	return l.Field.Type()
}

type categoryType struct {
	parquet.Type
	leaf *writtenLeaf
}

func (t categoryType) NewDictionary(column, values int, data encoding.Values) parquet.Dictionary {
	t.leaf.dictionary = t.Type.NewDictionary(column, values, data)
	return t.leaf.dictionary
}

type writtenGroup struct {
	parquet.Field
	fields []parquet.Field
}

func (g writtenGroup) Fields() []parquet.Field { return g.fields }

type writtenRoot struct {
	parquet.Node
	fields []parquet.Field
}

func (r writtenRoot) Fields() []parquet.Field { return r.fields }

func (w *parquetWriter) wrap(fields []parquet.Field) (wrapped []parquet.Field) {
	for _, field := range fields {
		if !field.Leaf() {
			wrapped = append(wrapped, writtenGroup{field, w.wrap(field.Fields())})
			continue
		}
		leaf := &writtenLeaf{Field: field, encoding: &parquet.Plain, codec: &parquet.Snappy}
		w.leaves, wrapped = append(w.leaves, leaf), append(wrapped, leaf)
	}
	return wrapped
}

// categories returns the columns that Arrow's copy of the schema calls dictionaries.
func (t *parquetTable) categories() map[int]bool {
	stored, _ := t.file.Lookup("ARROW:schema")
	message, _ := base64.StdEncoding.DecodeString(stored)
	found := map[int]bool{}
	if table, err := OpenArrowStream(bytes.NewReader(message), nil, maxArrowMetadata); err == nil {
		for i, leaf := range table.(*arrowTable).leaves {
			found[i] = leaf.isDictionary
		}
	}
	return found
}

// choose follows the column's first chunk, as far as that can be written.
func (l *writtenLeaf) choose(groups []schema.RowGroup, column int, say func(string)) {
	if len(groups) == 0 {
		return
	}
	chunk := groups[0].Columns[column].MetaData
	if chunk.Codec == schema.Lz4 {
		say("Snappy in place of Hadoop's LZ4")
	} else {
		l.codec = parquet.LookupCompressionCodec(chunk.Codec)
	}
	// A dictionary of long values gains nothing, and its writer would hold all of them in memory.
	const longValue = 64
	const olderDictionary = schema.PlainDictionary //nolint:staticcheck // Files that use it are still about.
	isShort := chunk.TotalUncompressedSize <= longValue*chunk.NumValues
	for _, used := range chunk.Encoding {
		switch used {
		case olderDictionary, schema.RLEDictionary:
			if isShort && l.Field.Type().Kind() != parquet.Boolean {
				l.encoding = &parquet.RLEDictionary
			}
			if used == olderDictionary {
				say("RLE_DICTIONARY or PLAIN in place of PLAIN_DICTIONARY")
			}
		case schema.DeltaBinaryPacked, schema.DeltaLengthByteArray, schema.DeltaByteArray, schema.ByteStreamSplit:
			if l.canUse(used) {
				l.encoding = parquet.LookupEncoding(used)
			} else {
				say("PLAIN in place of " + used.String())
			}
		}
	}
	if l.keepsDictionary {
		l.encoding = &parquet.RLEDictionary
	}
}

// canUse reports whether the library writes an encoding for the column's type. It panics if not.
func (l *writtenLeaf) canUse(used schema.Encoding) bool {
	return guarded("Parquet", func() error {
		parquet.Encoded(l.Field, parquet.LookupEncoding(used))
		return nil
	}) == nil
}
