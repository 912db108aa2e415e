package bitvec

import "github.com/docfreq/docfreq/internal/succinct/section"

// RunSparse is run-length encoding as two Sparse vectors: where each run of ones starts, and
// how many ones come before it (Mäkinen and Navarro, 2005). A query is three of theirs.
var RunSparse = Encoding{
	Name:  "run-sparse",
	Build: buildRunSparse,
	Open: func(s section.Set) Vector {
		return &runSparse{OpenPositions(s.Sub("at")), OpenPositions(s.Sub("n"))}
	},
	Predict: func(s *Stats) int { return PredictPositions(s.Len, s.Runs) + PredictPositions(s.Ones, s.Runs+1) },
}

type runSparse struct{ starts, ranks *Positions }

func buildRunSparse(s section.Set, b *Bits) {
	ones, runs := b.counts()
	starts := NewPositions(b.n, runs)
	ranks := NewPositions(ones, runs+1)
	rank := 0
	for start, length := range b.Runs() {
		starts.Add(start)
		ranks.Add(rank)
		rank += length
	}
	ranks.Add(rank)
	starts.Save(s.Sub("at"))
	ranks.Save(s.Sub("n"))
}

func (v *runSparse) Rank(i int) int {
	run := v.starts.Rank(i) - 1
	if run < 0 {
		return 0
	}
	return min(v.ranks.Select(run)+i-v.starts.Select(run), v.ranks.Select(run+1))
}

func (v *runSparse) Select(k int) int {
	run := v.ranks.Rank(k+1) - 1
	return v.starts.Select(run) + k - v.ranks.Select(run)
}
