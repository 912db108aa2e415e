// Package match compiles a pattern into a Matcher, which finds it in a shard and in a text.
//
// Each kind of pattern is one file, and one row in the table of kinds.
package match

import (
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
)

// A Matcher is a compiled pattern. It is safe for concurrent use.
type Matcher interface {
	// Key is the same for matchers that stand for the same strings.
	Key() string
	// Longest returns the most bytes in a match.
	Longest() int
	// Rows returns one range for each of its strings that a shard holds.
	Rows(text *csa.Index, s *csa.Searcher) ([]kernel.Match, error)
	// Each passes the matches in a text to use, in order.
	Each(text []byte, use func(at, length int))
}

// Options say how to read a pattern.
type Options struct {
	IgnoreCase, IUPAC bool
}

// Plain reports whether every pattern stands for itself alone, so that a counter can answer.
func (o Options) Plain() bool { return o == Options{} }

// kinds lists the kinds of pattern. The first that applies to the options compiles the pattern.
var kinds = []struct {
	applies func(Options) bool
	compile func(pattern []byte, o Options) (Matcher, error)
}{
	{func(o Options) bool { return o.IUPAC }, compileIUPAC},
	{func(o Options) bool { return o.IgnoreCase }, compileIgnoreCase},
}

// Compile reads a pattern that is not empty.
func Compile(pattern []byte, o Options) (Matcher, error) {
	for _, kind := range kinds {
		if kind.applies(o) {
			return kind.compile(pattern, o)
		}
	}
	return Literal(pattern), nil
}
