package docfreq

import (
	"context"
	"fmt"

	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
)

// Count is how often a pattern occurs.
type Count struct {
	Documents   int64 // that hold it at least once
	Occurrences int64 // overlapping ones too
}

// Count counts one pattern. It does not allocate.
func (x *Index) Count(pattern []byte) (Count, error) {
	var counts [1]Count
	if len(pattern) == 0 {
		return counts[0], ErrEmptyPattern
	}
	if err := x.inner.Enter(); err != nil {
		return counts[0], err
	}
	defer x.inner.Leave()
	err := query.CountLiterals(context.Background(), x.inner, [][]byte{pattern}, counts[:])
	return counts[0], err
}

// CountBatch stores the count of patterns[i] in counts[i]. It searches hundreds of patterns
// together, so that they wait for memory at the same time, and spreads larger batches over
// all cores. It allocates nothing for each pattern.
func (x *Index) CountBatch(ctx context.Context, patterns [][]byte, counts []Count) error {
	if len(counts) != len(patterns) {
		return fmt.Errorf("there are %d patterns but room for %d counts", len(patterns), len(counts))
	}
	for i, pattern := range patterns {
		if len(pattern) == 0 {
			return fmt.Errorf("pattern %d: %w", i, ErrEmptyPattern)
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := x.inner.Enter(); err != nil {
		return err
	}
	defer x.inner.Leave()
	if len(patterns) <= shard.Batch {
		return query.CountLiterals(ctx, x.inner, patterns, counts)
	}
	size := max(shard.Batch, min(x.inner.BatchSize(), len(patterns)/work.Cores(ctx)))
	return work.Share(ctx, (len(patterns)+size-1)/size, func(task int) error {
		lo, hi := task*size, min(len(patterns), (task+1)*size)
		return query.CountLiterals(ctx, x.inner, patterns[lo:hi], counts[lo:hi])
	})
}
