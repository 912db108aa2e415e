package columnar

import (
	"errors"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/docfreq/docfreq/internal/input/note"
)

// A parquetWriter keeps a table's schema, metadata, row groups and compression.
type parquetWriter struct {
	*parquet.Writer
	leaves []*writtenLeaf
	// A table with categories has its groups wait for Close.
	waits   bool
	waiting []editedGroup
}

type editedGroup struct {
	parquet.RowGroup
	Edits
}

func (t *parquetTable) NewWriter(out io.Writer, plan Plan) (Writer, error) {
	w := new(parquetWriter)
	return w, guarded("Parquet", func() error {
		root := writtenRoot{t.file.Schema(), w.wrap(t.file.Schema().Fields())}
		groups, inArrow := t.file.Metadata().RowGroups, t.arrowLeaves()
		// Statistics in the header of a page serve no reader, and pyarrow refuses a header of over 16 MB.
		options := []parquet.WriterOption{parquet.DataPageVersion(1), parquet.DataPageStatistics(false)}
		for i, leaf := range w.leaves {
			isText := slices.Contains(plan.Texts, i)
			if inArrow[i].isDictionary && !isText && leaf.canHaveDictionary() {
				leaf.categories, leaf.isOrdered = categories{}, inArrow[i].isOrdered
				w.waits = w.waits || !leaf.isOrdered
			}
			if leaf.hasLongValues = isText || mayBeLong(groups, i); leaf.hasLongValues {
				options = append(options, parquet.SkipPageBounds(t.file.Schema().Columns()[i]...))
			}
			leaf.choose(groups, i, plan.Say)
		}
		var cut []int
		if plan.Cuts {
			cut = plan.Texts
		}
		options = append(options, parquet.NewSchema(t.file.Schema().Name(), root),
			parquet.SortingWriterConfig(parquet.SortingColumns(t.sortedBy(cut)...)))
		for _, pair := range t.file.Metadata().KeyValueMetadata {
			options = append(options, parquet.KeyValueMetadata(pair.Key, pair.Value))
		}
		w.Writer = parquet.NewWriter(out, options...)
		return nil
	})
}

func (w *parquetWriter) Write(group Group, edits Edits) error {
	source := group.(*parquetGroup).RowGroup
	if !w.waits {
		return w.write(source, edits)
	}
	w.waiting = append(w.waiting, editedGroup{source, edits})
	return guarded("Parquet", func() error {
		for i, leaf := range w.leaves {
			if err := leaf.noteCategories(source.ColumnChunks()[i], edits); err != nil {
				return err
			}
		}
		return nil
	})
}

func (w *parquetWriter) Close() error {
	for _, group := range w.waiting {
		if err := w.write(group.RowGroup, group.Edits); err != nil {
			return err
		}
	}
	return w.Writer.Close()
}

func (l *writtenLeaf) noteCategories(chunk parquet.ColumnChunk, edits Edits) error {
	if l.categories == nil || l.isOrdered {
		return nil
	}
	values, buffer := parquet.NewColumnChunkValueReader(chunk), make([]parquet.Value, 256)
	defer values.Close()
	for row := int64(-1); ; {
		count, err := values.ReadValues(buffer)
		for _, value := range buffer[:count] {
			if value.RepetitionLevel() == 0 {
				row++
			}
			if !value.IsNull() {
				l.categories.note(value.Bytes(), !edits.Dropped[row])
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (w *parquetWriter) write(source parquet.RowGroup, edits Edits) error {
	return guarded("Parquet", func() error {
		for i, leaf := range w.leaves {
			if err := leaf.copyDictionary(source.ColumnChunks()[i]); err != nil {
				return err
			}
		}
		rows, buffer := source.Rows(), make([]parquet.Row, 64)
		defer rows.Close()
		for first := int64(0); first < source.NumRows(); {
			count, err := rows.ReadRows(buffer)
			if err != nil && (count == 0 || !errors.Is(err, io.EOF)) {
				return err
			}
			if _, err := w.WriteRows(editRows(buffer[:count], first, edits)); err != nil {
				return note.Refuse("%w", err)
			}
			first += int64(count)
		}
		if err := w.Flush(); err != nil {
			return note.Refuse("%w", err)
		}
		return nil
	})
}

func (l *writtenLeaf) copyDictionary(chunk parquet.ColumnChunk) error {
	if l.categories == nil || l.dictionary == nil {
		return nil
	}
	l.dictionary.Reset()
	pages := chunk.Pages()
	defer pages.Close()
	page, err := pages.ReadPage()
	if errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return err
	}
	defer parquet.Release(page)
	for i := 0; page.Dictionary() != nil && i < page.Dictionary().Len(); i++ {
		if value := page.Dictionary().Index(int32(i)); !l.categories.isGone(value.Bytes()) {
			l.dictionary.Insert(make([]int32, 1), []parquet.Value{value})
		}
	}
	return nil
}

func editRows(rows []parquet.Row, first int64, edits Edits) (kept []parquet.Row) {
	for i, row := range rows {
		cell := Cell{Row: first + int64(i), Column: -1}
		if edits.Dropped[cell.Row] {
			continue
		}
		for k := 0; len(edits.Texts) > 0 && k < len(row); k++ {
			value := row[k]
			if value.Column() != cell.Column {
				cell.Column, cell.Item = value.Column(), 0
			}
			if value.IsNull() {
				continue
			}
			if text, edited := edits.Texts[cell]; edited {
				row[k] = parquet.ByteArrayValue(text).
					Level(value.RepetitionLevel(), value.DefinitionLevel(), cell.Column)
			}
			cell.Item++
		}
		kept = append(kept, row)
	}
	return kept
}
