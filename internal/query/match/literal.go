package match

import (
	"context"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// A Literal stands for its own bytes alone.
type Literal []byte

// Key implements Matcher.
func (l Literal) Key() string { return "=" + string(l) }

// Longest implements Ranged.
func (l Literal) Longest() int { return len(l) }

// Rows implements Ranged.
func (l Literal) Rows(text *csa.Index, s *csa.Searcher) (rows Rows, _ error) {
	if m := text.Find(s, [][]byte{l})[0]; m.Lo < m.Hi {
		rows.Matches = []kernel.Match{m}
	}
	return rows, nil
}

// Seeds implements Seeded.
func (l Literal) Seeds() ([]Seed, bool) { return []Seed{{Text: l}}, false }

// Confirm implements Seeded.
func (l Literal) Confirm(_ []byte, at int, _ *Seed) (Span, bool) {
	return Span{At: at, Length: len(l)}, true
}

// Each implements Matcher.
func (l Literal) Each(_ context.Context, text []byte, use func(Span)) {
	literals.NewOne(l).Each(text, func(at int) { use(Span{At: at, Length: len(l)}) })
}
