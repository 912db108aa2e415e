package docfreq

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/store"
)

// A Query matches the documents that hold at least one pattern of Any, if it has any, every
// pattern of All, and none of Not. Its occurrences are those of the distinct patterns of Any and
// All in the matching documents.
type Query struct {
	Any, All, Not [][]byte

	// IgnoreCase lets each letter match its other cases, by Unicode's simple folding.
	IgnoreCase bool
	// IUPAC reads the patterns as nucleotide codes: N matches A, C, G, T or U, but not an N.
	IUPAC bool
	// Limit, if above 0, ends a list of results after that many, and spares the work for the
	// rest. Ask for one more than is wanted, to learn whether there are more.
	Limit int
	// Explain, if not nil, is told each choice of method, in words that may change.
	Explain func(step string)
}

// Pattern returns the query for one pattern.
func Pattern(pattern []byte) Query { return Query{Any: [][]byte{pattern}} }

// compile folds the patterns and works out what they stand for.
func (x *Index) compile(q Query) (compiled *query.Query, err error) {
	if len(q.Any)+len(q.All) == 0 || q.Limit < 0 {
		return nil, errors.New("a query needs a pattern that its documents hold, and its limit cannot be negative")
	}
	var folder *fold.Folder
	if x.folders != nil {
		pooled := x.folders.Get().(*patternFolder)
		defer x.folders.Put(pooled)
		folder = pooled.Folder
	}
	ignoreCase := q.IgnoreCase && x.settings.fold&(fold.Case|fold.Sequences) == 0
	terms := func(patterns [][]byte) []query.Term {
		all := make([]query.Term, len(patterns))
		for i, pattern := range patterns {
			if len(pattern) == 0 {
				err = ErrEmptyPattern
			}
			if folder != nil {
				pattern = folder.Append(nil, pattern)
			}
			if err == nil {
				all[i], err = query.NewTerm(pattern, ignoreCase, q.IUPAC)
			}
		}
		return all
	}
	return &query.Query{Any: terms(q.Any), All: terms(q.All), Not: terms(q.Not), BothStrands: x.info.BothStrands, Explain: q.Explain}, err
}

// read runs code that reads one shard, and holds off Close meanwhile.
func (x *Index) read(i int, do func(s *shard.Shard) error) error {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if x.closed {
		return ErrClosed
	}
	return store.Guard(x.shards[i].path, func() error { return do(x.shards[i].Shard) })
}

// run starts a query in one shard.
func (x *Index) run(ctx context.Context, i int, q *query.Query, do func(r *query.Run, s *shard.Shard) error) error {
	if explain := q.Explain; explain != nil && len(x.info.Shards) > 1 {
		q = new(*q)
		q.Explain = func(step string) { explain(fmt.Sprintf("shard %d: %s", i+1, step)) }
	}
	return x.read(i, func(s *shard.Shard) error {
		r, err := query.Start(ctx, s, q)
		if err != nil {
			return err
		}
		return do(r, s)
	})
}

// needFull refuses what a count-only index cannot answer.
func (x *Index) needFull() error {
	if x.info.CountOnly {
		return ErrCountOnly
	}
	return nil
}

// prepare compiles a query that needs a full index.
func (x *Index) prepare(q Query) (*query.Query, error) {
	if err := x.needFull(); err != nil {
		return nil, err
	}
	return x.compile(q)
}

// CountQuery counts the documents that match, each once, and the occurrences in them. For more
// than one literal pattern it must list the documents, so it needs a full index, and is slower
// than [Index.Count]. It ignores the limit.
func (x *Index) CountQuery(ctx context.Context, q Query) (Count, error) {
	compiled, err := x.compile(q)
	if err != nil {
		return Count{}, err
	}
	return x.countQuery(ctx, compiled)
}

func (x *Index) countQuery(ctx context.Context, q *query.Query) (total Count, err error) {
	if terms := slices.Concat(q.Any, q.All); len(terms)+len(q.Not) > 1 || !terms[0].IsLiteral() {
		err = x.needFull()
	}
	for i := 0; err == nil && i < len(x.info.Shards); i++ {
		err = x.run(ctx, i, q, func(r *query.Run, _ *shard.Shard) error {
			documents, occurrences, err := r.Count()
			total = Count{total.Documents + int64(documents), total.Occurrences + int64(occurrences)}
			return err
		})
	}
	if err != nil {
		return Count{}, err
	}
	return total, nil
}
