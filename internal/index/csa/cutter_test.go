package csa

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// runTablesOf gives every byte the same runs, in a BWT that need not exist.
func runTablesOf(t *testing.T, runs []stretch, rows int) *kernel.RunTables {
	var keys []uint32
	blocks := make([]kernel.Line, 2*len(runs)+2*kernel.LineKeys)
	for c := (cutter{ahead: slices.Clone(runs)}); len(c.ahead) > 0; {
		keys = append(keys, c.cut(&blocks[len(keys)]))
	}
	var directory kernel.Directory
	s, list, lists := section.NewSet(), directory.Append(keys, rows), make([]kernel.List, 256)
	for b := range lists {
		lists[b] = list
	}
	directory.Save(s)
	section.Put(s, "lists", lists)
	section.Put(s, "blocks", blocks[:len(directory.Keys)+kernel.BlockPadding])
	tables := kernel.OpenRunTables(s, rows)
	fixture.Must(t, s.Err())
	return tables
}

// Only the largest shards have runs and gaps long enough for the widest low parts.
func TestRunsOfTheLargestShard(t *testing.T) {
	const rows = suffix.MaxSymbols
	scratch := new(kernel.Scratch)
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		gapBits, runBits := 30-rng.IntN(12), 30-rng.IntN(30)
		if seed%2 == 0 {
			gapBits, runBits = runBits, gapBits
		}
		var runs []stretch
		for lo := rng.IntN(2); lo < rows && len(runs) < 100; {
			hi := min(rows, lo+1+rng.IntN(1<<runBits))
			runs, lo = append(runs, stretch{lo, hi}), hi+1+rng.IntN(1<<gapBits)
		}
		rank := func(row uint32) (ones uint32) {
			for _, run := range runs {
				ones += uint32(max(0, min(run.hi, int(row))-run.lo))
			}
			return ones
		}
		tables := runTablesOf(t, runs, rows)
		for _, count := range []int{1, 6, 200} {
			var ranges kernel.Ranges
			for i := range count {
				run := runs[rng.IntN(len(runs))]
				near := []int{run.lo, run.hi}[i%2] + rng.IntN(1<<rng.IntN(30)) - 1
				lo := min(max(near, 0), rows-1)
				ranges.Lo[i], ranges.Hi[i] = uint32(lo), uint32(min(rows, lo+1+rng.IntN(1<<rng.IntN(30))))
			}
			got := ranges
			tables.Step(&got, count, scratch)
			for i := range count {
				if lo, hi := rank(ranges.Lo[i]), rank(ranges.Hi[i]); got.Hi[i]-got.Lo[i] != hi-lo ||
					lo < hi && got.Lo[i] != lo {
					t.Fatalf("seed %d takes [%d, %d) to [%d, %d), not [%d, %d)",
						seed, ranges.Lo[i], ranges.Hi[i], got.Lo[i], got.Hi[i], lo, hi)
				}
			}
		}
	}
}
