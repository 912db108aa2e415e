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
	"github.com/docfreq/docfreq/internal/index/csa"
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

// spelledFor returns the query with T and U as a shard has them.
func (q *Query) spelledFor(s *index.Shard) (*Query, error) {
	switch {
	case q.withU == nil || s.Spelling() == shard.WithT:
		return q, nil
	case s.CountOnly && s.Spelling() == shard.WithBoth: // Its counter can answer for only one spelling.
		return NewCompiler(q.settings, false).Compile(q.request)
	}
	return q.withU()
}

// keepTo leaves out the documents of the run's shard that are shadowed, or that the request does not keep.
func (r *Run) keepTo(s *index.Shard) {
	if keep := r.request.Keep; keep != nil || s.Shadow != nil {
		r.keep = func(document int) bool {
			number := s.Number(document)
			return number >= 0 && (keep == nil || keep(number))
		}
	}
}

// inShard starts a query in shard i.
func (q *Query) inShard(ctx context.Context, x *index.Index, i int, do func(*Run, *index.Shard) error) error {
	return x.Read(i, func(s *index.Shard) error {
		q, err := q.spelledFor(s)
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
		r.keepTo(s)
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

// A rowKind says how some rows are found in a shard, in a compact form, and how they are made from that.
type rowKind[Found, Row any] struct {
	rangesOf   func(*Run, *found) []csa.Range // those that find locates
	find       func(r *Run, limit int) ([]Found, error)
	documentOf func(*index.Shard, Found) int
	newMaker   func() func(*index.Shard, Found, *Row)
}

var documentRows = rowKind[listing.Entry, index.Document]{
	rangesOf:   (*Run).rangesToList,
	find:       func(r *Run, limit int) ([]listing.Entry, error) { return r.Documents(false, limit) },
	documentOf: func(_ *index.Shard, e listing.Entry) int { return int(e.Document) },
	newMaker: func() func(*index.Shard, listing.Entry, *index.Document) {
		return func(s *index.Shard, e listing.Entry, d *index.Document) {
			d.Number, d.Name = s.Number(int(e.Document)), s.Name(int(e.Document))
		}
	},
}

var matchRows = rowKind[Occurrence, Match]{
	rangesOf:   func(_ *Run, f *found) []csa.Range { return f.ranges() },
	find:       (*Run).Occurrences,
	documentOf: func(s *index.Shard, o Occurrence) int { return s.Text.Document(uint32(o.Position())) },
	newMaker:   func() func(*index.Shard, Occurrence, *Match) { return new(matchMaker).make },
}

// List passes the matching documents to use, in order, until that returns false.
func (q *Query) List(ctx context.Context, x *index.Index, use func(index.Document) bool) error {
	return stream(ctx, x, q, documentRows, map[int][]listing.Entry{}, func(d *index.Document) bool { return use(*d) })
}

// Locate passes the occurrences to use, in order, until that returns false.
func (q *Query) Locate(ctx context.Context, x *index.Index, use func(Match) bool) error {
	return stream(ctx, x, q, matchRows, map[int][]Occurrence{}, func(m *Match) bool { return use(*m) })
}

// stream finds one shard's results at a time, unless they are waiting already, and makes rows of them as they are used.
// An updated index has several stretches of a shard, so what a shard found waits for the later ones too.
func stream[Found, Row any](ctx context.Context, x *index.Index, q *Query, kind rowKind[Found, Row],
	waiting map[int][]Found, use func(*Row) bool) error {
	left, resolve := cmp.Or(q.Limit, math.MaxInt), kind.newMaker()
	for _, stretch := range x.Order {
		found, asked := waiting[stretch.Shard]
		count := 0
		err := x.Read(stretch.Shard, func(s *index.Shard) (err error) {
			if !asked {
				err = q.inShard(ctx, x, stretch.Shard, func(r *Run, _ *index.Shard) (err error) {
					found, err = kind.find(r, min(left, q.Limit))
					return err
				})
			}
			count = len(found)
			if stretch.End < s.Text.Documents {
				count = sort.Search(count, func(k int) bool { return kind.documentOf(s, found[k]) >= stretch.End })
			}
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
		fill := func(s *index.Shard, k int, row *Row) { resolve(s, found[k], row) }
		if more, err := index.Yield(ctx, x, stretch.Shard, count, fill, use); !more || left == 0 {
			return err
		}
	}
	return nil
}

// A matchMaker keeps the last match's part, which the next one often shares.
type matchMaker struct {
	shard          *index.Shard
	start, end     int
	number         int64
	part           int
	name, partName string
}

func (k *matchMaker) make(s *index.Shard, o Occurrence, m *Match) {
	if s != k.shard || o.Position() < k.start || o.Position() > k.end {
		place := s.PlaceOf(o.Position())
		k.shard, k.start, k.end = s, o.Position()-place.Offset, o.Position()-place.Offset+place.PartLength
		k.number, k.name = s.Number(place.Document), s.Name(place.Document)
		k.part, k.partName = place.Part, place.PartName
	}
	m.Number, m.Name, m.Part, m.PartName = k.number, k.name, k.part, k.partName
	m.Offset, m.Length = int64(o.Position()-k.start), int64(o.Length())
	m.Reverse, m.Mismatches = o.Reverse(), o.Mismatches()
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
				var m Match
				new(matchMaker).make(s, o, &m)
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
