package kernel_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/brute"
	"github.com/docfreq/docfreq/internal/csa"
	"github.com/docfreq/docfreq/internal/fixture"
	"github.com/docfreq/docfreq/internal/kernel"
	"github.com/docfreq/docfreq/internal/raw"
	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/wavelet"
	"github.com/docfreq/docfreq/internal/work"
)

type step func([]kernel.Lane, *kernel.Scratch)

// tables returns each kernel as chosen at run time and as portable Go, and the arrays that they read.
func tables(t testing.TB, sorted *suffix.Sorted) (steps []step, arrays [][]byte) {
	s := store.NewSections()
	for _, encoding := range []csa.Encoding{csa.Runs, csa.Quads} {
		fixture.Must(t, csa.Build(work.Background(), s, sorted, csa.Options{Encoding: encoding}))
	}
	runs, quads := kernel.OpenRunTables(s.Sub("runs"), sorted.Len()), &wavelet.OpenQuad(s.Sub("quads"), sorted.Len()).QuadTables
	fixture.Must(t, s.Err())
	steps = []step{
		runs.Step, func(lanes []kernel.Lane, s *kernel.Scratch) { kernel.PortableRunStep(runs, lanes, s) },
		quads.Step, func(lanes []kernel.Lane, s *kernel.Scratch) { kernel.PortableQuadStep(quads, lanes, s) },
	}
	return steps, [][]byte{raw.Bytes(runs.Blocks), raw.Bytes(runs.Keys), raw.Bytes(runs.Tops), raw.Bytes(runs.Buckets), raw.Bytes(quads.Lines), raw.Bytes(quads.Groups)}
}

func randomLanes(rng *rand.Rand, sorted *suffix.Sorted) []kernel.Lane {
	lanes := make([]kernel.Lane, 1+rng.IntN(kernel.Lanes))
	for i := range lanes {
		lo := rng.IntN(sorted.Len())
		hi := min(sorted.Len(), lo+1+rng.IntN(1<<rng.IntN(18)))
		lanes[i] = kernel.Lane{Lo: uint32(lo), Hi: uint32(hi), Symbol: uint32(sorted.BWT[[]int{lo, hi - 1, rng.IntN(sorted.Len())}[i%3]])}
		if i%50 == 0 {
			lanes[i].Symbol = uint32(rng.IntN(256))
		}
	}
	return lanes
}

// FuzzSteps holds all four kernels to LF as counted in the BWT.
func FuzzSteps(f *testing.F) {
	for seed := range uint64(28) {
		f.Add(seed, uint16(60000), []byte("abracadabra"))
	}
	scratch := new(kernel.Scratch)
	f.Fuzz(func(t *testing.T, seed uint64, size uint16, more []byte) {
		sorted := fixture.Sort(t, append(brute.Random(seed, int(size)), more, bytes.Repeat(more[:min(len(more), 20)], int(seed%300))))
		steps, _ := tables(t, sorted)
		lanes := randomLanes(rand.New(rand.NewPCG(seed, 0)), sorted)
		lf := func(symbol, row uint32) uint32 {
			rank := bytes.Count(sorted.BWT[:row], []byte{byte(symbol)})
			if fillers, _ := slices.BinarySearch(sorted.FirstRows, row); byte(symbol) == sorted.Filler {
				rank -= fillers
			}
			return uint32(sorted.Starts[symbol] + rank)
		}
		for k, step := range steps {
			got := slices.Clone(lanes)
			step(got, scratch)
			for i, lane := range lanes {
				lo, hi := lf(lane.Symbol, lane.Lo), lf(lane.Symbol, lane.Hi)
				if got[i].Hi-got[i].Lo != hi-lo || lo < hi && got[i].Lo != lo {
					t.Fatalf("kernel %d takes %+v to [%d, %d), not [%d, %d)", k, lane, got[i].Lo, got[i].Hi, lo, hi)
				}
			}
		}
	})
}

// FuzzDamage overwrites the tables. No kernel may fault, or leave a range that would make the next step do so.
func FuzzDamage(f *testing.F) {
	for seed := range uint64(28) {
		f.Add(seed, uint8(seed*9), []byte{0xff, 0, byte(seed * 37), 0x80})
	}
	scratch := new(kernel.Scratch)
	f.Fuzz(func(t *testing.T, seed uint64, share uint8, noise []byte) {
		sorted, rng := fixture.Sort(t, brute.Random(seed, 20000)), rand.New(rand.NewPCG(seed, 0))
		steps, arrays := tables(t, sorted)
		for _, array := range arrays {
			for range len(array) * int(share) / 256 {
				copy(array[rng.IntN(len(array)):], noise[rng.IntN(len(noise)+1):])
			}
		}
		for k, step := range steps {
			lanes := randomLanes(rng, sorted)
			step(lanes, scratch)
			for _, lane := range lanes {
				if int(max(lane.Lo, lane.Hi)) > sorted.Len() {
					t.Fatalf("kernel %d leaves %+v in %d rows", k, lane, sorted.Len())
				}
			}
		}
	})
}

func FuzzAdvance(f *testing.F) {
	f.Add(uint64(1), []byte("abracadabra"))
	f.Fuzz(func(t *testing.T, seed uint64, text []byte) {
		rng, patterns := rand.New(rand.NewPCG(seed, 0)), new([kernel.Lanes][]byte)
		lanes := make([]kernel.Lane, rng.IntN(kernel.Lanes+1))
		for i, slot := range rng.Perm(len(lanes)) {
			patterns[slot] = text[rng.IntN(len(text)+1):]
			lanes[i] = kernel.Lane{Lo: rng.Uint32N(5), Hi: rng.Uint32N(9), Size: rng.Uint32N(5), Shrunk: rng.Uint32(), Left: uint32(rng.IntN(len(patterns[slot]) + 1)), Slot: uint32(slot)}
		}
		got, want := new([kernel.Lanes]kernel.Match), new([kernel.Lanes]kernel.Match)
		if !slices.Equal(kernel.Advance(slices.Clone(lanes), patterns, got), kernel.PortableAdvance(lanes, patterns, want)) || *got != *want {
			t.Fatal("the twins differ")
		}
	})
}

func TestSelect(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, word := range []uint64{0, 1, 1 << 63, ^uint64(0), rng.Uint64(), rng.Uint64() & rng.Uint64()} {
		rank := 0
		for bit := range 64 {
			if word>>bit&1 == 1 {
				if got := kernel.Select(word, rank); got != bit {
					t.Errorf("Select(%x, %d) = %d", word, rank, got)
				}
				rank++
			}
		}
		if got := kernel.Select(word, rank); got != 64 {
			t.Errorf("Select(%x, %d) = %d past the last one", word, rank, got)
		}
	}
}
