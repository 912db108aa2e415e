package index

import (
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
)

// Count is how often a pattern occurs.
type Count struct{ Documents, Occurrences int64 }

// Counts is any type with the fields of Count, so that the public type needs no copy.
type Counts interface {
	~struct{ Documents, Occurrences int64 }
}

// BatchSize returns how many patterns are best counted in one call. They all pass through one shard before
// the next, so that its tables come into the cache once for many of them.
func (x *Index) BatchSize() int { return shard.Batch * min(max(1, len(x.Shards)), MostBatches) }

// MostBatches bounds BatchSize, so that the patterns themselves stay in the cache.
const MostBatches = 16

// CountLiterals counts some patterns, none of them empty, and does not allocate.
// It sums over the shards, which is exact because a document lies in only one.
func CountLiterals[C Counts](x *Index, patterns [][]byte, counts []C) error {
	if x.Fold == 0 {
		return CountFolded(x, patterns, counts)
	}
	nucleotides, err := x.HoldsNucleotides()
	if err != nil {
		return err
	}
	batch := x.batches.Get()
	defer x.batches.Put(batch)
	if !nucleotides {
		return CountFolded(x, batch.Fold(patterns), counts)
	}
	return sumShards(x, batch.Fold(patterns), counts, batch)
}

// CountFolded is CountLiterals for patterns that are as the index holds its text.
func CountFolded[C Counts](x *Index, patterns [][]byte, counts []C) error {
	return sumShards(x, patterns, counts, nil)
}

// sumShards takes the batch that holds the patterns, if they are of nucleotides.
func sumShards[C Counts](x *Index, patterns [][]byte, counts []C, nucleotides *fold.Batch) error {
	scratch := shard.GetScratch()
	defer scratch.Release()
	clear(counts)
	spelled := shard.WithBoth
	for i := range x.Shards {
		for s, sign := &x.Shards[i], int64(1); s != nil; s, sign = s.Shadow, -1 {
			err := s.File.Guard(func() error {
				if nucleotides != nil {
					if err := respell(nucleotides, &spelled, s.Spelling()); err != nil {
						return err
					}
				}
				for lo := 0; lo < len(patterns); lo += shard.Batch {
					matches, documents := s.Count(scratch, patterns[lo:min(len(patterns), lo+shard.Batch)])
					for i, m := range matches {
						sum := Count(counts[lo+i])
						sum.Documents += sign * int64(documents[i])
						sum.Occurrences += sign * int64(m.Hi-m.Lo)
						counts[lo+i] = C(sum)
					}
				}
				return nil
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// respell gives the patterns the letter that the next shard has for T and U.
func respell(batch *fold.Batch, current *shard.Spelling, wanted shard.Spelling) error {
	switch wanted {
	case shard.WithBoth:
		return ErrBothSpellings
	case *current:
	case shard.WithT:
		batch.Respell('U', 'T')
	case shard.WithU:
		batch.Respell('T', 'U')
	}
	*current = wanted
	return nil
}
