package fuse

import (
	"math/rand/v2"
	"testing"
)

func TestEveryKeyGetsItsString(t *testing.T) {
	var solver Solver
	for _, size := range [][2]int{{0, 1}, {1, 1}, {1, MaxLength}, {2, 3}, {5, MaxLength}, {300, MaxLength}, {100000, 1},
		{100000, 8}} {
		each := func(do func(key, value uint64, length int)) {
			rng := rand.New(rand.NewPCG(1, 2))
			for key := range uint64(size[0]) {
				length := size[1] - rng.IntN(size[1])
				do(key<<32|key, rng.Uint64()>>(64-length), length)
			}
		}
		each(solver.Add)
		total := solver.equations
		shape, data := solver.Solve()
		each(func(key, value uint64, length int) {
			var places [Arity]uint32
			shape.Places(key, &places)
			if got := Read(data, &places) & (1<<length - 1); got != value {
				t.Fatalf("%v: key %x gives %b, not %b", size, key, got, value)
			}
		})
		if total > 50000 && 8*len(data) > total*12/10 {
			t.Errorf("%v: %d bits take %d bytes", size, total, len(data))
		}
	}
}
