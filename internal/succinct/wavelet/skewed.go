package wavelet

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Skewed is a wavelet tree in which value v lies at depth 1 + 2 floor(log2(v+1)), so that all
// values below m lie in O(m) nodes (Gagie et al., 2013). Node k of its spine sends the values
// of class k, [2^k - 1, 2^(k+1) - 1), to a balanced subtree of k levels and the greater ones on.
// Its bitvectors are run-length encoded, one for each level of a subtree.
type Skewed struct {
	classes [][]bitvec.Vector // the spine's node, then the subtree's levels
	before  *bitvec.Positions // how many values are less than each
}

// Before returns, for each number up to the end of the greatest value's class, how many of
// the values are less. Those are the values' first places in the order of the leaves.
func Before(values []uint32) []uint32 {
	before := make([]uint32, 1<<bits.Len32(slices.Max(values)+1))
	for _, value := range values {
		before[value+1]++
	}
	for i := 1; i < len(before); i++ {
		before[i] += before[i-1]
	}
	return before
}

// eachLevel passes the tree's bitvectors to use, which may be called from several goroutines.
func eachLevel(job *work.Job, values, before []uint32, use func(class, level int, b *bitvec.Bits)) error {
	rest := slices.Clone(values)
	for class := 0; 1<<class < len(before); class++ {
		first := uint32(1)<<class - 1
		members := make([]uint32, 0, before[2*first+1]-before[first])
		spine, kept := bitvec.NewBits(len(rest)), 0
		for i, value := range rest {
			if value > 2*first {
				spine.Set(i, 1)
				rest[kept] = value
				kept++
			} else {
				members = append(members, value-first)
			}
		}
		rest = rest[:kept]
		err := work.Each(class+1, func(_, level int) error {
			if level == 0 {
				use(class, 0, spine)
			} else {
				use(class, level, subtreeLevel(members, before[first:2*first+1], class-level))
			}
			return job.Err()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// subtreeLevel returns one bit of each member, with the members grouped by their higher bits.
func subtreeLevel(members, before []uint32, bit int) *bitvec.Bits {
	b := bitvec.NewBits(len(members))
	next := make([]uint32, len(before)>>(bit+1))
	for node := range next {
		next[node] = before[node<<(bit+1)] - before[0]
	}
	for _, member := range members {
		place := &next[member>>((bit+1)%32)]
		b.Set(int(*place), uint64(member>>(bit%32)&1))
		*place++
	}
	return b
}

func levelName(class, level int) string { return fmt.Sprintf("%d.%d", class, level) }

// BuildSkewed stores values, given what Before returned for them.
func BuildSkewed(job *work.Job, s section.Set, values, before []uint32) error {
	bitvec.SavePositions(s.Sub("before"), len(values), before)
	return eachLevel(job, values, before, func(class, level int, b *bitvec.Bits) {
		bitvec.RunSparse.Build(s.Sub(levelName(class, level)), b)
	})
}

// PredictSkewed returns about the bits that BuildSkewed takes, from the runs in each level of
// a sample: one in every few stretches of the values.
func PredictSkewed(job *work.Job, values []uint32) (int, error) {
	const stretch, stretches = 1 << 17, 64
	var sample []uint32
	for lo := 0; lo < len(values); lo += max(stretch, len(values)/stretches) {
		sample = append(sample, values[lo:min(lo+stretch, len(values))]...)
	}
	scaled := func(count int) int { return count * len(values) / len(sample) }
	var sizes [32][32]int
	err := eachLevel(job, sample, Before(sample), func(class, level int, b *bitvec.Bits) {
		stats := b.Stats()
		sizes[class][level] = bitvec.RunSparse.Predict(&bitvec.Stats{
			Len: scaled(stats.Len), Ones: scaled(stats.Ones), Runs: scaled(stats.Runs),
		})
	})
	total := bitvec.PredictPositions(len(values), 1<<bits.Len32(slices.Max(values)+1))
	for _, class := range sizes {
		for _, size := range class {
			total += size
		}
	}
	return total, err
}

// OpenSkewed returns what BuildSkewed stored.
func OpenSkewed(s section.Set) *Skewed {
	t := &Skewed{before: bitvec.OpenPositions(s.Sub("before"))}
	for class := 0; 1<<class < t.before.Len() && s.Err() == nil; class++ {
		levels := make([]bitvec.Vector, class+1)
		for level := range levels {
			levels[level] = bitvec.RunSparse.Open(s.Sub(levelName(class, level)))
		}
		t.classes = append(t.classes, levels)
	}
	return t
}

// SumBelow finds the values in [lo, hi) that are less than limit, and returns the sum of
// their weights. In the order of the leaves, weights.Select(i) is the weight before place i.
func (t *Skewed) SumBelow(lo, hi, limit int, weights *bitvec.Positions) (sum int) {
	for class := 0; class < len(t.classes) && 1<<class-1 < limit && lo < hi; class++ {
		spine := t.classes[class][0]
		onesLo := spine.Rank(lo)
		onesHi := spine.Rank(hi)
		walk := subtreeWalk{t, t.classes[class][1:], weights, t.before.Select(1<<class - 1), limit}
		sum += walk.sum(0, 1<<class-1, lo-onesLo, hi-onesHi)
		lo, hi = onesLo, onesHi
	}
	return sum
}

type subtreeWalk struct {
	*Skewed
	levels      []bitvec.Vector
	weights     *bitvec.Positions
	base, limit int
}

// sum visits the node at a depth whose least value is first. Its range counts from the node's start.
func (w *subtreeWalk) sum(depth, first, lo, hi int) int {
	if lo >= hi || first >= w.limit {
		return 0
	}
	start := w.before.Select(first)
	if depth == len(w.levels) {
		return w.weights.Select(start+hi) - w.weights.Select(start+lo)
	}
	level, at := w.levels[depth], start-w.base
	ones := level.Rank(at)
	onesLo := level.Rank(at+lo) - ones
	onesHi := level.Rank(at+hi) - ones
	return w.sum(depth+1, first, lo-onesLo, hi-onesHi) +
		w.sum(depth+1, first+1<<(len(w.levels)-depth-1), onesLo, onesHi)
}
