package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestParts(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for range 2000 {
		shift, blocks := rng.IntN(17), make([]PartBlock, 1+rng.IntN(30))
		offset := func() int32 { return min(rng.Int32N(1<<shift+1)*rng.Int32N(3), 1<<shift-1) } // often at an edge
		for i := range blocks {
			blocks[i] = PartBlock{rng.Int32N(60) - 2, [2]uint16{uint16(offset()), uint16(offset()) | -uint16(i%2)}}
		}
		positions, want := make([]int32, rng.IntN(40)), []int32{}
		for i := range positions {
			number, at := rng.IntN(len(blocks)), offset()
			b := blocks[number]
			for _, end := range b.Ends {
				if b.Part >= 0 && int32(end) < at {
					b.Part++
				}
			}
			positions[i], want = int32(number<<shift)+at, append(want, b.Part)
		}
		areCrowded := slices.ContainsFunc(want, func(part int32) bool { return part < 0 })
		got, twin := make([]int32, len(want)), make([]int32, len(want))
		said := [2]bool{Parts(blocks, shift, positions, got), partsOf(blocks, uint(shift), positions, twin)}
		if !slices.Equal(got, want) || !slices.Equal(twin, want) || said != [2]bool{areCrowded, areCrowded} {
			t.Fatalf("%v lie in %v, not in %v or %v, crowded: %v", positions, want, got, twin, said)
		}
	}
}
