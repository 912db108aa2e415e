package docfreq

import (
	"context"
	"iter"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/query"
)

// A Match is one occurrence.
type Match struct {
	Document
	Part     int // of the document, from 0
	PartName string
	// Offset counts bytes from the start of the part, as it was indexed, on the forward strand.
	Offset, Length int64
	Reverse        bool // the pattern is on the other strand
	Mismatches     int  // the bytes that differ from the pattern
}

// List yields the matching documents in order. An error is the last thing that it yields.
func (x *Index) List(ctx context.Context, q Query) iter.Seq2[Document, error] {
	return sequence(x, func(use func(Document) bool) error {
		compiled, err := x.prepare(q)
		if err != nil {
			return err
		}
		return compiled.List(ctx, x.inner, func(d index.Document) bool { return use(Document(d)) })
	})
}

// Locate yields the occurrences, by document, part and offset. It holds 8 bytes for each one in
// a shard. An error is the last thing that it yields.
func (x *Index) Locate(ctx context.Context, q Query) iter.Seq2[Match, error] {
	return sequence(x, func(use func(Match) bool) error {
		compiled, err := x.prepare(q)
		if err != nil {
			return err
		}
		return compiled.Locate(ctx, x.inner, func(m query.Match) bool { return use(newMatch(m)) })
	})
}

// sequence makes an iterator of a function that passes on results. Its error comes last.
func sequence[T any](x *Index, run func(use func(T) bool) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		more := true
		err := x.inner.Iterate(func() error {
			return run(func(result T) bool {
				more = yield(result, nil)
				return more
			})
		})
		if err != nil && more {
			yield(*new(T), err)
		}
	}
}

func newMatch(m query.Match) Match {
	return Match{Document(m.Document), m.Part, m.PartName, m.Offset, m.Length, m.Reverse, m.Mismatches}
}

// LocateFirst returns, for each of some documents, the first occurrence of a pattern of Any or
// All: the place for a snippet. A document that has none gets a match of length 0.
func (x *Index) LocateFirst(ctx context.Context, q Query, documents []Document) ([]Match, error) {
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	q.Not = nil
	compiled, err := x.prepare(q)
	if err != nil {
		return nil, err
	}
	numbers := make([]int64, len(documents))
	for k, d := range documents {
		numbers[k] = d.Number
	}
	firsts, err := compiled.LocateFirst(ctx, x.inner, numbers)
	if err != nil {
		return nil, err
	}
	matches := make([]Match, len(documents))
	for k, d := range documents {
		matches[k] = newMatch(firsts[d.Number])
		matches[k].Document = d
	}
	return matches, nil
}
