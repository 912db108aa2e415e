package docfreq

import (
	"context"

	"github.com/docfreq/docfreq/internal/query"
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
	// Mismatches lets up to that many bytes of a match differ from the pattern, from 0 to 3.
	Mismatches int `max:"3"`
	// Edits lets up to that many bytes be substituted, inserted or deleted, from 0 to 3. Neighbouring ends of a
	// match are one occurrence, at the last of the best. A [Match] has its edits as its Mismatches.
	Edits int `max:"3"`
	// Circular takes each part for a circle. A match that crosses its origin ends past its length.
	Circular bool
	// Regexp reads the patterns in the syntax of package regexp, with ^ and $ matching at lines, which end with
	// LF or CRLF. Their occurrences are those of FindAll in each part. None may match the empty string.
	Regexp bool
	// WholeWords keeps the matches that have no letter, digit or underscore on either side.
	WholeWords bool
	// Keep, if not nil, keeps the query to the documents whose numbers it accepts.
	Keep func(number int64) bool `json:"-"`
	// Limit, if above 0, ends a list of results after that many, and spares the work for the
	// rest. Ask for one more than is wanted, to learn whether there are more.
	Limit int
	// Explain, if not nil, is told each choice of method, in words that may change.
	Explain func(step string) `json:"-"`
}

// Pattern returns the query for one pattern.
func Pattern(pattern []byte) Query { return Query{Any: [][]byte{pattern}} }

// IsPlain reports whether the query is one literal pattern, which [Index.Count] answers too, and faster.
func (q Query) IsPlain() bool { return new(q.request()).IsPlain() }

func (q Query) request() query.Request {
	r := query.Spec(q).Request()
	if explain := q.Explain; explain != nil {
		r.Explain = func(step string) { callBack(explain, step) }
	}
	if keep := q.Keep; keep != nil {
		r.Keep = func(number int64) (kept bool) {
			callBack(func(number int64) { kept = keep(number) }, number)
			return kept
		}
	}
	return r
}

// prepare compiles a query that needs a full index.
func (x *Index) prepare(q Query) (*query.Query, error) {
	if err := x.inner.NeedFull(); err != nil {
		return nil, err
	}
	return query.CompileFor(q.request(), x.inner)
}

// CountQuery counts the documents that match, each once, and the occurrences in them. For more
// than one literal pattern it must list the documents, so it needs a full index, and is slower
// than [Index.Count]. It ignores the limit.
func (x *Index) CountQuery(ctx context.Context, q Query) (Count, error) {
	if err := x.inner.Enter(); err != nil {
		return Count{}, err
	}
	defer x.inner.Leave()
	compiled, err := query.CompileFor(q.request(), x.inner)
	if err != nil {
		return Count{}, err
	}
	count, err := compiled.Count(ctx, x.inner)
	return Count(count), err
}
