package match

import (
	"bytes"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
)

// A Literal stands for its own bytes alone.
type Literal []byte

// Key implements Matcher.
func (l Literal) Key() string { return "=" + string(l) }

// Longest implements Matcher.
func (l Literal) Longest() int { return len(l) }

// Rows implements Matcher.
func (l Literal) Rows(text *csa.Index, s *csa.Searcher) ([]kernel.Match, error) {
	if m := text.Find(s, [][]byte{l})[0]; m.Lo < m.Hi {
		return []kernel.Match{m}, nil
	}
	return nil, nil
}

// Each implements Matcher.
func (l Literal) Each(text []byte, use func(at, length int)) {
	for at := 0; ; at++ {
		next := bytes.Index(text[at:], l)
		if next < 0 {
			return
		}
		at += next
		use(at, len(l))
	}
}
