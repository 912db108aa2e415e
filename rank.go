package docfreq

import (
	"context"

	"github.com/docfreq/docfreq/internal/query"
)

// A Hit is a document with the occurrences in it.
type Hit struct {
	Document
	Occurrences int64
	Score       float64 // what it is ranked by
}

func newHits(found []query.Hit, err error) (hits []Hit, _ error) {
	for _, hit := range found {
		hits = append(hits, Hit{Document(hit.Document), hit.Occurrences, hit.Score})
	}
	return hits, err
}

// Top returns the matching documents with the most occurrences first, and ties in document
// order, up to the query's limit.
func (x *Index) Top(ctx context.Context, q Query) ([]Hit, error) {
	compiled, err := x.prepare(q)
	if err != nil {
		return nil, err
	}
	return newHits(compiled.Top(ctx, x.inner))
}

// Search returns the matching documents by BM25, the best first and ties in document order, up
// to the query's limit. Each distinct pattern of Any and All is a term, and lengths are in bytes.
// It has k1 = 1.2, b = 0.75, and idf = ln(1 + (N - df + 0.5) / (df + 0.5)) with the exact df.
func (x *Index) Search(ctx context.Context, q Query) ([]Hit, error) {
	compiled, err := x.prepare(q)
	if err != nil {
		return nil, err
	}
	return newHits(compiled.Search(ctx, x.inner))
}
