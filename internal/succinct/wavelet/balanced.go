// Package wavelet has the two binary wavelet trees that the paper's counters use.
package wavelet

import (
	"math/bits"
	"strconv"

	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Balanced is a binary wavelet tree over integers, with one plain bitvector for each level,
// in the layout of the wavelet matrix (Claude, Navarro and Ordóñez, 2015). It takes 1.12 bits
// for each bit of the values, and CountBelow costs two ranks a level.
type Balanced struct{ levels []balancedLevel }

type balancedLevel struct {
	bitvec.Vector
	zeros int
}

// BuildBalanced stores values, none greater than most, and leaves them in another order.
func BuildBalanced(job *work.Job, s section.Set, values []uint32, most int) error {
	height := bits.Len(uint(most))
	ones := make([]uint32, len(values))
	zeros := make([]int, height)
	for level := range height {
		b := bitvec.NewBits(len(values))
		bit := height - 1 - level
		left := 0
		right := 0
		words := b.Words()
		for i, value := range values {
			one := value >> (bit % 32) & 1
			words[i/64] |= uint64(one) << (i % 64)
			values[left], ones[right] = value, value
			left += int(1 - one)
			right += int(one)
		}
		copy(values[left:], ones)
		zeros[level] = left
		bitvec.Plain.Build(s.Sub(strconv.Itoa(level)), b)
		if err := job.Err(); err != nil {
			return err
		}
	}
	bitvec.PackInts(zeros).Save(s.Sub("zeros"))
	return nil
}

// PredictBalanced returns about the bits that BuildBalanced takes for n values.
func PredictBalanced(n, most int) int {
	return bits.Len(uint(most)) * bitvec.Plain.Predict(&bitvec.Stats{Len: n, Ones: n / 2})
}

// OpenBalanced returns what BuildBalanced stored.
func OpenBalanced(s section.Set) *Balanced {
	tree := new(Balanced)
	zeros := bitvec.OpenInts(s.Sub("zeros"))
	for level := 0; level < zeros.Len() && s.Require(level < 32, "zeros"); level++ {
		tree.levels = append(tree.levels, balancedLevel{
			bitvec.Plain.Open(s.Sub(strconv.Itoa(level))), zeros.Get(level),
		})
	}
	return tree
}

// CountBelow returns how many of the values in [lo, hi) are less than limit, which is at most most.
func (t *Balanced) CountBelow(lo, hi, limit int) (count int) {
	for i := 0; i < len(t.levels) && lo < hi; i++ {
		level := &t.levels[i]
		onesLo := level.Rank(lo)
		onesHi := level.Rank(hi)
		if limit>>(len(t.levels)-1-i)&1 == 0 {
			lo, hi = lo-onesLo, hi-onesHi
			continue
		}
		count += (hi - onesHi) - (lo - onesLo)
		lo, hi = level.zeros+onesLo, level.zeros+onesHi
	}
	return count
}
