package radix

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortIsAStableSortByTheBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for bits := range 34 {
		lowest, numbers := rng.IntN(64-bits), make([]uint64, rng.IntN(3000))
		for i := range numbers {
			numbers[i] = rng.Uint64N(1 << (lowest + bits))
		}
		want := slices.Clone(numbers)
		slices.SortStableFunc(want, func(a, b uint64) int { return cmp.Compare(a>>lowest, b>>lowest) })
		Sort(numbers, make([]uint64, len(numbers)), lowest, bits)
		if !slices.Equal(numbers, want) {
			t.Errorf("%d bits from %d on are out of order", bits, lowest)
		}
	}
}
