package study

import (
	"bytes"
	"cmp"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"sort"
	"unicode"
	"unicode/utf8"
)

// Recipes lists the paper's ways to pick patterns.
var Recipes = []string{"words", "terms", "kmers"}

const (
	wordLetters = 5
	mostWords   = 20000
	// stopWords stands in for the paper's list: the commonest words are left out of the terms.
	stopWords = 100
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(2014, 0)) }

// Recipe returns the patterns of one of Recipes; for "", k-mers for sequences and otherwise
// words. A k of 0 is the paper's: 7 for DNA, and otherwise 5.
func (s *Study) Recipe(name string, k int) [][]byte {
	if name == "" && s.sorted.Frequency(' ') == 0 && len(s.sorted.ByFrequency()) <= 32 {
		name = "kmers"
	}
	switch {
	case name == "terms":
		return s.terms()
	case name != "kmers":
		return Words(s.documents())
	case s.sorted.FewLetters():
		return s.kmers(cmp.Or(k, 7), 100000, 1000)
	}
	return s.kmers(cmp.Or(k, 5), 200000, 10000)
}

func (s *Study) documents() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		start := uint32(0)
		for _, end := range s.sorted.Ends {
			if !yield(s.sorted.Text[start:end]) {
				return
			}
			start = end + 1
		}
	}
}

// vocabulary counts the maximal runs of letters that are at least that long.
func vocabulary(documents iter.Seq[[]byte], letters int) map[string]*int {
	counts := map[string]*int{}
	for document := range documents {
		for word := range bytes.FieldsFuncSeq(document, func(r rune) bool { return !unicode.IsLetter(r) }) {
			if len(word) < letters {
				continue
			}
			if count := counts[string(word)]; count != nil {
				*count++
			} else if utf8.RuneCount(word) >= letters {
				counts[string(word)] = new(1)
			}
		}
	}
	return counts
}

// Words returns the different words of five or more letters, or a sample of them.
// Words is the recipe for text: a sample of its distinct words of at least five letters.
func Words(documents iter.Seq[[]byte]) (patterns [][]byte) {
	words := slices.Sorted(maps.Keys(vocabulary(documents, wordLetters)))
	for _, i := range newRand().Perm(len(words))[:min(len(words), mostWords)] {
		patterns = append(patterns, []byte(words[i]))
	}
	return patterns
}

// terms draws words by their frequency in the collection, which stands in for a query log.
func (s *Study) terms() (patterns [][]byte) {
	counts := vocabulary(s.documents(), 2)
	words := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(*counts[b]-*counts[a], cmp.Compare(a, b))
	})
	words = words[min(stopWords, len(words)/10):]
	sums, total := make([]int, len(words)), 0
	for i, word := range words {
		total += *counts[word]
		sums[i] = total
	}
	for rng := newRand(); total > 0 && len(patterns) < mostWords; {
		patterns = append(patterns, []byte(words[sort.SearchInts(sums, 1+rng.IntN(total))]))
	}
	return patterns
}

// kmers draws substrings at random, and keeps the different ones with the largest occ/docc.
func (s *Study) kmers(k, draws, keep int) (patterns [][]byte) {
	rng, seen := newRand(), map[string]bool{}
	var drawn [][]byte
	for range draws {
		start := rng.IntN(s.sorted.Len())
		if k <= s.sorted.EndAfter(start)-start && !seen[string(s.sorted.Text[start:start+k])] {
			drawn = append(drawn, s.sorted.Text[start:start+k])
			seen[string(drawn[len(drawn)-1])] = true
		}
	}
	matches, answers := s.count(drawn)
	ratio := func(i int) float64 { return float64(matches[i].Hi-matches[i].Lo) / float64(answers[i]) }
	order := rng.Perm(len(drawn))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ratio(b), ratio(a)) })
	order = order[:min(keep, len(order))]
	slices.Sort(order) // back to the order of the draw, so that a timing cut short is fair
	for _, i := range order {
		patterns = append(patterns, drawn[i])
	}
	return patterns
}
