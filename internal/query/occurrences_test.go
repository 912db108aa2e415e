package query

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortOccurrences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, positions := range []int{1, 3000, math.MaxInt32} {
		all := make([]Occurrence, 5000)
		for i := range all {
			all[i] = NewOccurrence(rng.IntN(positions), rng.IntN(9), rng.IntN(4), rng.IntN(2) == 1)
		}
		want := slices.Sorted(slices.Values(all))
		sortOccurrences(all)
		if !slices.Equal(all, want) {
			t.Errorf("those below %d are out of order", positions)
		}
	}
}
