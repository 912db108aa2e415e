package match

import (
	"context"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/fold"
)

// wholeWords keeps the matches that have no letter, digit or underscore on either side, as grep -w does.
type wholeWords struct {
	Matcher
	underscoreSplits bool
}

// seededWords is wholeWords of a matcher with seeds.
type seededWords struct {
	wholeWords
	seeded Seeded
}

func newWholeWords(inner Matcher, o Options) Matcher {
	w := wholeWords{inner, o.UnderscoreSplits}
	if seeded, ok := inner.(Seeded); ok {
		return seededWords{w, seeded}
	}
	return w
}

func (w wholeWords) Key() string { return "w" + w.Matcher.Key() }

func (w wholeWords) Each(ctx context.Context, text []byte, use func(Span)) {
	w.Matcher.Each(ctx, text, func(s Span) {
		if w.isWhole(text, s) {
			use(s)
		}
	})
}

func (w wholeWords) isWhole(text []byte, s Span) bool {
	before, _ := utf8.DecodeLastRune(text[:s.At])
	first, _ := utf8.DecodeRune(text[s.At:])
	last, _ := utf8.DecodeLastRune(text[:s.At+s.Length])
	after, _ := utf8.DecodeRune(text[s.At+s.Length:])
	return !w.joins(before, first) && !w.joins(after, last)
}

func (w wholeWords) joins(outside, inside rune) bool {
	isWord, alone := fold.IsWordRune(outside)
	if !w.underscoreSplits {
		return isWord || outside == '_'
	}
	_, insideAlone := fold.IsWordRune(inside)
	return isWord && !alone && !insideAlone
}

func (w wholeWords) Anchors() [][]Ranged { return [][]Ranged{{w.Matcher.(Ranged)}} }

func (w wholeWords) Longest() int { return w.Matcher.(Ranged).Longest() }

func (w wholeWords) Reach() Reach { return Neighbours }

func (w seededWords) Seeds() ([]Seed, bool) { return w.seeded.Seeds() }

func (w seededWords) Confirm(text []byte, at int, seed *Seed) (Span, bool) {
	s, ok := w.seeded.Confirm(text, at, seed)
	return s, ok && w.isWhole(text, s)
}
