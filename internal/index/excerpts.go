package index

import (
	"context"
	"slices"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// An Excerpt is the bytes [From, To) of a part of a document, or those of them that it has.
type Excerpt struct {
	Number   int64
	Part     int
	From, To int64
	Text     []byte
}

// ExtractEach gives some excerpts their texts, in an index that holds no nucleotides. Many short ones are read several
// times as fast together as one by one.
func (x *Index) ExtractEach(ctx context.Context, excerpts []Excerpt) error {
	const together = 128
	batches := slices.Collect(slices.Chunk(excerpts, together))
	return work.Share(ctx, len(batches), func(task int) error {
		byShard := map[*Shard][]csa.Piece{}
		for i := range batches[task] {
			e := &batches[task][i]
			err := x.ReadDocument(e.Number, func(s *Shard, within int) error {
				start, end := s.PartBounds(within, e.Part)
				from := min(start+int(e.From), end)
				e.Text = make([]byte, min(start+int(e.To), end)-from)
				byShard[s] = append(byShard[s], csa.Piece{From: from, Out: e.Text})
				return nil
			})
			if err != nil {
				return err
			}
		}
		return x.extractPieces(byShard)
	})
}

func (x *Index) extractPieces(byShard map[*Shard][]csa.Piece) error {
	for i := range x.Shards {
		pieces := byShard[&x.Shards[i]]
		if pieces == nil {
			continue
		}
		err := x.Read(i, func(s *Shard) error {
			s.Text.ExtractAll(pieces)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
