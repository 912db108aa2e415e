package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/raw"
)

// counterLines is what lifted and lookup read for one count.
const counterLines = 4

// limit sets a query's time, without start-up and output, beside that of its cache misses alone.
func (b *bench) limit() error {
	const columns = "collection | cache lines a pattern | ns an overlapped miss | limit, ns | search and count, ns " +
		"| times the limit"
	return table("Distance from the memory's limit", columns, b.names, func(name string) (string, error) {
		folder, err := store.Open(b.path(name + ".idx"))
		if err != nil {
			return "", err
		}
		defer folder.Close()
		opened, err := shard.Open(folder.Shards[0].Sections, 1)
		if err != nil {
			return "", err
		}
		patterns, err := b.patterns(name)
		if err != nil {
			return "", err
		}
		searcher := new(csa.Searcher)
		scratch := shard.GetScratch()
		for batch := range slices.Chunk(patterns, shard.Batch) {
			opened.Text.Find(searcher, batch)
		}
		lines := float64(searcher.Lines())/patternCount + counterLines
		measured := 1e9 / patternCount * fastest(func() {
			for batch := range slices.Chunk(patterns, shard.Batch) {
				opened.Count(scratch, batch)
			}
		})
		miss, err := missCost(int(folder.Size))
		return fmt.Sprintf("%.1f | %.1f | %.0f | %.0f | %.1f", lines, miss, lines*miss, measured, measured/lines/miss),
			err
	})
}

// missCost returns the nanoseconds to read a random line of that much memory, prefetched well ahead.
func missCost(size int) (float64, error) {
	const reads, step, ahead = 1 << 21, 16, 96
	lines, err := raw.Alloc[kernel.Line](size/64 + 1)
	if err != nil {
		return 0, err
	}
	defer raw.Free(lines)
	for i := range lines {
		lines[i][0] = 1
	}
	order := make([]int32, reads+ahead)
	for i := range order {
		order[i] = rand.Int32N(int32(len(lines)))
	}
	return 1e9 / reads * fastest(func() {
		sum := uint64(0)
		for i := 0; i < reads; i += step {
			raw.Prefetch(lines, order[i+ahead:][:step], 0)
			for _, line := range order[i:][:step] {
				sum += lines[line][0]
			}
		}
		sink.Add(sum)
	}), nil
}
