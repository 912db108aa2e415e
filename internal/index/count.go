package index

import (
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
)

// Count is how often a pattern occurs.
type Count struct{ Documents, Occurrences int64 }

// Counts is any type with the fields of Count, so that the public type needs no copy.
type Counts interface {
	~struct{ Documents, Occurrences int64 }
}

// CountLiterals counts up to shard.Batch patterns, none of them empty, and does not allocate.
// It sums over the shards, which is exact because a document lies in only one.
func CountLiterals[C Counts](x *Index, patterns [][]byte, counts []C) error {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if x.closed {
		return ErrClosed
	}
	if x.Fold != 0 {
		batch := x.batches.Get()
		defer x.batches.Put(batch)
		patterns = batch.Fold(patterns)
	}
	scratch := shard.GetScratch()
	defer scratch.Release()
	clear(counts)
	for _, s := range x.Shards {
		err := store.Guard(s.path, func() error {
			matches, documents := s.Count(scratch, patterns)
			for i, m := range matches {
				sum := Count(counts[i])
				sum.Documents += int64(documents[i])
				sum.Occurrences += int64(m.Hi - m.Lo)
				counts[i] = C(sum)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
