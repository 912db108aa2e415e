// Package highlight finds what to show a reader: folded text as it was written, and what two texts share.
package highlight

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
)

// mostBytes is the longest part that is shown as written, as finding a place in it folds all that lies before.
const mostBytes = 8 << 20

// Written is a part of a document before folding.
type Written struct {
	Text   []byte
	folded []byte
	folder *fold.Folder
}

// AsWritten returns a part as it was written. It returns nil if that is as the index holds it, unknown, or too long.
func AsWritten(ctx context.Context, x *docfreq.Index, number int64, part int) (*Written, error) {
	if x.Info().Fold == 0 {
		return nil, nil
	}
	folded, err := x.Extract(ctx, number, part, 0, mostBytes+1)
	if err != nil || len(folded) > mostBytes {
		return nil, err
	}
	text, err := x.Original(ctx, number, part)
	if errors.Is(err, index.ErrNoOriginal) || err == nil && bytes.Equal(text, folded) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return &Written{text, folded, fold.NewFolder(index.Behind(x).Fold)}, nil
}

// Spans returns where in Text some stretches of the folded text came from.
func (w *Written) Spans(folded ...docfreq.Span) []docfreq.Span {
	spans := slices.Clone(folded)
	var starts, ends []*int
	for i := range spans {
		starts, ends = append(starts, &spans[i].Start), append(ends, &spans[i].End)
	}
	w.mapAll(starts, (*fold.Mapper).Start)
	w.mapAll(ends, (*fold.Mapper).End)
	for i := range spans {
		spans[i].End = max(spans[i].Start, spans[i].End)
	}
	return spans
}

// Cut returns where to cut Text for a cut of the folded text, so that no byte is lost between two pieces.
func (w *Written) Cut(offset int) int {
	switch offset {
	case 0:
		return 0
	case len(w.folded):
		return len(w.Text)
	}
	return w.Spans(docfreq.Span{Start: offset, End: offset})[0].Start
}

func (w *Written) mapAll(offsets []*int, find func(*fold.Mapper, int) int) {
	slices.SortFunc(offsets, func(a, b *int) int { return *a - *b })
	mapper := w.folder.NewMapper(w.Text, w.folded)
	for _, offset := range offsets {
		*offset = find(mapper, min(*offset, len(w.folded)))
	}
}
