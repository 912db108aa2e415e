package match

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/platform/vector"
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

func (c *choices) Rows(text *csa.Index, s *csa.Searcher) (Rows, error) {
	matches, ok := text.FindAny(s, c.places, MaxBranches)
	if !ok {
		return Rows{}, tooBroad(c.pattern)
	}
	return Rows{Matches: matches}, nil
}

func tooBroad(pattern []byte) error {
	return fmt.Errorf("%.40q: %w: the limit is %d branches in a shard; make more of it specific",
		pattern, ErrTooBroad, MaxBranches)
}

func (c *choices) Each(ctx context.Context, text []byte, use func(Span)) {
	for at := 0; at < len(text) && !isGivenUp(ctx, at); at++ {
		if length := lengthAt(c.places, text[at:]); length > 0 {
			use(Span{At: at, Length: length})
		}
	}
}

// mostSeeds is the most strings that a stretch of places is spelled out to.
const mostSeeds = 16

// Seeds spells out the longest stretch of places that has few spellings.
func (c *choices) Seeds() (seeds []Seed, lower bool) {
	places := make([][]string, len(c.places))
	lower = slices.ContainsFunc(c.places, func(place []string) bool { return len(lowered(place)) < len(place) })
	for i, place := range c.places {
		places[i] = place
		if lower {
			places[i] = lowered(place)
		}
	}
	lo, hi := fewSpellings(places)
	for _, text := range spellOut(places[lo:hi]) {
		seeds = append(seeds, Seed{Text: []byte(text), place: lo})
	}
	return seeds, lower
}

func lowered(place []string) (distinct []string) {
	for _, choice := range place {
		distinct = append(distinct, string(vector.Lower(nil, []byte(choice))))
	}
	slices.Sort(distinct)
	return slices.Compact(distinct)
}

// fewSpellings returns the stretch of places that best narrows a search: long, and with few spellings.
func fewSpellings(places [][]string) (bestLo, bestHi int) {
	const enough = 32 // places
	best := math.Inf(-1)
	for lo := range min(len(places), 4*enough) {
		spellings := 1
		for hi := lo + 1; hi <= min(len(places), lo+enough); hi++ {
			spellings *= len(places[hi-1])
			score := float64(hi-lo) - math.Log2(float64(spellings))/2
			if spellings > mostSeeds && hi > lo+1 {
				break
			} else if score > best {
				best, bestLo, bestHi = score, lo, hi
			}
		}
	}
	return bestLo, bestHi
}

func spellOut(places [][]string) []string {
	all := []string{""}
	for _, place := range places {
		var longer []string
		for _, start := range all {
			for _, choice := range place {
				longer = append(longer, start+choice)
			}
		}
		all = longer
	}
	return all
}

// Confirm walks back from the seed to the start of the match, as choices may differ in length.
func (c *choices) Confirm(text []byte, at int, seed *Seed) (Span, bool) {
	for _, place := range slices.Backward(c.places[:seed.place]) {
		i := slices.IndexFunc(place, func(choice string) bool { return bytes.HasSuffix(text[:at], []byte(choice)) })
		if i < 0 {
			return Span{}, false
		}
		at -= len(place[i])
	}
	length := lengthAt(c.places, text[at:])
	return Span{At: at, Length: length}, length > 0
}

// lengthAt returns the length of the match that a text starts with, or 0.
func lengthAt(all [][]string, text []byte) (length int) {
places:
	for _, place := range all {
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
