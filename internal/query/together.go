package query

import (
	"context"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/query/match"
)

// One pattern's search is a chain of cache misses, and so is locating its few dozen rows by phi. Those of many patterns
// overlap. So literal patterns are searched and located together, and each then takes its usual course.

const (
	// mostRowsAhead bounds the rows that wait for one query. With more, a query has enough misses of its own.
	mostRowsAhead = csa.RowsByPhi
	// allRowsAhead bounds those of all queries together.
	allRowsAhead = 1 << 22
	// rowsTogether are located at once. Their last chains run on nearly alone, so they must be many.
	rowsTogether = 1 << 20
)

// ListTogether is Listed for up to shard.Batch queries, each of which IsPlain and has no limit. It finds their rows at
// once, but for a query with very many.
func ListTogether(ctx context.Context, x *index.Index, queries []*Query) ([]Answer, error) {
	return answerTogether(ctx, x, queries, documentRows)
}

// LocateTogether is likewise Located.
func LocateTogether(ctx context.Context, x *index.Index, queries []*Query) ([]Answer, error) {
	return answerTogether(ctx, x, queries, matchRows)
}

// NumbersOfEach passes use the Numbers of each query in turn, which are valid during that call.
func NumbersOfEach(ctx context.Context, x *index.Index, queries []*Query,
	use func(i int, numbers []int64)) (err error) {
	const together = 64
	var numbers []int64
	room := make([]Match, fewRows)
	collect := index.OneByOne(func(m *Match) bool {
		numbers = append(numbers, m.Number)
		return true
	})
	for lo := 0; lo < len(queries); lo += together {
		some := queries[lo:min(lo+together, len(queries))]
		var answers []Answer
		if !slices.ContainsFunc(some, func(q *Query) bool { return !q.request.IsPlain() }) {
			answers, err = ListTogether(ctx, x, some)
		}
		for i := 0; err == nil && i < len(some); i++ {
			numbers = numbers[:0]
			if answers == nil {
				numbers, err = some[i].Numbers(ctx, x)
			} else {
				err = answers[i](room, collect)
			}
			if err == nil {
				use(lo+i, numbers)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func answerTogether[Found any](ctx context.Context, x *index.Index, queries []*Query,
	kind rowKind[Found]) ([]Answer, error) {
	found, rows := make([]findings[Found], len(queries)*len(x.Shards)), make([]int, len(queries))
	byShard := func(k int) []findings[Found] { return found[k*len(x.Shards):][:len(x.Shards)] }
	room := allRowsAhead
	for i := range x.Shards {
		err := x.Read(i, func(s *index.Shard) error {
			runs, err := startTogether(ctx, s, queries)
			for k, r := range runs {
				own := kind.rowsOf(r, r.groups[0][0])
				rows[k] += own
				if rows[k] > mostRowsAhead || own > room {
					runs[k], rows[k] = nil, mostRowsAhead+1
				} else {
					room -= own
				}
			}
			if err != nil {
				return err
			}
			return locateTogether(s.Text, runs, kind.rangesOf, func(k int) (err error) {
				own := &byShard(k)[i]
				own.left, err = kind.find(runs[k], 0)
				own.isKnown = true
				return err
			})
		})
		if err != nil {
			return nil, err
		}
	}
	answers := make([]Answer, len(queries))
	for k, q := range queries {
		answers[k] = answerOf(ctx, x, q, kind, byShard(k))
	}
	return answers, nil
}

// rowsToList is the rowsOf of a listing. Without phi, a pattern with many occurrences has enough cache misses of its
// own, and would only hold up the first rows.
func (r *Run) rowsToList(f *found) int {
	if r.text.LocatesByPhi() {
		return f.documents
	}
	return f.occurrences
}

// startTogether is Start for queries of one literal each.
func startTogether(ctx context.Context, s *index.Shard, queries []*Query) ([]*Run, error) {
	runs, terms, patterns := make([]*Run, len(queries)), make([]found, len(queries)), make([][]byte, len(queries))
	for k, q := range queries {
		q, err := q.spelledFor(s)
		if err != nil {
			return nil, err
		}
		terms[k].Term = &slices.Concat(q.Any, q.All)[0]
		literal, isLiteral := terms[k].Matcher.(match.Literal)
		patterns[k] = terms[k].Given
		if isLiteral {
			patterns[k] = literal
			runs[k] = &Run{Query: q, ctx: ctx, shard: s.Shard, text: s.Text, groups: []group{{&terms[k]}}}
		} else if runs[k], err = Start(ctx, s.Shard, q); err != nil { // It has two spellings here.
			return nil, err
		}
		runs[k].keepTo(s)
	}
	scratch := shard.GetScratch()
	defer scratch.Release()
	matches, documents := s.Count(scratch, patterns)
	matches = slices.Clone(matches)
	for k, m := range matches {
		if m.Lo < m.Hi {
			terms[k].matches, terms[k].occurrences = matches[k:k+1], int(m.Hi-m.Lo)
			terms[k].documents = min(int(documents[k]), s.Text.Documents)
		}
	}
	return runs, ctx.Err()
}

var positionsPool = sync.Pool{New: func() any { return new([]uint32) }}

// locateTogether calls finish for each run that is not nil, once its term has the positions of its ranges.
func locateTogether(text *csa.Index, runs []*Run, rangesOf func(*Run, *found) []csa.Range,
	finish func(k int) error) error {
	var ranges []csa.Range
	room := positionsPool.Get().(*[]uint32)
	defer positionsPool.Put(room)
	for next := 0; next < len(runs); {
		first, ends := next, []int{0}
		for ranges = ranges[:0]; next < len(runs) && ends[next-first] < rowsTogether; next++ {
			var own []csa.Range
			if r := runs[next]; r != nil && text.LocatesByPhi() && len(r.groups[0][0].matches) == 1 {
				own = rangesOf(r, r.groups[0][0])
			}
			if csa.RowsIn(own) > mostRowsAhead { // It then locates them itself, and may stop early.
				own = nil
			}
			ranges, ends = append(ranges, own...), append(ends, ends[next-first]+csa.RowsIn(own))
		}
		*room = slices.Grow((*room)[:0], ends[next-first])
		positions := (*room)[:ends[next-first]]
		if len(ranges) > 0 {
			text.LocateInOrder(ranges, positions)
		}
		for k, r := range runs[first:next] {
			if r == nil {
				continue
			}
			r.groups[0][0].positions = positions[ends[k]:ends[k+1]]
			if err := finish(first + k); err != nil {
				return err
			}
		}
	}
	return nil
}
