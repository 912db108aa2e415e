package csa_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// checkRanges holds some ranges of rows to the suffix array, all in one call.
func checkRanges(t *testing.T, index *csa.Index, sorted *suffix.Sorted, ranges ...csa.Range) {
	t.Helper()
	var got, want []int32
	index.Locate(ranges, func(positions []uint32) bool {
		for _, position := range positions {
			got = append(got, int32(position))
		}
		return true
	})
	for _, r := range ranges {
		want = append(want, sorted.SA[r.Lo:r.Hi]...)
	}
	slices.Sort(got)
	slices.Sort(want)
	if !index.LocatesByPhi() || !slices.Equal(got, want) {
		t.Fatalf("with the period %d, the rows %v of %.80q are not at %v", index.SamplePeriod(), ranges, sorted.Text,
			got[:min(len(got), 20)])
	}
}

func atBorders(t *testing.T, sorted *suffix.Sorted, spacing int) *csa.Index {
	return build(t, sorted, csa.Options{Locate: true, Sampling: csa.AtBorders, SamplePeriod: spacing})
}

func TestPhiLocatesEveryRangeOfTinyCollections(t *testing.T) {
	for documents := range brute.Tiny("ab", 6) {
		sorted := fixture.Sort(t, documents)
		for spacing := 1; spacing <= min(3, sorted.Len()); spacing++ {
			index := atBorders(t, sorted, spacing)
			for hi := range uint32(sorted.Len() + 1) {
				for lo := range hi {
					checkRanges(t, index, sorted, csa.Range{Lo: lo, Hi: hi})
				}
			}
		}
	}
}

func TestPhiLocatesWithEverySpacing(t *testing.T) {
	for seed := range fixture.Seeds(70) {
		rng := rand.New(rand.NewPCG(seed, 31))
		documents := brute.Random(seed, 4000)
		// Edited copies make long stretches, and an empty document, a run and a period the odd cases.
		for range rng.IntN(30) {
			edited := slices.Clone(documents[rng.IntN(len(documents))])
			if len(edited) > 0 {
				edited[rng.IntN(len(edited))] = byte(rng.IntN(3))
			}
			documents = append(documents, edited)
		}
		documents = append(documents, nil, bytes.Repeat([]byte("a"), rng.IntN(9000)),
			bytes.Repeat([]byte("abc"), rng.IntN(3000)))
		sorted := fixture.Sort(t, documents)
		index, n := atBorders(t, sorted, 1+int(seed)), sorted.Len()
		checkRanges(t, index, sorted, csa.Range{Hi: uint32(n)})
		checkWalks(t, index, sorted)
		var ranges []csa.Range
		for range 150 {
			lo := rng.IntN(n)
			ranges = append(ranges, csa.Range{Lo: uint32(lo), Hi: uint32(min(n, lo+rng.IntN(1<<rng.IntN(10))))})
			checkRanges(t, index, sorted, ranges[len(ranges)-1])
		}
		checkRanges(t, index, sorted, ranges...)
	}
}

// Only the first rows are looked at before the choice. Here they repeat, and the others do not.
func TestAMisledBuildStillLocates(t *testing.T) {
	fixture.Long(t)
	rng, noise := rand.New(rand.NewPCG(1, 31)), make([]byte, 400_000)
	for i := range noise {
		noise[i] = 'b' + byte(rng.IntN(20))
	}
	documents := append(slices.Repeat([][]byte{bytes.Repeat([]byte("a"), 1000)}, 1100), noise)
	var collection suffix.Collection
	defer collection.Free()
	for _, document := range documents {
		fixture.Must(t, collection.Add(document))
	}
	windowed := suffix.New(&collection)
	defer windowed.Free()
	index := build(t, windowed, csa.Options{Locate: true})
	checkRanges(t, index, fixture.Sort(t, documents), csa.Range{Lo: 1_000_000, Hi: 1_200_000})
}
