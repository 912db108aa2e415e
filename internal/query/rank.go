package query

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/listing"
)

// A Hit is a document with the occurrences in it, and what it is ranked by.
type Hit struct {
	index.Document
	Occurrences int64
	Score       float64
}

// A Ranking keeps the best hits so far.
type Ranking struct {
	Limit int // 0 keeps all
	hits  []Hit
	worst Hit // of those that are kept, once they are as many as the limit
}

// Add offers a hit.
func (r *Ranking) Add(hit Hit) {
	if hit.Score < r.worst.Score || hit.Score == r.worst.Score && hit.Number > r.worst.Number {
		return
	}
	r.hits = append(r.hits, hit)
	if r.Limit > 0 && len(r.hits)/2 > r.Limit {
		r.Best()
	}
}

// Best returns the hits that are kept: the best first, and ties in document order.
func (r *Ranking) Best() []Hit {
	slices.SortFunc(r.hits, func(a, b Hit) int {
		return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Number, b.Number))
	})
	if r.Limit > 0 && len(r.hits) >= r.Limit {
		r.hits = r.hits[:r.Limit]
		r.worst = r.hits[r.Limit-1]
	}
	return r.hits
}

func withNames(x *index.Index, hits []Hit) (_ []Hit, err error) {
	for k := range hits {
		if hits[k].Name, err = x.Name(hits[k].Number); err != nil {
			return nil, err
		}
	}
	return hits, nil
}

// Top returns the matching documents with the most occurrences.
func (q *Query) Top(ctx context.Context, x *index.Index) ([]Hit, error) {
	best := Ranking{Limit: q.Limit}
	for i := range x.Shards {
		err := q.inShard(ctx, x, i, func(r *Run, s *index.Shard) error {
			entries, err := r.Documents(true, 0)
			for _, e := range entries {
				best.Add(Hit{
					index.Document{Number: s.Number(int(e.Document))}, int64(e.Occurrences), float64(e.Occurrences),
				})
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return withNames(x, best.Best())
}

// These are the usual parameters of BM25, which the literature calls k1 and b.
const saturation, lengthWeight = 1.2, 0.75

// A weightedTerm is the query for one term alone, with its inverse document frequency.
type weightedTerm struct {
	*Query
	idf float64
}

// Search returns the best matching documents by BM25.
func (q *Query) Search(ctx context.Context, x *index.Index) ([]Hit, error) {
	var terms []weightedTerm
	for _, term := range q.Positive() {
		alone, err := q.alone(term)
		if err != nil {
			return nil, err
		}
		count, err := alone.Count(ctx, x)
		if err != nil {
			return nil, err
		}
		df := float64(count.Documents)
		terms = append(terms, weightedTerm{alone, math.Log(1 + (float64(x.Documents)-df+0.5)/(df+0.5))})
	}
	best := Ranking{Limit: q.Limit}
	for i := range x.Shards {
		if err := q.score(ctx, x, i, terms, &best); err != nil {
			return nil, err
		}
	}
	return withNames(x, best.Best())
}

// score sums the terms' scores in shard i, and offers the documents that match the whole query.
func (q *Query) score(ctx context.Context, x *index.Index, i int, terms []weightedTerm, best *Ranking) error {
	average := float64(x.TextBytes*int64(x.Fold.Strands())) / float64(x.Documents)
	sums := map[uint32]Hit{}
	var matching []listing.Entry
	for _, term := range terms {
		err := term.inShard(ctx, x, i, func(r *Run, s *index.Shard) error {
			entries, err := r.Documents(true, 0)
			for _, e := range entries {
				sum, seen := sums[e.Document]
				if !seen {
					matching = append(matching, e)
				}
				tf := float64(e.Occurrences)
				length := float64(s.Text.Length(int(e.Document)))
				sum.Score += term.idf * tf * (saturation + 1) / (tf +
					saturation*(1-lengthWeight+lengthWeight*length/average))
				sum.Occurrences += int64(e.Occurrences)
				sum.Number = s.Number(int(e.Document))
				sums[e.Document] = sum
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	slices.SortFunc(matching, func(a, b listing.Entry) int { return cmp.Compare(a.Document, b.Document) })
	if len(q.All)+len(q.Not) > 0 || q.request.Keep != nil {
		err := q.inShard(ctx, x, i, func(r *Run, _ *index.Shard) (err error) {
			matching, err = r.Documents(false, 0)
			return err
		})
		if err != nil {
			return err
		}
	}
	for _, e := range matching {
		best.Add(sums[e.Document])
	}
	return nil
}
