package columnar

import (
	"bytes"
	"encoding/base64"
	"slices"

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
	// categories is nil unless the column is categorical. Its dictionary then follows the source's.
	categories categories
	isOrdered  bool
	dictionary parquet.Dictionary // the writer's
	// hasLongValues spares the column its least and greatest value, which the library would write whole.
	hasLongValues bool
}

func (l *writtenLeaf) Encoding() encoding.Encoding { return l.encoding }
func (l *writtenLeaf) Compression() compress.Codec { return l.codec }

func (l *writtenLeaf) Type() parquet.Type { return writtenType{l.Field.Type(), l} }

// A writtenType is how a leaf steps into the library's writer.
type writtenType struct {
	parquet.Type
	leaf *writtenLeaf
}

// Kind gives a column of nulls a type that exists. The library has -1 for it, and would write that into the file.
func (t writtenType) Kind() parquet.Kind { return parquet.Kind(*t.PhysicalType()) }

func (t writtenType) NewDictionary(column, values int, data encoding.Values) parquet.Dictionary {
	t.leaf.dictionary = t.Type.NewDictionary(column, values, data)
	return t.leaf.dictionary
}

func (t writtenType) NewColumnIndexer(sizeLimit int) parquet.ColumnIndexer {
	if t.leaf.hasLongValues {
		return noIndex{}
	}
	return t.Type.NewColumnIndexer(sizeLimit)
}

// noIndex leaves out the index of a column's pages. Without bounds it would tell a reader to skip them all.
type noIndex struct{}

func (noIndex) Reset()                                   {}
func (noIndex) IndexPage(_, _ int64, _, _ parquet.Value) {}
func (noIndex) ColumnIndex() schema.ColumnIndex          { return schema.ColumnIndex{} }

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

// arrowLeaves returns the columns as Arrow's copy of the schema has them, which alone knows of categories.
func (t *parquetTable) arrowLeaves() []arrowLeaf {
	stored, _ := t.file.Lookup("ARROW:schema")
	message, _ := base64.StdEncoding.DecodeString(stored)
	table, err := OpenArrowStream(bytes.NewReader(message), nil, maxArrowMetadata)
	if err != nil || len(table.Columns()) != len(t.columns) {
		return make([]arrowLeaf, len(t.columns))
	}
	return table.(*arrowTable).leaves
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
	const olderDictionary = schema.PlainDictionary //nolint:staticcheck // Files that use it are still about.
	for _, used := range chunk.Encoding {
		switch used {
		case olderDictionary, schema.RLEDictionary:
			if isShort(&chunk) && l.canHaveDictionary() {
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
	if l.categories != nil {
		l.encoding = &parquet.RLEDictionary
	}
}

func isShort(chunk *schema.ColumnMetaData) bool {
	const longValue = 64
	return chunk.TotalUncompressedSize <= longValue*chunk.NumValues
}

// canHaveDictionary is false for the types whose dictionaries pyarrow and Polars do not read.
func (l *writtenLeaf) canHaveDictionary() bool {
	return l.Field.Type().Kind() != parquet.Boolean && l.Field.Type().Kind() >= 0
}

// mayBeLong reports whether a column has long strings. Other writers leave out the bounds of a chunk for that reason.
func mayBeLong(groups []schema.RowGroup, column int) bool {
	return slices.ContainsFunc(groups, func(group schema.RowGroup) bool {
		chunk := &group.Columns[column].MetaData
		bounds := len(chunk.Statistics.MinValue) + len(chunk.Statistics.MaxValue)
		return chunk.Type == schema.ByteArray && (!isShort(chunk) || bounds == 0 || bounds > 256)
	})
}

// sortedBy returns the order that all groups of a table declare, as far as cuts in some columns leave it true.
func (t *parquetTable) sortedBy(cut []int) (order []parquet.SortingColumn) {
	groups, paths := t.file.Metadata().RowGroups, t.file.Schema().Columns()
	differs := func(g schema.RowGroup) bool { return !slices.Equal(g.SortingColumns, groups[0].SortingColumns) }
	if len(groups) == 0 || slices.ContainsFunc(groups, differs) {
		return nil
	}
	for _, by := range groups[0].SortingColumns {
		if slices.Contains(cut, int(by.ColumnIdx)) {
			break
		}
		column := parquet.Ascending(paths[by.ColumnIdx]...)
		if by.Descending {
			column = parquet.Descending(paths[by.ColumnIdx]...)
		}
		if by.NullsFirst {
			column = parquet.NullsFirst(column)
		}
		order = append(order, column)
	}
	return order
}

// canUse reports whether the library writes an encoding for the column's type. It panics if not.
func (l *writtenLeaf) canUse(used schema.Encoding) bool {
	return guarded("Parquet", func() error {
		parquet.Encoded(l.Field, parquet.LookupEncoding(used))
		return nil
	}) == nil
}
