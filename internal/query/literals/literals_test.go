package literals

import (
	"bytes"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/brute"
)

func check(t *testing.T, text []byte, patterns [][]byte) {
	t.Helper()
	table := NewTable(len(patterns))
	for _, pattern := range patterns {
		table.Add(pattern)
	}
	got := make([][]int, len(table.Strings))
	NewMany(table).Each(text, func(number, at int) { got[number] = append(got[number], at) })
	for number, pattern := range table.Strings {
		slices.Sort(got[number])
		if want := brute.Offsets(text, pattern); !slices.Equal(got[number], want) {
			t.Fatalf("%.40q is found %d times, not %d", pattern, len(got[number]), len(want))
		}
	}
}

func TestEveryTinyText(t *testing.T) {
	patterns := slices.Collect(brute.Strings("ab", 5))[1:]
	for text := range brute.Strings("ab", 8) {
		check(t, text, patterns)
		check(t, text, patterns[3:5])
	}
}

func TestRandomTexts(t *testing.T) {
	for seed := range uint64(40) {
		text := bytes.Join(brute.Random(seed, 20000), []byte("\n"))
		patterns := brute.Patterns(seed, [][]byte{text}, 1+int(seed*seed)/4)
		for i := 0; i+200 < len(text) && i < 100*int(seed); i += 97 {
			patterns = append(patterns, text[i:i+20+i%150])
		}
		check(t, text, patterns)
	}
}

// These make the filters give up, so the automata take over in the middle of the text.
func TestRepetitiveTexts(t *testing.T) {
	text := slices.Concat([]byte("xy"), bytes.Repeat([]byte("a"), 9000), []byte("b"), bytes.Repeat([]byte("ab"), 3000))
	var patterns [][]byte
	for length := 300; length < 320; length++ {
		patterns = append(patterns, text[2:2+length], text[9003-length:9003], text[len(text)-length:])
	}
	check(t, text, patterns)
	check(t, text, patterns[:3])
}
