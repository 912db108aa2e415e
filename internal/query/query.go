// Package query answers which documents match a combination of patterns, and where.
//
// A Run answers in one shard, in one of three ways: it locates the rows, reads precomputed lists,
// or extracts documents and scans them. The count, which is known first and nearly free, tells
// which is cheapest and when to stop. The functions that take an index join the shards' answers.
package query

import (
	"errors"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A Request is a query as the user gave it. The root package documents its fields.
type Request struct {
	Any, All, Not [][]byte
	match.Options
	Folded  bool // The patterns are as the index holds its text.
	Limit   int
	Keep    func(number int64) bool // may be nil
	Explain func(step string)       // may be nil
}

// A Spec has the fields of the root package's Query, so that one converts to it and cannot drift from it.
type Spec struct {
	Any, All, Not [][]byte
	IgnoreCase    bool
	IUPAC         bool
	Mismatches    int
	Edits         int
	Circular      bool
	Regexp        bool
	WholeWords    bool
	Keep          func(number int64) bool `json:"-"`
	Limit         int
	Explain       func(step string) `json:"-"`
}

// Request returns what a compiler takes.
func (s Spec) Request() Request {
	options := match.Options{
		IgnoreCase: s.IgnoreCase, IUPAC: s.IUPAC, Mismatches: s.Mismatches, Regexp: s.Regexp, WholeWords: s.WholeWords,
		Edits: s.Edits, Circular: s.Circular,
	}
	return Request{
		Any: s.Any, All: s.All, Not: s.Not, Options: options, Limit: s.Limit, Keep: s.Keep, Explain: s.Explain,
	}
}

// IsPlain reports whether the request is one literal pattern, which a counter answers alone.
func (r *Request) IsPlain() bool {
	return len(r.Any)+len(r.All) == 1 && len(r.Not) == 0 && r.Plain() && r.Keep == nil
}

// A Term is one pattern of a query, folded and compiled.
type Term struct {
	Given, Text []byte // before and after folding
	match.Matcher
}

// A Query matches the documents that hold one of Any, if there are any, all of All, and none of Not.
type Query struct {
	Any, All, Not []Term
	Limit         int
	Method        Method
	Explain       func(step string) // may be nil

	request  Request
	settings fold.Settings
	// withU returns the query for a shard of nucleotides that has U. It is nil for other text.
	withU func() (*Query, error)
}

// A Compiler prepares queries for text with some folding. It is not safe for concurrent use.
type Compiler struct {
	folder *fold.Folder
	text   match.Text
}

// NewCompiler returns a compiler. In nucleotides, T and U are one letter.
func NewCompiler(settings fold.Settings, nucleotides bool) Compiler {
	return Compiler{fold.NewFolder(settings), match.Text{Fold: settings, Nucleotides: nucleotides}}
}

// Compile folds the patterns as the text was folded, and works out what they stand for.
func (c Compiler) Compile(r Request) (*Query, error) {
	if len(r.Any)+len(r.All) == 0 || r.Limit < 0 {
		return nil, errors.New("a query needs a pattern that its documents hold, and its limit cannot be negative")
	}
	if c.text.Fold&(fold.Case|fold.Words) != 0 {
		r.IgnoreCase = false
	}
	q, err := c.compile(r)
	if err == nil && c.text.Nucleotides {
		c.text.WithU = true
		q.withU = sync.OnceValues(func() (*Query, error) { return c.compile(r) })
	}
	return q, err
}

// CompileFor is Compile for an index.
func CompileFor(r Request, x *index.Index) (*Query, error) {
	nucleotides, err := x.HoldsNucleotides()
	if err != nil {
		return nil, err
	}
	return NewCompiler(x.Fold, nucleotides).Compile(r)
}

func (c Compiler) compile(r Request) (*Query, error) {
	folder, text := c.folder, c.text
	var terms []Term
	for _, given := range slices.Concat(r.Any, r.All, r.Not) {
		if len(given) == 0 {
			return nil, index.ErrEmptyPattern
		}
		pattern := given
		if !r.Regexp && !r.Folded && text.Fold != 0 {
			pattern = folder.AppendPattern(nil, given)
		}
		if !r.Regexp && !r.Folded && text.Nucleotides {
			fold.Respell(pattern, 'U', 'T')
		}
		matcher, err := match.Compile(pattern, r.Options, text)
		if err != nil {
			return nil, err
		}
		terms = append(terms, Term{given, pattern, matcher})
	}
	positive := len(r.Any) + len(r.All)
	q := &Query{Limit: r.Limit, Explain: r.Explain, request: r, settings: text.Fold}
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

// mayUseCounterAlone reports whether the query is one pattern, with no more than a spelling or two.
func (q *Query) mayUseCounterAlone() bool {
	terms := slices.Concat(q.Any, q.All, q.Not)
	_, literal := terms[0].Matcher.(match.Literal)
	onlyCase := q.settings&fold.Sequences != 0 && q.request.Options == match.Options{IgnoreCase: true}
	return len(terms) == 1 && (literal || onlyCase) && !q.request.Circular && q.request.Keep == nil
}

// alone returns the query for one of its terms.
func (q *Query) alone(term Term) (*Query, error) {
	r := Request{Any: [][]byte{term.Given}, Options: q.request.Options, Explain: q.Explain}
	return NewCompiler(q.settings, q.withU != nil).Compile(r)
}

type termSet map[string]bool

// add reports whether the term is new to the set.
func (s termSet) add(t Term) bool {
	before := len(s)
	s[t.Key()] = true
	return len(s) > before
}

// MustReadAll reports whether a term has no literal worth looking for, so that an index may have to extract all its
// text.
func (q *Query) MustReadAll() bool {
	return slices.ContainsFunc(slices.Concat(q.Any, q.All, q.Not), func(t Term) bool {
		return match.HasWeakAnchors(t.Matcher)
	})
}
