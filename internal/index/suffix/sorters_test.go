package suffix_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func checkSorter(t *testing.T, name string, sort suffix.Sorter, text []byte) {
	t.Helper()
	var got []suffix.Row
	before := make([]byte, len(text))
	fixture.Must(t, sort(text, before, func(first int, rows []suffix.Row) error {
		got = append(got[:first], rows...)
		return nil
	}))
	want := make([]int, len(text))
	for i := range want {
		want[i] = i
	}
	slices.SortFunc(want, func(a, b int) int { return bytes.Compare(text[a:], text[b:]) })
	for row, p := range want {
		lcp := 0
		for row > 0 && text[p+lcp] != 0 && text[p+lcp] == text[want[row-1]+lcp] {
			lcp++
		}
		if int(got[row].Position()) != p || int(got[row].LCP()) != lcp ||
			before[row] != text[(p+len(text)-1)%len(text)] {
			t.Fatalf("%.80q by %s: row %d is at %d with LCP %d, not at %d with %d", text, name, row,
				got[row].Position(), got[row].LCP(), p, lcp)
		}
	}
}

func checkParsing(t *testing.T, text []byte, window, period int) {
	t.Helper()
	checkSorter(t, fmt.Sprintf("window %d and period %d", window, period), suffix.ByParsing(window, period), text)
}

func TestSortersOnEveryTinyText(t *testing.T) {
	for documents := range brute.Tiny("ab", 7) {
		text := append(bytes.Join(documents, []byte{0}), 0)
		checkSorter(t, "buckets", suffix.ByBuckets, text)
		for window := 1; window <= 3; window++ {
			checkParsing(t, text, window, 2)
			checkParsing(t, text, window, 3)
		}
	}
}

func TestSortersOnRandomTexts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(200) {
		text := append(bytes.Join(brute.Random(seed, 2000), []byte{0}), 0)
		checkSorter(t, "buckets", suffix.ByBuckets, text)
		checkParsing(t, text, 1+rng.IntN(8), 1+rng.IntN(30))
	}
}

// hardTexts have ties that only the anchors settle, some of them across separators and up to the text's end.
func hardTexts(size int) (texts [][]byte) {
	fibonacci, shorter := "ab", "a"
	for len(fibonacci) < size {
		fibonacci, shorter = fibonacci+shorter, fibonacci
	}
	rng := rand.New(rand.NewPCG(5, 5))
	var indents []byte
	for len(indents) < size {
		indents = append(append(indents, bytes.Repeat([]byte{' '}, rng.IntN(300))...), "\x00\x01x"[rng.IntN(3)])
	}
	texts = [][]byte{[]byte(fibonacci), indents, make([]byte, size), bytes.Join(revisions(1, size/500, 500), []byte{0})}
	for _, period := range []int{1, 2, 7, 29, 61, 130, 400} {
		unit := revisions(uint64(period), 1, period)[0]
		texts = append(texts, bytes.Repeat(unit, size/period), bytes.Repeat(append(unit, 0), size/period/2))
	}
	return texts
}

func TestSortersOnHardTexts(t *testing.T) {
	check := func(size int) {
		for _, text := range hardTexts(size) {
			checkSorter(t, "buckets", suffix.ByBuckets, append(text, 0))
			checkParsing(t, append(text, 0), 8, 32)
			checkParsing(t, append(text, 0), 3, 300)
		}
	}
	check(1500)
	suffix.UseLargeBuckets(t)
	check(5000)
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
