package query

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/index/shard"
)

// A Match is one occurrence. The root package documents its fields.
type Match struct {
	index.Document
	Part           int
	PartName       string
	Offset, Length int64
	Reverse        bool
	Mismatches     int
}

// inShard starts a query in shard i.
func (q *Query) inShard(ctx context.Context, x *index.Index, i int, do func(*Run, *index.Shard) error) error {
	return x.Read(i, func(s *index.Shard) (err error) {
		switch {
		case q.withU == nil || s.Spelling() == shard.WithT:
		case s.CountOnly && s.Spelling() == shard.WithBoth: // Its counter can answer for only one spelling.
			q, err = NewCompiler(q.settings, false).Compile(q.request)
		default:
			q, err = q.withU()
		}
		if err != nil {
			return err
		}
		if explain := q.Explain; explain != nil && len(x.Shards) > 1 {
			q = new(*q)
			q.Explain = func(step string) { explain(fmt.Sprintf("shard %d: %s", i+1, step)) }
		}
		r, err := Start(ctx, s.Shard, q)
		if err != nil {
			return err
		}
		if keep := q.request.Keep; keep != nil || s.Shadow != nil {
			r.keep = func(document int) bool {
				number := s.Number(document)
				return number >= 0 && (keep == nil || keep(number))
			}
		}
		return do(r, s)
	})
}

// Count counts the documents that match, each once, and the occurrences in them.
func (q *Query) Count(ctx context.Context, x *index.Index) (total index.Count, err error) {
	if x.CountOnly && !q.mayUseCounterAlone() {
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
	documentOf := func(_ *index.Shard, e listing.Entry) int { return int(e.Document) }
	return stream(ctx, x, q, find, documentOf, name, use)
}

// Locate passes the occurrences to use, in order, until that returns false.
func (q *Query) Locate(ctx context.Context, x *index.Index, use func(Match) bool) error {
	documentOf := func(s *index.Shard, o Occurrence) int { return s.Text.Document(uint32(o.Position())) }
	return stream(ctx, x, q, (*Run).Occurrences, documentOf, new(matchMaker).make, use)
}

// stream finds one shard's results at a time, in their compact form, and resolves them as they are used.
func stream[Found, Result any](
	ctx context.Context, x *index.Index, q *Query, find func(r *Run, limit int) ([]Found, error),
	documentOf func(*index.Shard, Found) int, resolve func(*index.Shard, Found) Result, use func(Result) bool,
) error {
	left := cmp.Or(q.Limit, math.MaxInt)
	// An updated index has several stretches of a shard, so what a shard found waits for the later ones.
	waiting := map[int][]Found{}
	for _, stretch := range x.Order {
		found, asked := waiting[stretch.Shard]
		count := 0
		err := x.Read(stretch.Shard, func(s *index.Shard) (err error) {
			if !asked {
				err = q.inShard(ctx, x, stretch.Shard, func(r *Run, _ *index.Shard) (err error) {
					found, err = find(r, min(left, q.Limit))
					return err
				})
			}
			count = sort.Search(len(found), func(k int) bool { return documentOf(s, found[k]) >= stretch.End })
			return err
		})
		if err != nil {
			return err
		}
		count = min(count, left)
		left -= count
		waiting[stretch.Shard] = nil
		if count < len(found) {
			waiting[stretch.Shard] = found[count:]
		}
		get := func(s *index.Shard, k int) Result { return resolve(s, found[k]) }
		if more, err := index.Yield(ctx, x, stretch.Shard, count, get, use); !more || left == 0 {
			return err
		}
	}
	return nil
}

// A matchMaker keeps the last match's part, which the next one often shares.
type matchMaker struct {
	shard      *index.Shard
	start, end int
	inPart     Match
}

func (k *matchMaker) make(s *index.Shard, o Occurrence) Match {
	if s != k.shard || o.Position() < k.start || o.Position() > k.end {
		place := s.PlaceOf(o.Position())
		k.shard, k.start, k.end = s, o.Position()-place.Offset, o.Position()-place.Offset+place.PartLength
		k.inPart = Match{Document: s.Document(place.Document), Part: place.Part, PartName: place.PartName}
	}
	m := k.inPart
	m.Offset, m.Length, m.Reverse, m.Mismatches = int64(o.Position()-k.start), int64(o.Length()), o.Reverse(),
		o.Mismatches()
	return m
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
				m := new(matchMaker).make(s, o)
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

// CountLiterals is that of package index, also for the shards that need more than their counter.
func CountLiterals[C index.Counts](ctx context.Context, x *index.Index, patterns [][]byte, counts []C) error {
	err := index.CountLiterals(x, patterns, counts)
	if !errors.Is(err, index.ErrBothSpellings) {
		return err
	}
	for i, pattern := range patterns {
		q, err := CompileFor(Request{Any: [][]byte{bytes.Clone(pattern)}}, x)
		if err != nil {
			return err
		}
		count, err := q.Count(ctx, x)
		if err != nil {
			return err
		}
		counts[i] = C(count)
	}
	return nil
}

// Numbers returns those of the matching documents, in no useful order.
func (q *Query) Numbers(ctx context.Context, x *index.Index) (numbers []int64, err error) {
	for i := 0; err == nil && i < len(x.Shards); i++ {
		err = q.inShard(ctx, x, i, func(r *Run, s *index.Shard) error {
			entries, err := r.Documents(false, 0)
			for _, e := range entries {
				numbers = append(numbers, s.Number(int(e.Document)))
			}
			return err
		})
	}
	return numbers, err
}

// CountFolded is CountLiterals for pieces of a text that has been folded, which must not be folded again. Sequences
// may be, and their T and U must be spelled as each shard has them.
func CountFolded(ctx context.Context, x *index.Index, patterns [][]byte, counts []index.Count) error {
	if x.Fold&fold.Sequences != 0 && x.Fold&fold.Words == 0 {
		return CountLiterals(ctx, x, patterns, counts)
	}
	return index.CountFolded(x, patterns, counts)
}
