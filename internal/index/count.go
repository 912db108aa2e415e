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
	return sumShards(x, batch.Fold(patterns), counts, &speller{batch: batch, given: patterns, current: shard.WithBoth})
}

// CountsAsSpelled reports whether some shard keeps T and U apart, and cannot list documents to make up for that.
func (x *Index) CountsAsSpelled() (found bool) {
	nucleotides, _ := x.HoldsNucleotides() // Damage shows in the next query.
	for i := 0; x.CountOnly && nucleotides && i < len(x.Shards); i++ {
		_ = x.Read(i, func(s *Shard) error {
			found = found || s.Spelling() == shard.WithBoth
			return nil
		})
	}
	return found
}

// CountFolded is CountLiterals for patterns that are as the index holds its text.
func CountFolded[C Counts](x *Index, patterns [][]byte, counts []C) error {
	return sumShards(x, patterns, counts, nil)
}

// sumShards takes a speller of the patterns, if they are of nucleotides.
func sumShards[C Counts](x *Index, patterns [][]byte, counts []C, nucleotides *speller) error {
	scratch := shard.GetScratch()
	defer scratch.Release()
	clear(counts)
	for i := range x.Shards {
		for s, sign := &x.Shards[i], int64(1); s != nil; s, sign = s.Shadow, -1 {
			err := s.File.Guard(func() error {
				if nucleotides != nil {
					if err := nucleotides.respell(s); err != nil {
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

// A speller gives some patterns the letter that each shard has for T and U.
type speller struct {
	batch   *fold.Batch
	given   [][]byte
	current shard.Spelling // WithBoth stands for as given.
}

func (p *speller) respell(s *Shard) error {
	switch wanted := s.Spelling(); {
	case wanted == shard.WithBoth && !s.CountOnly:
		return ErrBothSpellings
	case wanted == p.current:
	case wanted == shard.WithT:
		p.batch.Respell('U', 'T')
	case wanted == shard.WithU:
		p.batch.Respell('T', 'U')
	default:
		p.batch.Fold(p.given) // This fills the same memory again.
	}
	p.current = s.Spelling()
	return nil
}
