package build

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
)

// Append starts adding documents to an index, as new shards.
func Append(dir string, options Options) (*Builder, error) {
	b, err := revise(dir, options)
	if err != nil {
		return nil, err
	}
	if b.attachment, err = b.revision.old.Attachment(); err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return b, nil
}

// Remove takes out every document that has one of the names, and returns how many there were. It builds
// their shards again, and those with hidden documents, which may be older versions of them.
func Remove(ctx context.Context, dir string, names []string, options Options) (int64, error) {
	options.Resume = false
	b, err := revise(dir, options)
	if err != nil {
		return 0, err
	}
	defer b.Close()
	v := b.revision
	found, err := v.old.Named(ctx, names)
	if err != nil {
		return 0, err
	}
	removed := map[int64]bool{}
	for _, name := range names {
		if found[name] == nil {
			return 0, fmt.Errorf("%s: %w: %q; nothing was removed", dir, index.ErrNoDocument, name)
		}
		for _, number := range found[name] {
			removed[number] = true
		}
	}
	for _, stretch := range v.old.Order {
		s := &v.shards[stretch.Shard]
		v.rebuild[stretch.Shard] = v.rebuild[stretch.Shard] || s.Shadow != nil
		for document := stretch.First; document < stretch.End; document++ {
			if removed[s.Number(document)] {
				v.rebuild[stretch.Shard] = true
			} else {
				v.layout.Add(index.Stretch{Shard: stretch.Shard, First: document, End: document + 1})
			}
		}
	}
	v.mustErase, v.mayInterleave = true, v.old.Updated
	if err := v.commit(ctx); err != nil {
		return 0, err
	}
	return int64(len(removed)), nil
}

// Compact builds an index again, from itself, in as few shards as the options allow, and in the newest format.
func Compact(ctx context.Context, dir string, options Options) error {
	options.Resume = false
	b, err := Append(dir, options)
	if err != nil {
		return err
	}
	defer b.Close()
	v := b.revision
	for _, s := range v.shards {
		b.budget.held = max(b.budget.held, s.UnpackBytes())
	}
	if v.rebuild, err = outdatedShards(v.old); err != nil {
		return err
	}
	total := 0.0
	for i := range v.shards {
		total += min(v.share(i), 1)
	}
	isCompact := int(math.Ceil(total)) >= len(v.shards) && len(v.rebuild) == 0
	if isCompact && v.old.Format() == store.Version {
		return nil
	}
	b.writer.Version = store.Version
	// A shard stays if it is full, or nearly so and has no smaller one before it to take in.
	const fullEnough = 0.95
	for i := 0; !isCompact && i < len(v.shards); i++ {
		v.rebuild[i] = v.rebuild[i] || v.share(i) < fullEnough || v.share(i) < 1 && v.rebuild[i-1]
	}
	v.layout.Order, v.mustErase = slices.Clone(v.old.Order), true
	return v.commit(ctx)
}

// share returns how full a shard is, by the present budget.
func (v *revision) share(i int) float64 {
	s := v.shards[i]
	return v.b.budget.share(memoryUse{symbols: s.Text.Rows, parts: s.Text.Parts, names: s.NameBytes()})
}

// outdatedShards returns those that a new build would make faster to ask.
func outdatedShards(x *index.Index) (map[int]bool, error) {
	outdated := map[int]bool{}
	nucleotides, err := x.HoldsNucleotides()
	for i := 0; err == nil && i < len(x.Shards); i++ {
		err = x.Read(i, func(s *index.Shard) error {
			if x.Updated || s.IsOld() || nucleotides && s.Spelling() == shard.WithBoth {
				outdated[i] = true
			}
			return nil
		})
	}
	return outdated, err
}
