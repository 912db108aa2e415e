package repair

import (
	"bytes"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/brute"
)

func (g Grammar) expand(symbols []int32) (out []int32) {
	for _, symbol := range symbols {
		if rule := int(symbol) - g.Terminals; rule >= 0 && symbol != Barrier {
			out = append(out, g.expand(g.Rules[2*rule:][:2])...)
		} else {
			out = append(out, symbol)
		}
	}
	return out
}

func compressText(text []byte, segment int) (Grammar, []int32) {
	var symbols []int32
	c := NewCompressor(segment)
	for _, b := range text {
		symbols = append(symbols, int32(b))
		if b == '|' {
			symbols[len(symbols)-1] = Barrier
		}
		c.Add(symbols[len(symbols)-1])
	}
	return c.Finish(256), symbols
}

// pairCounts counts each pair's occurrences that do not overlap.
func pairCounts(symbols []int32) map[[2]int32]int {
	counts, next := map[[2]int32]int{}, map[[2]int32]int{}
	for i := 0; i+1 < len(symbols); i++ {
		if p := [2]int32(symbols[i:]); p[0] != Barrier && p[1] != Barrier && i >= next[p] {
			counts[p]++
			next[p] = i + 2
		}
	}
	return counts
}

// Replaying the rules must find each to be a commonest pair, and end with no pair left twice.
func TestEachRuleIsTheCommonestPair(t *testing.T) {
	texts := slices.Collect(brute.Strings("ab|", 8))
	for seed := range uint64(21) {
		texts = append(texts, bytes.Join(brute.Random(seed, 500), []byte("|")))
	}
	for _, text := range texts {
		g, symbols := compressText(text, 1<<20)
		for rule := 0; ; rule++ {
			counts, most := pairCounts(symbols), 0
			for _, count := range counts {
				most = max(most, count)
			}
			if rule == len(g.Rules)/2 {
				if most > 1 || !slices.Equal(symbols, g.Top) {
					t.Fatalf("%q: the top sequence is %v, replayed %v", text, g.Top, symbols)
				}
				break
			}
			p := [2]int32(g.Rules[2*rule:])
			if counts[p] != most || most < 2 {
				t.Fatalf("%q: rule %d replaces %d occurrences, the commonest pair has %d", text, rule, counts[p], most)
			}
			for i := 0; i+1 < len(symbols); i++ {
				if [2]int32(symbols[i:]) == p {
					symbols = slices.Replace(symbols, i, i+2, int32(256+rule))
				}
			}
		}
	}
}

func TestSegmentsJoin(t *testing.T) {
	for seed := range uint64(14) {
		g, symbols := compressText(bytes.Join(brute.Random(seed, 20000), []byte("|")), 3000)
		if !slices.Equal(g.expand(g.Top), symbols) {
			t.Fatalf("seed %d: the grammar does not give the text", seed)
		}
	}
}
