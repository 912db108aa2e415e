package csa_test

import (
	"bytes"
	"slices"
	"sort"
	"testing"

	"github.com/docfreq/docfreq/internal/brute"
	"github.com/docfreq/docfreq/internal/csa"
	"github.com/docfreq/docfreq/internal/fixture"
	"github.com/docfreq/docfreq/internal/kernel"
	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
)

var (
	searcher csa.Searcher
	walker   csa.Walker
)

func build(t *testing.T, sorted *suffix.Sorted, options csa.Options) *csa.Index {
	t.Helper()
	s := store.NewSections()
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
	for _, encoding := range []csa.Encoding{csa.Runs, csa.Quads} {
		index := build(t, sorted, csa.Options{Encoding: encoding, Locate: true, SamplePeriod: period})
		for batch := range slices.Chunk(patterns, kernel.Lanes) {
			for i, m := range index.Find(&searcher, batch) {
				if lo, hi := rowsOf(sorted, batch[i]); int(m.Hi-m.Lo) != hi-lo || lo < hi && int(m.Lo) != lo {
					t.Fatalf("%v: %q has rows [%d, %d), not %+v, in %.60q", encoding, batch[i], lo, hi, m, documents)
				}
			}
		}
		var rows []uint32
		step := sorted.Len()/2000 + 1
		for row := 0; row < sorted.Len(); row += step {
			rows = append(rows, uint32(row))
		}
		index.Locate(&walker, rows)
		for i, position := range rows {
			if want := int(sorted.SA[i*step]); int(position) != want || index.Document(position) != sorted.Document(want) {
				t.Fatalf("%v: row %d is at %d, not %d, in %.60q", encoding, i*step, want, position, documents)
			}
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
		encoding  csa.Encoding
		period    int
	}{{random, csa.Quads, 32}, {slices.Repeat(random, 20), csa.Runs, 128}} {
		index := build(t, fixture.Sort(t, c.documents), csa.Options{Locate: true})
		if index.Encoding != c.encoding || index.SamplePeriod() != c.period {
			t.Errorf("%d copies get %v with period %d", len(c.documents), index.Encoding, index.SamplePeriod())
		}
	}
}
