package suffix_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func checkParsing(t *testing.T, text []byte, window, period int) {
	t.Helper()
	sa, before, err := suffix.SortByParsing(text, window, period)
	fixture.Must(t, err)
	want := make([]int32, len(text))
	for i := range want {
		want[i] = int32(i)
	}
	slices.SortFunc(want, func(a, b int32) int { return bytes.Compare(text[a:], text[b:]) })
	for row, p := range want {
		if sa[row] != p || p > 0 && before[row] != text[p-1] {
			t.Fatalf("%.80q with window %d and period %d: row %d is wrong", text, window, period, row)
		}
	}
}

func TestParsingSortsEveryTinyText(t *testing.T) {
	for documents := range brute.Tiny("ab", 7) {
		text := append(bytes.Join(documents, []byte{0}), 0)
		for window := 1; window <= 3; window++ {
			checkParsing(t, text, window, 2)
			checkParsing(t, text, window, 3)
		}
	}
}

func TestParsingSortsRandomTexts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(200) {
		text := append(bytes.Join(brute.Random(seed, 2000), []byte{0}), 0)
		checkParsing(t, text, 1+rng.IntN(8), 1+rng.IntN(30))
	}
}

// revisions returns versions of one text, each with a byte changed. They repeat enough for a build to parse them.
func revisions(seed uint64, count, length int) (documents [][]byte) {
	rng := rand.New(rand.NewPCG(seed, 2))
	text := make([]byte, length)
	for i := range text {
		text[i] = "ACGT"[rng.IntN(4)]
	}
	for range count {
		text[rng.IntN(length)] = "ACGT"[rng.IntN(4)]
		documents = append(documents, slices.Clone(text))
	}
	return documents
}

// The largest is cut into phrases in several pieces.
func TestArraysOfRevisions(t *testing.T) {
	checkArrays(t, revisions(4, 500, 300))
	for seed := range uint64(4) {
		checkArrays(t, revisions(seed, 40, 400))
	}
}
