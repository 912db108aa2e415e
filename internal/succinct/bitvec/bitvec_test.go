package bitvec_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var encodings = []bitvec.Encoding{
	bitvec.Plain, bitvec.Sparse, bitvec.Gap, bitvec.RunBlocks, bitvec.RunSparse, bitvec.RunDelta, bitvec.Grammar,
}

// randomRuns sends runs whose lengths are spread over many scales, up to 2^zeros and 2^ones.
func randomRuns(seed uint64, n, zeros, ones int, sinks ...bitvec.Sink) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for n > 0 {
		z, o := rng.IntN(1+1<<rng.IntN(zeros+1)), rng.IntN(1+1<<rng.IntN(ones+1))
		for range 1 + rng.IntN(2)*rng.IntN(4) { // Repeats give a grammar something to find.
			for _, sink := range sinks {
				sink.Append(z, o)
			}
			n -= z + o
		}
	}
}

func check(t *testing.T, encoding bitvec.Encoding, bits *bitvec.Bits) {
	t.Helper()
	s := section.NewSet()
	encoding.Build(s, bits)
	s = fixture.Reload(t, s)
	vector, rank := encoding.Open(s), 0
	fixture.Must(t, s.Err())
	for i := range bits.Len() + 1 {
		if got := vector.Rank(i); got != rank {
			t.Fatalf("%d bits: Rank(%d) = %d, want %d", bits.Len(), i, got, rank)
		}
		if i < bits.Len() && bits.Get(i) {
			if got := vector.Select(rank); got != i {
				t.Fatalf("%d bits: Select(%d) = %d, want %d", bits.Len(), rank, got, i)
			}
			rank++
		}
	}
}

func TestEveryEncoding(t *testing.T) {
	for _, encoding := range encodings {
		t.Run(encoding.Name, func(t *testing.T) {
			t.Parallel()
			for digits := range brute.Strings("\x00\x01", 9) {
				bits := new(bitvec.Bits)
				for _, digit := range digits {
					bits.Write(uint64(digit), 1)
				}
				check(t, encoding, bits)
			}
			for _, n := range []int{63, 64, 65, 255, 256, 257, 512, 5000} {
				for _, runs := range [][2]int{{n, 0}, {0, n}, {n, n}, {50 * n, n}} {
					bits := new(bitvec.Bits)
					bits.Append(runs[0], runs[1])
					check(t, encoding, bits)
				}
			}
			for seed, scales := range [][2]int{{0, 0}, {3, 3}, {13, 0}, {0, 13}, {12, 12}, {14, 7}} {
				bits := new(bitvec.Bits)
				randomRuns(uint64(seed), 60000, scales[0], scales[1], bits)
				check(t, encoding, bits)
			}
		})
	}
}

func TestPredictionsAreWithinATenth(t *testing.T) {
	for seed, scales := range [][2]int{{1, 1}, {8, 0}, {0, 8}, {7, 7}} {
		var bits bitvec.Bits
		var stats bitvec.Stats
		randomRuns(uint64(seed), 2000000, scales[0], scales[1], &bits, &stats)
		for _, encoding := range encodings[:len(encodings)-1] {
			s := section.NewSet()
			encoding.Build(s, &bits)
			if ratio := float64(encoding.Predict(&stats)) / float64(8*s.Size()); math.Abs(ratio-1) > 0.1 {
				t.Errorf("%s on scales %v: the prediction is %.2f times the size", encoding.Name, scales, ratio)
			}
		}
	}
}

func TestPositionsMayRepeat(t *testing.T) {
	numbers := slices.Concat(make([]int, 200), []int{5, 5, 900}, slices.Repeat([]int{1000}, 300))
	s := section.NewSet()
	bitvec.SavePositions(s, 1000, numbers)
	list := bitvec.OpenPositions(fixture.Reload(t, s))
	for i := range 1001 {
		wantRank, wantFound := slices.BinarySearch(numbers, i)
		if rank, found := list.Find(i); rank != wantRank || found != wantFound {
			t.Fatalf("Find(%d) = %d, %v", i, rank, found)
		}
	}
}

func TestDeltasOfEveryLength(t *testing.T) {
	var builder bitvec.DeltasBuilder
	var values []int
	for length := range 48 {
		values = append(values, 1<<length, 2<<length-1)
	}
	for _, value := range values {
		builder.Add(value)
	}
	s := section.NewSet()
	builder.Save(s)
	deltas := bitvec.OpenDeltas(fixture.Reload(t, s))
	for i, want := range values {
		if got := deltas.Get(i); got != want {
			t.Errorf("value %d is %d, want %d", i, got, want)
		}
	}
}
