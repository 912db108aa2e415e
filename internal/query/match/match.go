// Package match compiles a pattern into a Matcher, which finds it in a shard and in a text.
//
// Each kind of pattern is one file, and one row in the table of kinds.
package match

import (
	"context"
	"errors"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// A Matcher is a compiled pattern. It is safe for concurrent use. For an index it is either Ranged or Anchored.
type Matcher interface {
	// Key is the same for matchers that stand for the same strings.
	Key() string
	// Each passes the matches in a text to use, in order. It gives up soon after the context has ended.
	Each(ctx context.Context, text []byte, use func(Span))
}

// A Span is one match in a text.
type Span struct{ At, Length, Mismatches int }

// OnForwardStrand returns the start of a match in one strand of a text. It may run past the origin of a circle.
func (s Span) OnForwardStrand(length int, reverse bool) int {
	if !reverse {
		return s.At
	}
	return (2*length - s.At - s.Length) % length
}

// A Ranged matcher stands for a set of strings, so a backward search finds all its matches.
type Ranged interface {
	Matcher
	// Longest returns the most bytes in a match.
	Longest() int
	// Rows returns one range for each of its strings that a shard holds.
	Rows(text *csa.Index, s *csa.Searcher) (Rows, error)
}

// Rows are some ranges of a shard.
type Rows struct {
	Matches    []kernel.Match
	Mismatches []uint8 // of each; nil if none has any
}

// An Anchored matcher must see the text. An index finds its anchors, and extracts the text around them.
type Anchored interface {
	Matcher
	// Anchors returns sets of patterns. Every match holds one of each set.
	Anchors() [][]Ranged
	// Reach says how much text a match depends on.
	Reach() Reach
}

// A Reach is the text that a matcher needs around an anchor.
type Reach int

// The reaches.
const (
	Neighbours Reach = iota // a character on either side
	Nearby                  // as far as a match can reach, which is at most NearbyBytes
	Line
	WholePart
	Anchor // nothing: the anchors are the matches, but for those that overlap one before
)

// NearbyBytes is the most that a matcher with the reach Nearby matches.
const NearbyBytes = 60

// A Seeded matcher lets a scan look for many patterns at once: every match holds one of its seeds.
type Seeded interface {
	Matcher
	// Seeds returns strings to look for, and whether to do so in the text with its ASCII in lower case.
	Seeds() (seeds []Seed, lower bool)
	// Confirm returns the match that has a seed at a place, if there is one. Only one seed confirms a match.
	Confirm(text []byte, at int, seed *Seed) (Span, bool)
}

// A Gathered matcher cannot judge a match by itself, as neighbouring ones are a single occurrence. Its Confirm gives
// only a window. Windows that overlap must be joined, and then searched.
type Gathered interface {
	Seeded
	// Within is Each for the matches that lie in text[lo:hi].
	Within(ctx context.Context, text []byte, lo, hi int, use func(Span))
	// Margin is the text that it needs on either side of an anchor, in place of NearbyBytes.
	Margin() int
}

// A Seed is a string that a pattern may have from one of its places on.
type Seed struct {
	Text  []byte
	Guard *literals.Guard // may be nil
	place int
}

// Options say how to read a pattern.
type Options struct {
	IgnoreCase, IUPAC, Regexp, WholeWords bool
	Mismatches, Edits                     int
	Circular                              bool // A matcher does not know of it; see Origin.
	// UnderscoreSplits makes words what fold.Words takes them for, and not what grep does.
	UnderscoreSplits bool
}

// Plain reports whether every pattern stands for itself alone, so that a counter can answer.
func (o Options) Plain() bool { return o == Options{} }

// A Text says what is known of the text that a pattern is compiled for.
type Text struct {
	Fold        fold.Settings
	Nucleotides bool // T and U are one letter.
	WithU       bool // The nucleotides may spell T as U.
}

func (t Text) isUpperCase() bool { return t.Fold&fold.Sequences != 0 }

// kinds lists the kinds of pattern. The first that applies compiles the pattern.
var kinds = []struct {
	applies func(Options, Text) bool
	compile func(pattern []byte, o Options, t Text) (Matcher, error)
}{
	{func(o Options, _ Text) bool { return o.Regexp }, compileRegexp},
	{func(o Options, _ Text) bool { return o.Edits != 0 }, compileEdits},
	{func(o Options, _ Text) bool { return o.Mismatches != 0 }, compileMismatches},
	{func(o Options, _ Text) bool { return o.IUPAC }, compileIUPAC},
	{func(o Options, t Text) bool { return o.IgnoreCase || t.WithU }, compileSpellings},
	{func(Options, Text) bool {
		return true
	}, func(p []byte, _ Options, _ Text) (Matcher, error) { return Literal(p), nil }},
}

// Compile reads a pattern that is not empty. All but a regular expression must have been folded.
func Compile(pattern []byte, o Options, t Text) (Matcher, error) {
	if o.Regexp && (o.IUPAC || o.Mismatches != 0) {
		return nil, errors.New("a regular expression goes with neither IUPAC codes nor mismatches; " +
			"write a class, such as [AG]")
	}
	if o.Regexp && (o.Edits != 0 || o.Circular) {
		return nil, errors.New("a regular expression goes with neither edits nor circles")
	}
	first := 0
	for !kinds[first].applies(o, t) {
		first++
	}
	m, err := kinds[first].compile(pattern, o, t)
	// An expression and edits see to whole words themselves, and folded words have their spaces.
	if err != nil || !o.WholeWords || o.Regexp || o.Edits != 0 || t.Fold&fold.Words != 0 {
		return m, err
	}
	return newWholeWords(m, o), nil
}

// isGivenUp looks at a context only now and then, as a loop passes over the places of a text.
func isGivenUp(ctx context.Context, at int) bool { return at%(1<<10) == 0 && ctx.Err() != nil }
