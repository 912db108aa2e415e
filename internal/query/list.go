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
type rowKind[Found any] struct {
	rowsOf     func(*Run, *found) int         // how many count against those that may be found ahead
	rangesOf   func(*Run, *found) []csa.Range // those that find locates
	find       func(r *Run, limit int) ([]Found, error)
	documentOf func(*index.Shard, Found) int
	makeRows   func(*index.Shard, []Found, []Match)
}

var documentRows = rowKind[listing.Entry]{
	rowsOf:     (*Run).rowsToList,
	rangesOf:   (*Run).rangesToList,
	find:       func(r *Run, limit int) ([]listing.Entry, error) { return r.Documents(false, limit) },
	documentOf: func(_ *index.Shard, e listing.Entry) int { return int(e.Document) },
	makeRows: func(s *index.Shard, entries []listing.Entry, rows []Match) {
		for k, e := range entries {
			rows[k].Number, rows[k].Name = s.Number(int(e.Document)), s.Name(int(e.Document))
		}
	},
}

var matchRows = rowKind[Occurrence]{
	rowsOf:     func(_ *Run, f *found) int { return f.occurrences },
	rangesOf:   func(_ *Run, f *found) []csa.Range { return f.ranges() },
	find:       (*Run).Occurrences,
	documentOf: func(s *index.Shard, o Occurrence) int { return s.Text.Document(uint32(o.Position())) },
	makeRows:   makeMatches,
}

// An Answer passes use the rows of one query, in order, until that returns false. Rows come by the million, so it makes
// as many at a time as there is room for. Of a row that lists a document, it sets only that. It may be called once.
type Answer func(room []Match, use func([]Match) bool) error

// fewRows is the room for a caller that takes one row at a time, and may stop early.
const fewRows = 32

// Listed returns the matching documents. It looks for them when they are asked for.
func (q *Query) Listed(ctx context.Context, x *index.Index) Answer {
	return answerOf(ctx, x, q, documentRows, make([]findings[listing.Entry], len(x.Shards)))
}

// Located is likewise for the occurrences.
func (q *Query) Located(ctx context.Context, x *index.Index) Answer {
	return answerOf(ctx, x, q, matchRows, make([]findings[Occurrence], len(x.Shards)))
}

// List passes the matching documents to use, in order, until that returns false.
func (q *Query) List(ctx context.Context, x *index.Index, use func(index.Document) bool) error {
	return q.Listed(ctx, x)(make([]Match, fewRows), index.OneByOne(func(m *Match) bool { return use(m.Document) }))
}

// Locate passes the occurrences to use, in order, until that returns false.
func (q *Query) Locate(ctx context.Context, x *index.Index, use func(Match) bool) error {
	return q.Located(ctx, x)(make([]Match, fewRows), index.OneByOne(func(m *Match) bool { return use(*m) }))
}

// findings are those of one query in one shard that have not become rows yet.
type findings[Found any] struct {
	left    []Found
	isKnown bool // whether the shard has been asked
}

// answerOf finds one shard's results at a time, unless they are waiting already, and makes rows of them as they are
// used. An updated index has several stretches of a shard, so what a shard found waits for the later ones too.
func answerOf[Found any](ctx context.Context, x *index.Index, q *Query, kind rowKind[Found],
	byShard []findings[Found]) Answer {
	return func(room []Match, use func([]Match) bool) error {
		wanted := cmp.Or(q.Limit, math.MaxInt)
		for _, stretch := range x.Order {
			found, err := byShard[stretch.Shard].takeUpTo(ctx, x, q, kind, stretch, wanted)
			if err != nil {
				return err
			}
			wanted -= len(found)
			fill := func(s *index.Shard, first int, rows []Match) { kind.makeRows(s, found[first:][:len(rows)], rows) }
			if more, err := index.Yield(ctx, x, stretch.Shard, len(found), room, fill, use); !more || wanted == 0 {
				return err
			}
		}
		return nil
	}
}

// takeUpTo returns those that lie before the end of a stretch, but no more than are wanted.
func (f *findings[Found]) takeUpTo(ctx context.Context, x *index.Index, q *Query, kind rowKind[Found],
	stretch index.Stretch, wanted int) (taken []Found, err error) {
	if !f.isKnown {
		f.isKnown = true
		err = q.inShard(ctx, x, stretch.Shard, func(r *Run, _ *index.Shard) (err error) {
			f.left, err = kind.find(r, min(wanted, q.Limit))
			return err
		})
	}
	count := len(f.left)
	if err == nil && stretch.End < x.Shards[stretch.Shard].Text.Documents {
		err = x.Read(stretch.Shard, func(s *index.Shard) error {
			count = sort.Search(count, func(k int) bool { return kind.documentOf(s, f.left[k]) >= stretch.End })
			return nil
		})
	}
	count = min(count, wanted)
	taken, f.left = f.left[:count], f.left[count:]
	if len(f.left) == 0 { // An empty slice would keep their memory.
		f.left = nil
	}
	return taken, err
}

// makeMatches fills a row for each of some occurrences. One often shares its part with the one before.
func makeMatches(s *index.Shard, occurrences []Occurrence, rows []Match) {
	start, end := 0, -1
	for k, o := range occurrences {
		m := &rows[k]
		if o.Position() < start || o.Position() > end {
			place := s.PlaceOf(o.Position())
			start = o.Position() - place.Offset
			end = start + place.PartLength
			m.Number, m.Name = s.Number(place.Document), s.Name(place.Document)
			m.Part, m.PartName = place.Part, place.PartName
		} else {
			before := &rows[k-1]
			m.Document, m.Part, m.PartName = before.Document, before.Part, before.PartName
		}
		m.Offset, m.Length = int64(o.Position()-start), int64(o.Length())
		m.Reverse, m.Mismatches = o.Reverse(), o.Mismatches()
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
			matches := make([]Match, len(found))
			makeMatches(s, found, matches)
			for _, m := range matches {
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
