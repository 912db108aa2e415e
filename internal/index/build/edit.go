package build

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/store"
)

// edit locks an index, and returns it with a builder of its next state, which starts empty.
func edit(dir string, options Options) (*Builder, *index.Index, error) {
	writer, err := store.Edit(dir)
	if err != nil {
		return nil, nil, err
	}
	old, err := index.Open(dir)
	if err != nil {
		return nil, nil, errors.Join(err, writer.Close())
	}
	b, err := newBuilder(dir, old.Settings, options)
	if err == nil {
		err = b.begin(writer, options.Resume)
	}
	if err != nil {
		return nil, nil, errors.Join(err, old.Close(), writer.Close())
	}
	return b, old, nil
}

// Append starts adding documents to an index, as new shards.
func Append(dir string, options Options) (*Builder, error) {
	b, old, err := edit(dir, options)
	if err != nil {
		return nil, err
	}
	defer old.Close()
	for _, s := range old.Shards {
		b.writer.Keep(s.File.File())
	}
	return b, nil
}

// Remove takes out every document that has one of the names, and returns how many there were.
func Remove(ctx context.Context, dir string, names []string, options Options) (int64, error) {
	options.Resume = false
	b, old, err := edit(dir, options)
	if err != nil {
		return 0, err
	}
	defer b.Close()
	defer old.Close()
	found, err := old.Named(ctx, names)
	if err != nil {
		return 0, err
	}
	removed, touched := map[int64]bool{}, map[int]bool{}
	for _, name := range names {
		if found[name] == nil {
			return 0, fmt.Errorf("%s: %w: %q; nothing was removed", dir, index.ErrNoDocument, name)
		}
		for _, number := range found[name] {
			i, _, _ := old.Place(number)
			removed[number], touched[i] = true, true
		}
	}
	for i := range old.Shards {
		if touched[i] {
			err = b.copyShard(ctx, old, i, removed)
		} else {
			err = b.keepShard(ctx, old, i)
		}
		if err != nil {
			return 0, err
		}
	}
	if err := b.replace(ctx, old); err != nil {
		return 0, err
	}
	return int64(len(removed)), nil
}

// Compact builds an index again, from itself, in as few shards as the options allow.
func Compact(ctx context.Context, dir string, options Options) error {
	options.Resume = false
	b, old, err := edit(dir, options)
	if err != nil {
		return err
	}
	defer b.Close()
	defer old.Close()
	for _, s := range old.Shards {
		b.budget.held = max(b.budget.held, s.UnpackBytes())
	}
	shares := make([]float64, len(old.Shards))
	total := 0.0
	for i, s := range old.Shards {
		shares[i] = b.budget.share(memoryUse{symbols: s.Text.Rows, parts: s.Text.Parts, names: s.NameBytes()})
		total += min(shares[i], 1)
	}
	if int(math.Ceil(total)) >= len(shares) {
		return nil
	}
	const fullEnough = 0.95
	for i, share := range shares {
		if share >= 1 || share >= fullEnough && b.memoryUse == (memoryUse{}) {
			err = b.keepShard(ctx, old, i)
		} else {
			err = b.copyShard(ctx, old, i, nil)
		}
		if err != nil {
			return err
		}
	}
	return b.replace(ctx, old)
}

// keepShard takes over a shard as it is, after the documents that are in the draft.
func (b *Builder) keepShard(ctx context.Context, from *index.Index, i int) error {
	if err := b.flush(ctx); err != nil {
		return err
	}
	b.writer.Keep(from.Shards[i].File.File())
	return nil
}

// copyShard adds the documents of a shard to the draft, except those with some numbers.
func (b *Builder) copyShard(ctx context.Context, from *index.Index, i int, without map[int64]bool) error {
	return from.Read(i, func(s *index.Shard) error {
		defer s.File.Evict()
		// Damage must not pass into a new shard, under new checksums.
		if err := s.File.Verify(ctx, func(float64) {}); err != nil {
			return err
		}
		b.budget.held = max(b.budget.held, s.UnpackBytes())
		return s.Unpack(ctx, func(document int, texts [][]byte) error {
			if without[s.First+int64(document)] {
				return nil
			}
			var partNames []string
			if !s.CountOnly {
				for _, part := range s.Parts(document) {
					partNames = append(partNames, part.Name)
				}
			}
			name := s.Name(document)
			use := b.memoryUseOf(name, partNames, texts)
			if err := b.budget.admit(use); err != nil {
				return fmt.Errorf("%s: %s: %w", b.dir, name, err)
			}
			return b.put(ctx, name, partNames, texts, use)
		})
	})
}

// replace commits, and reports an old shard that it could not delete.
func (b *Builder) replace(ctx context.Context, old *index.Index) error {
	if err := errors.Join(b.flush(ctx), old.Close()); err != nil {
		return err
	}
	if err := b.writer.Commit(b.settings.Words()...); err != nil {
		return err
	}
	if err := b.writer.Lingering; err != nil {
		return fmt.Errorf("%s: the change is made, but an old shard may still be on disk: %w; "+
			"the next writer deletes it", b.dir, err)
	}
	return nil
}
