package study

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A RunCount is one point of the paper's Figure 1.
type RunCount struct {
	Length    int     `json:"length"` // m
	Documents int     `json:"documents"`
	Mutation  float64 `json:"mutation"` // p
	Runs      int     `json:"runs"`     // of ones in H'
	// Bound is the paper's for the expected runs at p = 1: (σ/2 + 1) m √d.
	Bound int `json:"bound"`
}

const bases = "ACGT"

// mutants yields copies of one random sequence, with each symbol drawn anew with the
// probability of mutation. So at p = 1 the documents are independent, as the bound assumes.
func mutants(point RunCount) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		rng := rand.New(rand.NewPCG(uint64(point.Length), math.Float64bits(point.Mutation)))
		base := make([]byte, point.Length)
		for i := range base {
			base[i] = bases[rng.IntN(len(bases))]
		}
		for range point.Documents {
			document := slices.Clone(base)
			for i := range document {
				if rng.Float64() < point.Mutation {
					document[i] = bases[rng.IntN(len(bases))]
				}
			}
			if !yield(document) {
				return
			}
		}
	}
}

// CountRuns counts the runs of ones in H' for synthetic DNA of that many symbols.
func CountRuns(ctx context.Context, symbols, length int, mutation float64) (RunCount, error) {
	point := RunCount{Length: length, Documents: symbols / length, Mutation: mutation}
	point.Bound = int(float64(len(bases)/2+1) * float64(length) * math.Sqrt(float64(point.Documents)))
	var collection suffix.Collection
	defer collection.Free()
	for document := range mutants(point) {
		if err := collection.Add(document); err != nil {
			return point, err
		}
	}
	job := work.New(ctx, nil)
	sorted, err := suffix.Sort(job, &collection)
	if err != nil {
		return point, err
	}
	defer sorted.Free()
	// Each nonzero cell ends a run. The root has one, and the closing one is a last run.
	var cells atomic.Int64
	err = sorted.Sweep(job, suffix.AllNodes, func(_ byte, nodes []suffix.Node) {
		count := 0
		for _, node := range nodes {
			count += work.Bit(node.Own > 0)
		}
		cells.Add(int64(count))
	})
	point.Runs = int(cells.Load()) + 2
	return point, err
}
