package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPartTable(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for range 2000 {
		// Parts of very different lengths crowd some blocks.
		ends, length, longest := make([]uint32, 1+rng.IntN(60)), uint32(0), uint32(1)<<rng.IntN(25)
		for i := range ends {
			length += 1 + rng.Uint32N(longest)>>(rng.IntN(3)*rng.IntN(25))
			ends[i] = length - 1
		}
		table := NewPartTable(int(length), ends)
		positions, want := make([]uint32, rng.IntN(40)), []uint32{}
		for i := range positions {
			nearEnd := ends[rng.IntN(len(ends))] + rng.Uint32N(3) - 1
			nearBlock := rng.Uint32N(length)>>table.shift<<table.shift - rng.Uint32N(2)
			positions[i] = min([]uint32{nearEnd, nearBlock, rng.Uint32N(length)}[rng.IntN(3)], length-1)
			want = append(want, uint32(slices.IndexFunc(ends, func(end uint32) bool { return end >= positions[i] })))
		}
		got, twin := make([]uint32, len(want)), []uint32{}
		table.FindAll(positions, got)
		for _, position := range positions {
			twin = append(twin, table.Find(position))
		}
		if !slices.Equal(got, want) || !slices.Equal(twin, want) {
			t.Fatalf("with the ends %v, %v lie in %v, not in %v or %v", ends, positions, want, got, twin)
		}
	}
}
