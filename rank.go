package docfreq

import (
	"context"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/query"
)

// A Hit is a document with the occurrences in it.
type Hit struct {
	Document
	Occurrences int64
	Score       float64 // what it is ranked by
}

type ranker func(*query.Query, context.Context, *index.Index) ([]query.Hit, error)

func (x *Index) rank(ctx context.Context, q Query, by ranker) (hits []Hit, err error) {
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	compiled, err := x.prepare(q)
	if err != nil {
		return nil, err
	}
	found, err := by(compiled, ctx, x.inner)
	for _, hit := range found {
		hits = append(hits, Hit{Document(hit.Document), hit.Occurrences, hit.Score})
	}
	return hits, err
}

// Top returns the matching documents with the most occurrences first, and ties in document
// order, up to the query's limit.
func (x *Index) Top(ctx context.Context, q Query) ([]Hit, error) {
	return x.rank(ctx, q, (*query.Query).Top)
}

// Search returns the matching documents by BM25, the best first and ties in document order, up
// to the query's limit. Each distinct pattern of Any and All is a term, and lengths are in bytes.
// It has k1 = 1.2, b = 0.75, and idf = ln(1 + (N - df + 0.5) / (df + 0.5)) with the exact df.
func (x *Index) Search(ctx context.Context, q Query) ([]Hit, error) {
	return x.rank(ctx, q, (*query.Query).Search)
}
