package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLeast(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 2000 {
		values := make([]byte, 300+LeastPadding)
		for i := range values {
			values[i] = byte(255 - rng.IntN(1+rng.IntN(256)))
		}
		var starts, ends, want, got, twin [6]int32
		for i := range want {
			starts[i] = rng.Int32N(300)
			ends[i] = starts[i] + 1 + rng.Int32N(300-starts[i])
			want[i] = int32(slices.Min(values[starts[i]:ends[i]]))
		}
		Least(values, starts[:], ends[:], got[:])
		leastFrom(values, starts[:], ends[:], twin[:], 0)
		if got != want || twin != want {
			t.Fatalf("from %v to %v the least are %v, not %v or %v", starts, ends, want, got, twin)
		}
	}
}

func TestWithin(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	// Numbers of few bits meet the borders of the range, on both sides of the sign.
	number := func() uint64 { return rng.Uint64N(4)<<62 + rng.Uint64N(3) - 1 }
	for range 2000 {
		var values [128]uint64
		var want, got, twin [2]uint64
		least, width := number(), number()
		for i := range values {
			values[i] = number()
			if values[i]-least <= width {
				want[i/64] |= 1 << (i % 64)
			}
		}
		Within(values[:], least, width, got[:])
		within(values[:], least, width, twin[:])
		if got != want || twin != want {
			t.Fatalf("%x above %x are %x, not %x or %x", width, least, want, got, twin)
		}
	}
}
