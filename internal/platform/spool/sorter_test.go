package spool

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSorterEqualsASortInMemory(t *testing.T) {
	for seed := range uint64(12) {
		rng, space := rand.New(rand.NewPCG(seed, 32)), &Space{Dir: t.TempDir()}
		space.Allow(int64(seed%2) << 30)
		sorter := NewSorter(t.Context(), space, int(seed%3)<<18)
		batch := sorter.NewBatch(1 << (6 + seed))
		want := make([][]byte, rng.IntN(3000))
		for i := range want {
			for range rng.IntN(9) {
				want[i] = append(want[i], byte(rng.IntN(3)))
			}
			batch.Add(want[i], bytes.Repeat(want[i], 20))
		}
		err := batch.Flush()
		var got [][]byte
		if err == nil {
			err = sorter.Each(func(key, value []byte) error {
				if !bytes.Equal(value, bytes.Repeat(key, 20)) {
					t.Errorf("seed %d: the key %v has another's value", seed, key)
				}
				got = append(got, bytes.Clone(key))
				return nil
			})
		}
		slices.SortFunc(want, bytes.Compare)
		if err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("seed %d: the keys are not in order (%v)", seed, err)
		}
		space.Close()
	}
}
