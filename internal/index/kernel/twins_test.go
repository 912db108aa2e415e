package kernel_test

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

type step func(*kernel.Ranges, int, *kernel.Scratch)

// tables returns both kernels of each path, and the arrays that they read.
func tables(t testing.TB, sorted *suffix.Sorted) (steps []step, arrays [][]byte) {
	s := section.NewSet()
	for _, encoding := range csa.Encodings {
		fixture.Must(t, csa.Build(work.Background(), s, sorted, csa.Options{Encoding: encoding}))
	}
	runs, quads := kernel.OpenRunTables(s.Sub("runs"), sorted.Len()),
		kernel.OpenQuadTables(s.Sub("quads"), sorted.Len())
	fixture.Must(t, s.Err())
	for _, twins := range kernel.AllTwins() {
		steps = append(steps, twins.RunStep(runs), twins.QuadStep(quads))
	}
	return steps, [][]byte{
		raw.Bytes(runs.Blocks), raw.Bytes(runs.Keys), raw.Bytes(runs.Tops), raw.Bytes(runs.Buckets),
		raw.Bytes(quads.Lines), raw.Bytes(quads.Groups),
	}
}

// randomRanges fills the unused lanes too, with what no kernel may follow.
func randomRanges(rng *rand.Rand, sorted *suffix.Sorted) (r *kernel.Ranges, count int) {
	r, count = new(kernel.Ranges), kernel.Lanes-rng.IntN(40)
	if rng.IntN(3) == 0 {
		count = 1 + rng.IntN(12)
	}
	for i := range r.Lo {
		r.Lo[i], r.Hi[i], r.Symbol[i] = rng.Uint32(), rng.Uint32(), rng.Uint32()
	}
	for i := range count {
		lo := rng.IntN(sorted.Len())
		hi := min(sorted.Len(), lo+1+rng.IntN(1<<rng.IntN(18)))
		r.Lo[i], r.Hi[i], r.Symbol[i] = uint32(lo), uint32(hi),
			uint32(sorted.BWT[[]int{lo, hi - 1, rng.IntN(sorted.Len())}[i%3]])
		if i%50 == 49 {
			r.Symbol[i] = uint32(rng.IntN(256))
		}
	}
	return r, count
}

// FuzzSteps holds all kernels to LF as counted in the BWT.
func FuzzSteps(f *testing.F) {
	for seed := range uint64(28) {
		f.Add(seed, uint16(60000), []byte("abracadabra"))
	}
	scratch := new(kernel.Scratch)
	f.Fuzz(func(t *testing.T, seed uint64, size uint16, more []byte) {
		sorted := fixture.Sort(t, append(brute.Random(seed, int(size)), more,
			bytes.Repeat(more[:min(len(more), 20)], int(seed%300))))
		steps, _ := tables(t, sorted)
		rng := rand.New(rand.NewPCG(seed, 0))
		lf := func(symbol, row uint32) uint32 {
			rank := bytes.Count(sorted.BWT[:row], []byte{byte(symbol)})
			fillers, _ := slices.BinarySearch(sorted.FirstRows, row)
			if byte(symbol) == sorted.Filler {
				rank -= fillers
			}
			return uint32(sorted.Starts[symbol] + rank)
		}
		for range 3 {
			ranges, count := randomRanges(rng, sorted)
			results := make([]kernel.Ranges, len(steps))
			for k, step := range steps {
				results[k] = *ranges
				step(&results[k], count, scratch)
			}
			for i, symbol := range ranges.Symbol[:count] {
				lo, hi := lf(symbol, ranges.Lo[i]), lf(symbol, ranges.Hi[i])
				for k := range results {
					if got := &results[k]; got.Hi[i]-got.Lo[i] != hi-lo || lo < hi && got.Lo[i] != lo {
						t.Fatalf("kernel %d takes [%d, %d) by %d to [%d, %d), not [%d, %d)",
							k, ranges.Lo[i], ranges.Hi[i], symbol, got.Lo[i], got.Hi[i], lo, hi)
					}
				}
			}
		}
	})
}

// Move must undo LF as counted in the BWT, on every path.
func TestMoveInvertsLF(t *testing.T) {
	for seed := range fixture.Seeds(40) {
		documents := brute.Random(seed, 20000)
		sorted, s := fixture.Sort(t, slices.Repeat(documents, 1+int(seed%4))), section.NewSet()
		fixture.Must(t, csa.Build(work.Background(), s, sorted, csa.Options{Encoding: csa.Runs, Locate: true}))
		runs, next := kernel.OpenRunTables(s.Sub("runs"), sorted.Len()), sorted.Starts
		inverse := kernel.NewInverse(runs, kernel.OpenTable(s.Sub("runs").Sub("psi"), sorted.Len()))
		var rows, mapped []uint32
		for row, symbol := range sorted.BWT {
			if _, isFiller := slices.BinarySearch(sorted.FirstRows, uint32(row)); !isFiller {
				rows, mapped = append(rows, uint32(row)), append(mapped, uint32(next[symbol]))
				next[symbol]++
			}
		}
		for k, twins := range kernel.AllTwins() {
			got, ones := slices.Clone(mapped), make([]uint32, len(mapped))
			for lo, size := 0, 1; lo < len(got); lo, size = lo+size, 1+7*size%kernel.Lanes {
				hi := min(lo+size, len(got))
				twins.Move(inverse, got[lo:hi], ones[lo:hi])
			}
			for i, row := range rows {
				if got[i] != row || ones[i] == 0 || sorted.BWT[row+ones[i]-1] != sorted.BWT[row] {
					t.Fatalf("seed %d: kernel %d takes row %d to %d and %d ones, not to %d", seed, k, mapped[i], got[i],
						ones[i], row)
				}
			}
		}
	}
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
			r, count := randomRanges(rng, sorted)
			step(r, count, scratch)
			if most := max(slices.Max(r.Lo[:count]), slices.Max(r.Hi[:count])); int(most) > sorted.Len() {
				t.Fatalf("kernel %d leaves row %d of %d", k, most, sorted.Len())
			}
		}
	})
}

func FuzzAdvance(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(seed, []byte("abracadabra"))
	}
	f.Fuzz(func(t *testing.T, seed uint64, text []byte) {
		rng, patterns, start := rand.New(rand.NewPCG(seed, 0)), new([kernel.Lanes][]byte), new(kernel.Batch)
		count := kernel.Lanes >> rng.IntN(12)
		count -= rng.IntN(count/4 + 1)
		for i, slot := range rng.Perm(kernel.Lanes) {
			patterns[slot] = text[rng.IntN(len(text)+1):]
			start.Lo[i], start.Hi[i], start.Size[i], start.Shrunk[i] = rng.Uint32N(5), rng.Uint32N(9), rng.Uint32N(5),
				rng.Uint32()
			start.Left[i], start.Slot[i] = uint32(rng.IntN(len(patterns[slot])+1)), uint32(slot)
		}
		var want []any
		for k, twins := range kernel.AllTwins() {
			b, matches := *start, new([kernel.Lanes]kernel.Match)
			live := twins.Advance(&b, count, patterns, matches)
			for _, slot := range b.Slot[:live] {
				matches[slot] = kernel.Match{} // It means nothing yet.
			}
			got := []any{
				matches, b.Lo[:live], b.Hi[:live], b.Symbol[:live], b.Size[:live], b.Shrunk[:live], b.Left[:live],
				b.Slot[:live],
			}
			if k == 0 {
				want = got
			} else if !reflect.DeepEqual(got, want) {
				t.Fatalf("twin %d differs from the portable one", k)
			}
		}
	})
}
