package bitvec_test

import (
	"math/rand/v2"
	"testing"

	"github.com/docfreq/docfreq/internal/succinct/bitvec"
)

func TestSelectInWord(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, word := range []uint64{0, 1, 1 << 63, ^uint64(0), rng.Uint64(), rng.Uint64() & rng.Uint64()} {
		rank := 0
		for bit := range 64 {
			if word>>bit&1 == 1 {
				if got := bitvec.SelectInWord(word, rank); got != bit {
					t.Errorf("Select(%x, %d) = %d", word, rank, got)
				}
				rank++
			}
		}
		if got := bitvec.SelectInWord(word, rank); got != 64 {
			t.Errorf("Select(%x, %d) = %d past the last one", word, rank, got)
		}
	}
}
