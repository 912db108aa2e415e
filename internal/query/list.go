package query

import (
	"context"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/listing"
)

// A Match is one occurrence. The root package documents its fields.
type Match struct {
	index.Document
	Part           int
	PartName       string
	Offset, Length int64
	Reverse        bool
}

// inShard starts a query in shard i.
func (q *Query) inShard(ctx context.Context, x *index.Index, i int, do func(*Run, *index.Shard) error) error {
	if explain := q.Explain; explain != nil && len(x.Shards) > 1 {
		q = new(*q)
		q.Explain = func(step string) { explain(fmt.Sprintf("shard %d: %s", i+1, step)) }
	}
	return x.Read(i, func(s *index.Shard) error {
		r, err := Start(ctx, s.Shard, q)
		if err != nil {
			return err
		}
		return do(r, s)
	})
}

// Count counts the documents that match, each once, and the occurrences in them.
func (q *Query) Count(ctx context.Context, x *index.Index) (total index.Count, err error) {
	if x.CountOnly && !q.isOneLiteral() {
		return total, index.ErrCountOnly
	}
	for i := range x.Shards {
		err := q.inShard(ctx, x, i, func(r *Run, _ *index.Shard) error {
			documents, occurrences, err := r.Count()
			total.Documents += int64(documents)
			total.Occurrences += int64(occurrences)
			return err
		})
		if err != nil {
			return index.Count{}, err
		}
	}
	return total, nil
}

// List passes the matching documents to use, in order, until that returns false.
func (q *Query) List(ctx context.Context, x *index.Index, use func(index.Document) bool) error {
	find := func(r *Run, limit int) ([]listing.Entry, error) { return r.Documents(false, limit) }
	name := func(s *index.Shard, e listing.Entry) index.Document { return s.Document(int(e.Document)) }
	return stream(ctx, x, q, find, name, use)
}

// Locate passes the occurrences to use, in order, until that returns false.
func (q *Query) Locate(ctx context.Context, x *index.Index, use func(Match) bool) error {
	return stream(ctx, x, q, (*Run).Occurrences, newMatch, use)
}

// stream finds one shard's results at a time, in their compact form, and resolves them as they are used.
func stream[Found, Result any](
	ctx context.Context, x *index.Index, q *Query,
	find func(r *Run, limit int) ([]Found, error), resolve func(*index.Shard, Found) Result, use func(Result) bool,
) error {
	left := q.Limit
	for i := 0; i < len(x.Shards) && (q.Limit == 0 || left > 0); i++ {
		var found []Found
		err := q.inShard(ctx, x, i, func(r *Run, _ *index.Shard) (err error) {
			found, err = find(r, max(0, left))
			return err
		})
		if err != nil {
			return err
		}
		left -= len(found)
		get := func(s *index.Shard, k int) Result { return resolve(s, found[k]) }
		if more, err := index.Yield(ctx, x, i, len(found), get, use); !more {
			return err
		}
	}
	return nil
}

func newMatch(s *index.Shard, o Occurrence) Match {
	place := s.PlaceOf(o.Position())
	return Match{
		Document: s.Document(place.Document), Part: place.Part, PartName: place.PartName,
		Offset: int64(place.Offset), Length: int64(o.Length()), Reverse: o.Reverse(),
	}
}

// LocateFirst returns the first occurrence in each of some documents that has one, by their numbers.
func (q *Query) LocateFirst(ctx context.Context, x *index.Index, numbers []int64) (map[int64]Match, error) {
	byShard := map[int][]listing.Entry{}
	for _, number := range slices.Sorted(slices.Values(numbers)) {
		i, within, err := x.Place(number)
		if err != nil {
			return nil, err
		}
		byShard[i] = append(byShard[i], listing.Entry{Document: uint32(within)})
	}
	firsts := map[int64]Match{}
	for i, entries := range byShard {
		err := q.inShard(ctx, x, i, func(r *Run, s *index.Shard) error {
			found, err := r.Firsts(entries)
			for _, o := range found {
				m := newMatch(s, o)
				firsts[m.Number] = m
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return firsts, nil
}
