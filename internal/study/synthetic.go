package study

import (
	"context"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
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

// CountRuns copies one random DNA sequence until there are that many symbols, draws each
// symbol anew with the probability of mutation, and counts the runs of ones in H'.
func CountRuns(ctx context.Context, symbols, length int, mutation float64) (RunCount, error) {
	point := RunCount{Length: length, Documents: symbols / length, Mutation: mutation}
	point.Bound = int(float64(len(bases)/2+1) * float64(length) * math.Sqrt(float64(point.Documents)))
	rng := rand.New(rand.NewPCG(uint64(length), math.Float64bits(mutation)))
	base, document := make([]byte, length), make([]byte, length)
	for i := range base {
		base[i] = bases[rng.IntN(len(bases))]
	}
	var collection suffix.Collection
	defer collection.Free()
	for range point.Documents {
		for i := range document {
			if document[i] = base[i]; rng.Float64() < mutation {
				document[i] = bases[rng.IntN(len(bases))]
			}
		}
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
