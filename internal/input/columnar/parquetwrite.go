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
}

func (t *parquetTable) NewWriter(out io.Writer, texts []int, say func(string)) (Writer, error) {
	w := new(parquetWriter)
	return w, guarded("Parquet", func() error {
		root := writtenRoot{t.file.Schema(), w.wrap(t.file.Schema().Fields())}
		categories := t.categories()
		for i, leaf := range w.leaves {
			leaf.keepsDictionary = categories[i] && !slices.Contains(texts, i)
			leaf.choose(t.file.Metadata().RowGroups, i, say)
		}
		options := []parquet.WriterOption{parquet.NewSchema(t.file.Schema().Name(), root), parquet.DataPageVersion(1)}
		for _, pair := range t.file.Metadata().KeyValueMetadata {
			options = append(options, parquet.KeyValueMetadata(pair.Key, pair.Value))
		}
		w.Writer = parquet.NewWriter(out, options...)
		return nil
	})
}

func (w *parquetWriter) Write(group Group, edits Edits) error {
	source := group.(*parquetGroup).RowGroup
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
	if l.dictionary == nil {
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
		l.dictionary.Insert(make([]int32, 1), []parquet.Value{page.Dictionary().Index(int32(i))})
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
