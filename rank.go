package docfreq

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/listing"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/shard"
)

// A Hit is a document with the occurrences in it.
type Hit struct {
	Document
	Occurrences int64
	Score       float64 // what it is ranked by
}

// A ranking keeps the best hits so far, without their names.
type ranking struct {
	hits  []Hit
	limit int
	floor float64 // what a later document must beat
}

func (r *ranking) add(number, occurrences int64, score float64) {
	if score > r.floor {
		if r.hits = append(r.hits, Hit{Document{Number: number}, occurrences, score}); r.limit > 0 && len(r.hits)/2 > r.limit {
			r.sort()
		}
	}
}

func (r *ranking) sort() {
	slices.SortFunc(r.hits, func(a, b Hit) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Number, b.Number)) })
	if r.limit > 0 && len(r.hits) >= r.limit {
		r.hits, r.floor = r.hits[:r.limit], r.hits[r.limit-1].Score
	}
}

func (x *Index) finish(r *ranking) ([]Hit, error) {
	r.sort()
	for k := range r.hits {
		err := x.readDocument(r.hits[k].Number, func(s *shard.Shard, document int) error {
			r.hits[k].Name = s.Name(document)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return r.hits, nil
}

// Top returns the matching documents with the most occurrences first, and ties in document
// order, up to the query's limit.
func (x *Index) Top(ctx context.Context, q Query) ([]Hit, error) {
	compiled, err := x.prepare(q)
	best := &ranking{limit: q.Limit}
	for i := 0; err == nil && i < len(x.info.Shards); i++ {
		err = x.run(ctx, i, compiled, func(r *query.Run, _ *shard.Shard) error {
			entries, err := r.Documents(true, 0)
			for _, e := range entries {
				best.add(x.firsts[i]+int64(e.Document), int64(e.Occurrences), float64(e.Occurrences))
			}
			return err
		})
	}
	if err != nil {
		return nil, err
	}
	return x.finish(best)
}

// The usual parameters of BM25.
const saturation, lengthWeight = 1.2, 0.75

// Search returns the matching documents by BM25, the best first and ties in document order, up
// to the query's limit. Each distinct pattern of Any and All is a term, and lengths are in bytes.
// It has k1 = 1.2, b = 0.75, and idf = ln(1 + (N - df + 0.5) / (df + 0.5)) with the exact df.
func (x *Index) Search(ctx context.Context, q Query) ([]Hit, error) {
	compiled, err := x.prepare(q)
	if err != nil {
		return nil, err
	}
	var terms []weighted
	for _, term := range compiled.Positive() {
		alone := &query.Query{Any: []query.Term{term}, Explain: q.Explain}
		count, err := x.countQuery(ctx, alone)
		if err != nil {
			return nil, err
		}
		df := float64(count.Documents)
		terms = append(terms, weighted{alone, math.Log(1 + (float64(x.info.Documents)-df+0.5)/(df+0.5))})
	}
	best := &ranking{limit: q.Limit}
	for i := range x.info.Shards {
		if err := x.score(ctx, i, compiled, terms, best); err != nil {
			return nil, err
		}
	}
	return x.finish(best)
}

type weighted struct {
	*query.Query
	idf float64
}

func (x *Index) score(ctx context.Context, i int, q *query.Query, terms []weighted, best *ranking) error {
	average := float64(x.info.TextBytes*int64(x.strands())) / float64(x.info.Documents)
	sums := map[uint32]Hit{}
	var matching []listing.Entry
	for _, term := range terms {
		err := x.run(ctx, i, term.Query, func(r *query.Run, s *shard.Shard) error {
			entries, err := r.Documents(true, 0)
			for _, e := range entries {
				tf, length := float64(e.Occurrences), float64(s.Text.Length(int(e.Document)))
				sum, seen := sums[e.Document]
				sum.Score += term.idf * tf * (saturation + 1) / (tf + saturation*(1-lengthWeight+lengthWeight*length/average))
				sum.Occurrences += int64(e.Occurrences)
				if sums[e.Document] = sum; !seen {
					matching = append(matching, e)
				}
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	slices.SortFunc(matching, func(a, b listing.Entry) int { return cmp.Compare(a.Document, b.Document) })
	if len(q.All)+len(q.Not) > 0 {
		err := x.run(ctx, i, q, func(r *query.Run, _ *shard.Shard) (err error) {
			matching, err = r.Documents(false, 0)
			return err
		})
		if err != nil {
			return err
		}
	}
	for _, e := range matching {
		best.add(x.firsts[i]+int64(e.Document), sums[e.Document].Occurrences, sums[e.Document].Score)
	}
	return nil
}
