package match

import (
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
)

// MaxBranches is the most ranges, summed over its characters, that a pattern may open in a shard.
const MaxBranches = 2_000_000

// ErrTooBroad refuses a pattern that goes past MaxBranches.
var ErrTooBroad = errors.New("the pattern branches too widely")

// choices stands for every string that has, at each place, one of that place's choices.
type choices struct {
	pattern []byte
	places  [][]string
	longest int
}

// compileChoices asks for the choices of each character. If none has several, the pattern is a Literal.
func compileChoices(pattern []byte, choicesFor func(character string) ([]string, error)) (Matcher, error) {
	c, branches := &choices{pattern: pattern}, false
	known := map[string][]string{}
	for rest := pattern; len(rest) > 0; {
		_, size := utf8.DecodeRune(rest)
		place, ok := known[string(rest[:size])]
		if !ok {
			var err error
			if place, err = choicesFor(string(rest[:size])); err != nil {
				return nil, err
			}
			slices.Sort(place) // In UTF-8, this puts the longest last.
			known[string(rest[:size])] = place
		}
		c.places = append(c.places, place)
		c.longest += len(place[len(place)-1])
		branches = branches || len(place) > 1
		rest = rest[size:]
	}
	if !branches {
		return Literal(pattern), nil
	}
	return c, nil
}

func (c *choices) Key() string  { return fmt.Sprintf("%q", c.places) }
func (c *choices) Longest() int { return c.longest }

func (c *choices) Rows(text *csa.Index, s *csa.Searcher) ([]kernel.Match, error) {
	matches, ok := text.FindAny(s, c.places, MaxBranches)
	if !ok {
		return nil, tooBroad(c.pattern)
	}
	return matches, nil
}

func tooBroad(pattern []byte) error {
	return fmt.Errorf("%.40q: %w: the limit is %d branches in a shard; make more of it specific",
		pattern, ErrTooBroad, MaxBranches)
}

func (c *choices) Each(text []byte, use func(at, length int)) {
	for at := range text {
		if length := c.lengthAt(text[at:]); length > 0 {
			use(at, length)
		}
	}
}

// lengthAt returns the length of the match that a text starts with, or 0.
func (c *choices) lengthAt(text []byte) (length int) {
places:
	for _, place := range c.places {
		for _, choice := range place {
			if end := length + len(choice); end <= len(text) && string(text[length:end]) == choice {
				length = end
				continue places
			}
		}
		return 0
	}
	return length
}
