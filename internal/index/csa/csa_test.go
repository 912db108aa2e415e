package csa_test

import (
	"bytes"
	"slices"
	"sort"
	"testing"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var searcher csa.Searcher

func build(t *testing.T, sorted *suffix.Sorted, options csa.Options) *csa.Index {
	t.Helper()
	s := section.NewSet()
	fixture.Must(t, csa.Build(work.Background(), s, sorted, options))
	s = fixture.Reload(t, s)
	index := csa.Open(s)
	fixture.Must(t, s.Err())
	return index
}

// rowsOf finds a pattern by binary search in the suffix array.
func rowsOf(sorted *suffix.Sorted, pattern []byte) (lo, hi int) {
	compare := func(row int) int {
		p := int(sorted.SA[row])
		return bytes.Compare(sorted.Text[p:min(p+len(pattern), sorted.EndAfter(p))], pattern)
	}
	return sort.Search(sorted.Len(), func(row int) bool { return compare(row) >= 0 }),
		sort.Search(sorted.Len(), func(row int) bool { return compare(row) > 0 })
}

func check(t *testing.T, documents, patterns [][]byte, period int) {
	t.Helper()
	sorted := fixture.Sort(t, documents)
	for _, encoding := range csa.Encodings {
		index := build(t, sorted, csa.Options{Encoding: encoding, Locate: true, SamplePeriod: period})
		for batch := range slices.Chunk(patterns, kernel.Lanes) {
			for i, m := range index.Find(&searcher, batch) {
				if lo, hi := rowsOf(sorted, batch[i]); int(m.Hi-m.Lo) != hi-lo || lo < hi && int(m.Lo) != lo {
					t.Fatalf("%v: %q has rows [%d, %d), not %+v, in %.60q",
						encoding.Name, batch[i], lo, hi, m, documents)
				}
			}
		}
		checkWalks(t, index, sorted)
		unpacked, err := build(t, sorted, csa.Options{Encoding: encoding}).Unpack(t.Context())
		fixture.Must(t, err)
		got, want := slices.SortedFunc(slices.Values(slices.Concat(unpacked...)), bytes.Compare),
			slices.SortedFunc(slices.Values(documents), bytes.Compare)
		if !slices.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("%v: %.60q unpacks to %.60q", encoding.Name, want, got)
		}
	}
}

func checkWalks(t *testing.T, index *csa.Index, sorted *suffix.Sorted) {
	t.Helper()
	n := sorted.Len()
	for _, r := range [][2]int{{0, min(n, 5000)}, {n / 2, min(n, n/2+700)}, {n - 1, n}} {
		var got []int32
		index.Locate([]csa.Range{{Lo: uint32(r[0]), Hi: uint32(r[1])}}, func(positions []uint32) bool {
			for _, position := range positions {
				got = append(got, int32(position))
				if index.Document(position) != sorted.Document(int(position)) {
					t.Fatalf("position %d is not in document %d", position, index.Document(position))
				}
			}
			return true
		})
		slices.Sort(got)
		if !slices.Equal(got, slices.Sorted(slices.Values(sorted.SA[r[0]:r[1]]))) {
			t.Fatalf("%v: rows %v of %.60q are not at %v", index.Encoding.Name, r, sorted.Text, got[:min(20, len(got))])
		}
		text := bytes.Repeat([]byte{sorted.Filler}, r[1]-r[0])
		index.Extract(text, r[0])
		if !bytes.Equal(text, sorted.Text[r[0]:r[1]]) {
			t.Fatalf("%v: %v of %.60q is not %.60q", index.Encoding.Name, r, sorted.Text, text)
		}
	}
}

func TestEveryTinyCollection(t *testing.T) {
	patterns := slices.Collect(brute.Strings("abc", 4))[1:]
	for documents := range brute.Tiny("ab", 6) {
		check(t, documents, patterns, 3)
	}
}

func TestRandomCollections(t *testing.T) {
	for seed := range uint64(42) {
		documents := brute.Random(seed, 70000)
		check(t, documents, brute.Patterns(seed, documents, 1500), []int{0, 1, 7}[seed%3])
	}
}

func TestChoicesFollowTheText(t *testing.T) {
	random := brute.Random(9, 90000)[:1]
	for _, c := range []struct {
		documents [][]byte
		encoding  *csa.Encoding
		period    int
	}{{random, csa.Quads, 32}, {slices.Repeat(random, 20), csa.Runs, 32}} {
		index := build(t, fixture.Sort(t, c.documents), csa.Options{Locate: true})
		if index.Encoding != c.encoding || index.SamplePeriod() != c.period {
			t.Errorf("%d copies get %v with period %d", len(c.documents), index.Encoding.Name, index.SamplePeriod())
		}
	}
}
