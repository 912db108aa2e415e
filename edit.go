package docfreq

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/store"
)

// EditOptions say how to change an index. Its other options stay those that it was built with.
// The fields are as in [Options].
type EditOptions struct {
	Memory, ShardBytes int64
	Resume             bool // only for Append
	Progress           func(Progress)
}

// edit locks an index, and returns it with a builder of its next state, which starts empty.
func edit(dir string, options EditOptions) (b *Builder, old *Index, err error) {
	writer, err := store.Edit(dir)
	if err != nil {
		return nil, nil, err
	}
	if old, err = Open(dir); err == nil {
		if b, err = newBuilder(dir, old.settings, options); err == nil {
			if err = b.begin(writer, options.Resume); err == nil {
				return b, old, nil
			}
		}
		err = errors.Join(err, old.Close())
	}
	return nil, nil, errors.Join(err, writer.Close())
}

// Append starts adding documents to the index in the folder dir, as new shards. Nothing shows
// there until Commit, and until then other writers get [ErrLocked]. The caller must Close the builder.
func Append(dir string, options EditOptions) (*Builder, error) {
	b, old, err := edit(dir, options)
	if err != nil {
		return nil, err
	}
	defer old.Close()
	for _, file := range old.folder.Shards {
		b.writer.Keep(file.File())
	}
	return b, nil
}

// Remove takes every document that has one of the names out of the index in the folder dir, and
// returns how many there were. It builds their shards again from the index itself, so their text
// is gone from disk. If a name is unknown, nothing is removed.
func Remove(ctx context.Context, dir string, names []string, options EditOptions) (int64, error) {
	options.Resume = false
	b, old, err := edit(dir, options)
	if err != nil {
		return 0, err
	}
	defer b.Close()
	defer old.Close()
	met, doomed, touched := map[string]bool{}, map[int64]bool{}, map[int]bool{}
	for _, name := range names {
		met[name] = false
	}
	for d, err := range old.Documents(ctx) {
		if err != nil {
			return 0, err
		}
		if _, named := met[d.Name]; named {
			i, _, _ := old.place(d.Number)
			met[d.Name], doomed[d.Number], touched[i] = true, true, true
		}
	}
	for _, name := range names {
		if !met[name] {
			return 0, fmt.Errorf("%s: %w: %q; nothing was removed", dir, ErrNoDocument, name)
		}
	}
	for i, file := range old.folder.Shards {
		if !touched[i] {
			if err := b.flush(ctx); err != nil {
				return 0, err
			}
			b.writer.Keep(file.File())
		} else if err := b.copyShard(ctx, old, i, doomed); err != nil {
			return 0, err
		}
	}
	if err := b.replace(ctx, old); err != nil {
		return 0, err
	}
	return int64(len(doomed)), nil
}

// Compact builds the index in the folder dir again, from itself, in as few shards as the options allow.
func Compact(ctx context.Context, dir string, options EditOptions) error {
	options.Resume = false
	b, old, err := edit(dir, options)
	if err != nil {
		return err
	}
	defer b.Close()
	defer old.Close()
	shares, total := make([]float64, len(old.shards)), 0.0
	for _, s := range old.shards {
		b.budget.held = max(b.budget.held, s.UnpackBytes())
	}
	for i, s := range old.shards {
		shares[i] = b.budget.share(load{symbols: s.Text.Rows, parts: s.Text.Parts, names: s.NameBytes()})
		total += min(shares[i], 1)
	}
	if int(math.Ceil(total)) >= len(shares) {
		return nil
	}
	const fullEnough = 0.95
	for i, file := range old.folder.Shards {
		if shares[i] >= 1 {
			err = b.flush(ctx)
		}
		if err == nil && b.load == (load{}) && shares[i] >= fullEnough {
			b.writer.Keep(file.File())
		} else if err == nil {
			err = b.copyShard(ctx, old, i, nil)
		}
		if err != nil {
			return err
		}
	}
	return b.replace(ctx, old)
}

// copyShard adds the documents of a shard, but for some.
func (b *Builder) copyShard(ctx context.Context, from *Index, i int, without map[int64]bool) error {
	file := from.folder.Shards[i]
	defer file.Evict()
	return from.read(i, func(s *shard.Shard) error {
		// Damage must not pass into a new shard, under new checksums.
		if err := file.Verify(ctx, func(float64) {}); err != nil {
			return err
		}
		b.budget.held = max(b.budget.held, s.UnpackBytes())
		var partNames []string
		return s.Unpack(ctx, func(document int, parts [][]byte) error {
			if without[from.firsts[i]+int64(document)] {
				return nil
			}
			if partNames = partNames[:0]; !s.CountOnly {
				for part, end := s.Text.PartsOf(document); part < end; part += from.strands() {
					partNames = append(partNames, s.PartName(part/from.strands()))
				}
			}
			name := s.Name(document)
			if err := b.budget.admit(b.loadOf(name, partNames, parts)); err != nil {
				return fmt.Errorf("%s: %s: %w", b.dir, name, err)
			}
			return b.put(ctx, name, partNames, parts)
		})
	})
}

// replace commits, and reports an old shard that it could not delete.
func (b *Builder) replace(ctx context.Context, old *Index) error {
	if err := errors.Join(b.flush(ctx), old.Close()); err != nil {
		return err
	}
	if err := b.writer.Commit(b.settings.words()...); err != nil {
		return err
	}
	if err := b.writer.Lingering; err != nil {
		return fmt.Errorf("%s: the change is made, but an old shard may still be on disk: %w; the next writer deletes it", b.dir, err)
	}
	return nil
}
