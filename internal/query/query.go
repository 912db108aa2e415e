// Package query answers which documents match a combination of patterns, and where.
//
// A Run answers in one shard, in one of three ways: it locates the rows, reads precomputed lists,
// or extracts documents and scans them. The count, which is known first and nearly free, tells
// which is cheapest and when to stop. The functions that take an index join the shards' answers.
package query

import (
	"errors"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A Request is a query as the user gave it. The root package documents its fields.
type Request struct {
	Any, All, Not [][]byte
	match.Options
	Limit   int
	Explain func(step string) // may be nil
}

// IsPlain reports whether the request is one literal pattern, which a counter answers alone.
func (r *Request) IsPlain() bool { return len(r.Any)+len(r.All) == 1 && len(r.Not) == 0 && r.Plain() }

// A Term is one pattern of a query, folded and compiled.
type Term struct {
	Text []byte
	match.Matcher
}

// A Query matches the documents that hold one of Any, if there are any, all of All, and none of Not.
type Query struct {
	Any, All, Not []Term
	Limit         int
	Method        Method
	Explain       func(step string) // may be nil
}

// Compile folds the patterns as the text was folded, and works out what they stand for.
func Compile(r Request, settings fold.Settings) (*Query, error) {
	if len(r.Any)+len(r.All) == 0 || r.Limit < 0 {
		return nil, errors.New("a query needs a pattern that its documents hold, and its limit cannot be negative")
	}
	if settings&(fold.Case|fold.Sequences) != 0 {
		r.IgnoreCase = false
	}
	folder := fold.NewFolder(settings)
	var terms []Term
	for _, pattern := range slices.Concat(r.Any, r.All, r.Not) {
		if len(pattern) == 0 {
			return nil, index.ErrEmptyPattern
		}
		pattern = folder.Append(nil, pattern)
		matcher, err := match.Compile(pattern, r.Options)
		if err != nil {
			return nil, err
		}
		terms = append(terms, Term{pattern, matcher})
	}
	positive := len(r.Any) + len(r.All)
	q := &Query{Limit: r.Limit, Explain: r.Explain}
	q.Any = terms[:len(r.Any)]
	q.All = terms[len(r.Any):positive]
	q.Not = terms[positive:]
	return q, nil
}

// Positive returns the distinct terms of Any and All: those whose occurrences count.
func (q *Query) Positive() (terms []Term) {
	seen := termSet{}
	for _, term := range slices.Concat(q.Any, q.All) {
		if seen.add(term) {
			terms = append(terms, term)
		}
	}
	return terms
}

// isOneLiteral reports whether the query needs nothing but a counter.
func (q *Query) isOneLiteral() bool {
	terms := slices.Concat(q.Any, q.All, q.Not)
	_, literal := terms[0].Matcher.(match.Literal)
	return len(terms) == 1 && literal
}

type termSet map[string]bool

// add reports whether the term is new to the set.
func (s termSet) add(t Term) bool {
	before := len(s)
	s[t.Key()] = true
	return len(s) > before
}
