package bitvec

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// tiered is an array of integers that are mostly small: a directly addressable code of two
// levels (Brisaboa, Ladra and Navarro, 2013). Get costs two cache misses, or four for a large value.
type tiered struct {
	lows, highs Ints
	large       *plain
}

func saveTiered(s section.Set, n int, value func(i int) int) {
	var wider [65]int // how many values need more than each width
	most := 0
	for i := range n {
		most = max(most, value(i))
		for width := range bits.Len(uint(value(i))) {
			wider[width]++
		}
	}
	full, width := bits.Len(uint(most)), 0
	for w := range full + 1 {
		if n*w+wider[w]*(full-w) < n*width+wider[width]*(full-width) {
			width = w
		}
	}
	lows := NewInts(n, 1<<width-1)
	highs := NewInts(wider[width], most>>width)
	large := NewBits(n)
	k := 0
	for i := range n {
		lows.Set(i, value(i)&(1<<width-1))
		if high := value(i) >> width; high > 0 {
			highs.Set(k, high)
			large.Set(i, 1)
			k++
		}
	}
	lows.Save(s.Sub("lo"))
	highs.Save(s.Sub("hi"))
	buildPlain(s.Sub("big"), large, plainRankShift)
}

func openTiered(s section.Set) tiered {
	return tiered{OpenInts(s.Sub("lo")), OpenInts(s.Sub("hi")), openPlain(s.Sub("big"))}
}

// Get returns value i.
func (t *tiered) Get(i int) int {
	value := t.lows.Get(i)
	if t.large.words[i/64]>>(i%64)&1 != 0 {
		value |= t.highs.Get(t.large.Rank(i)) << t.lows.width
	}
	return value
}
