package docfreq

import (
	"context"
	"iter"
	"slices"

	"github.com/docfreq/docfreq/internal/listing"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/shard"
)

// A Match is one occurrence.
type Match struct {
	Document
	Part     int // of the document, from 0
	PartName string
	// Offset counts bytes from the start of the part, as it was indexed, on the forward strand.
	Offset, Length int64
	Reverse        bool // the pattern is on the other strand
}

// List yields the matching documents in order. An error is the last thing that it yields.
func (x *Index) List(ctx context.Context, q Query) iter.Seq2[Document, error] {
	return stream(ctx, x, q, func(r *query.Run, limit int) ([]listing.Entry, error) { return r.Documents(false, limit) },
		func(i int, s *shard.Shard, e listing.Entry) Document { return x.document(i, s, int(e.Document)) })
}

// Locate yields the occurrences, by document, part and offset. It holds 8 bytes for each one in
// a shard. An error is the last thing that it yields.
func (x *Index) Locate(ctx context.Context, q Query) iter.Seq2[Match, error] {
	return stream(ctx, x, q, (*query.Run).Occurrences, x.match)
}

// stream finds one shard's results at a time, and dresses a few at a time. It yields them with
// no lock held, so the caller may use the index meanwhile.
func stream[Found, Result any](ctx context.Context, x *Index, q Query,
	find func(r *query.Run, limit int) ([]Found, error), dress func(int, *shard.Shard, Found) Result,
) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		compiled, err := x.prepare(q)
		for i, left := 0, q.Limit; err == nil && i < len(x.info.Shards) && (q.Limit == 0 || left > 0); i++ {
			var found []Found
			err = x.run(ctx, i, compiled, func(r *query.Run, _ *shard.Shard) (err error) {
				found, err = find(r, max(0, left))
				return err
			})
			if left -= len(found); err == nil {
				var more bool
				more, err = yieldEach(ctx, x, i, len(found), func(s *shard.Shard, k int) Result { return dress(i, s, found[k]) }, yield)
				if !more {
					return
				}
			}
		}
		if err != nil {
			yield(*new(Result), err)
		}
	}
}

// yieldEach yields count results of one shard, and reports whether the caller wants more.
func yieldEach[Result any](ctx context.Context, x *Index, i, count int, get func(*shard.Shard, int) Result, yield func(Result, error) bool) (bool, error) {
	const batch = 256
	results := make([]Result, 0, min(count, batch))
	for lo := 0; lo < count; lo += batch {
		results = results[:0]
		err := x.read(i, func(s *shard.Shard) error {
			for k := lo; k < min(count, lo+batch); k++ {
				results = append(results, get(s, k))
			}
			return ctx.Err()
		})
		if err != nil {
			return true, err
		}
		for _, result := range results {
			if !yield(result, nil) {
				return false, nil
			}
		}
	}
	return true, nil
}

func (x *Index) match(i int, s *shard.Shard, o query.Occurrence) Match {
	part := s.Text.Part(o.Position())
	document := s.Text.Owner(part)
	first, _ := s.Text.PartsOf(document)
	start, _ := s.Text.Bounds(part)
	return Match{
		Document: x.document(i, s, document), Part: (part - first) / x.strands(), PartName: s.PartName(part / x.strands()),
		Offset: int64(o.Position() - start), Length: int64(o.Length()), Reverse: o.Reverse(),
	}
}

// LocateFirst returns, for each of some documents, the first occurrence of a pattern of Any or
// All: the place for a snippet. A document that has none gets a match of length 0.
func (x *Index) LocateFirst(ctx context.Context, q Query, documents []Document) ([]Match, error) {
	q.Not = nil
	compiled, err := x.prepare(q)
	if err != nil {
		return nil, err
	}
	byShard := map[int][]listing.Entry{}
	for _, d := range documents {
		i, within, err := x.place(d.Number)
		if err != nil {
			return nil, err
		}
		byShard[i] = append(byShard[i], listing.Entry{Document: uint32(within)})
	}
	firsts := map[int64]Match{}
	for i, entries := range byShard {
		slices.SortFunc(entries, func(a, b listing.Entry) int { return int(a.Document) - int(b.Document) })
		err := x.run(ctx, i, compiled, func(r *query.Run, s *shard.Shard) error {
			found, err := r.Firsts(entries)
			for _, o := range found {
				m := x.match(i, s, o)
				firsts[m.Number] = m
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	matches := make([]Match, len(documents))
	for k, d := range documents {
		matches[k] = firsts[d.Number]
		matches[k].Document = d
	}
	return matches, nil
}
