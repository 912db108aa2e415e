package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/index/suffix"
)

// A revision is the next state of an index. Every change is said in the same terms: an order of the
// documents that remain, over the old shards and the new, and which shards to build again.
type revision struct {
	b                 *Builder
	old               *index.Index
	shards            []index.Shard // the old ones, then those written since
	written           store.Folder
	layout            index.Layout
	rebuild, verified map[int]bool
	// mayInterleave lets one new shard take documents from both sides of a shard that stays.
	mayInterleave bool
	// mustErase says that text is being removed for good, so an old file that stays is an error.
	mustErase bool
}

// revise locks an index, and returns a builder of its next state, which starts empty.
func revise(dir string, options Options) (*Builder, error) {
	writer, err := store.Edit(dir)
	if err != nil {
		return nil, err
	}
	old, err := index.Open(dir)
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	writer.Version = old.Format()
	settings := old.Settings
	settings.Updated = false
	b, err := newBuilder(dir, settings, options)
	if err == nil && len(old.Shards) > 0 {
		b.letters, err = old.Letters()
	}
	if err == nil {
		err = b.begin(writer, options.Resume)
	}
	if err != nil {
		return nil, errors.Join(err, old.Close(), writer.Close())
	}
	b.revision = &revision{b: b, old: old, shards: slices.Clone(old.Shards), rebuild: map[int]bool{}}
	return b, nil
}

func (v *revision) close() {
	// Unmapping fails only for what is not mapped.
	_, _ = v.old.Close(), v.written.Close()
}

// openWritten adds the shards that the builder has written since the last call.
func (v *revision) openWritten() error {
	for _, listed := range v.b.writer.Take() {
		file, err := v.b.writer.Map(listed, &v.written)
		if err != nil {
			return err
		}
		s, err := index.OpenShard(file, file.Sections, v.b.settings)
		if err != nil {
			return err
		}
		v.shards = append(v.shards, s)
	}
	return nil
}

// latest returns the place of the document that was last put into the draft.
func (v *revision) latest() index.Stretch {
	count := v.b.draft.Documents()
	return index.Stretch{Shard: len(v.old.Shards) + v.b.shards + len(*v.b.waiting), First: count - 1, End: count}
}

// appendWritten keeps the old order, and puts the new shards after it.
func (v *revision) appendWritten() {
	v.layout.Order = slices.Clone(v.old.Order)
	for i := len(v.old.Shards); i < len(v.shards); i++ {
		v.layout.Add(index.Stretch{Shard: i, End: v.shards[i].Text.Documents})
	}
}

// copyDocuments adds some documents of a shard to the draft, and calls added after each.
func (v *revision) copyDocuments(ctx context.Context, stretch index.Stretch, added func()) error {
	s, b := &v.shards[stretch.Shard], v.b
	return s.File.Guard(func() error {
		// Damage must not pass into a new shard, under new checksums.
		if !v.verified[stretch.Shard] {
			if err := s.File.Verify(ctx, func(float64) {}); err != nil {
				return err
			}
			v.verified[stretch.Shard] = true
		}
		if stretch.End == s.Text.Documents {
			defer s.File.Evict()
		}
		b.budget.held = max(b.budget.held, s.UnpackBytes())
		return s.Unpack(ctx, stretch.First, stretch.End, func(document int, texts [][]byte) error {
			d := b.preparer.newDocument(s.PartNames(document), s.Labels(document), texts,
				func(part int) shard.Original { return s.Original(document, part) })
			d = b.named(s.Name(document), d)
			if err := b.budget.admit(d.use); err != nil {
				return fmt.Errorf("%s: %s: %w", b.dir, d.name, err)
			}
			defer added()
			return b.put(ctx, d)
		})
	})
}

// rebuildShards copies the remaining documents of the shards to rebuild, in order, into new shards.
func (v *revision) rebuildShards(ctx context.Context) error {
	order := v.layout.Order
	v.layout.Order = nil
	for _, stretch := range order {
		var err error
		if v.rebuild[stretch.Shard] {
			err = v.copyDocuments(ctx, stretch, func() { v.layout.Add(v.latest()) })
		} else {
			if !v.mayInterleave {
				err = v.b.flush(ctx)
			}
			v.layout.Add(stretch)
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(v.b.flush(ctx), v.openWritten())
}

// hidden returns, for each shard, the stretches that the order leaves out.
func (v *revision) hidden() [][]index.Stretch {
	gaps, ends := make([][]index.Stretch, len(v.shards)), make([]int, len(v.shards))
	skipTo := func(shard, document int) {
		if ends[shard] < document {
			gaps[shard] = append(gaps[shard], index.Stretch{Shard: shard, First: ends[shard], End: document})
		}
	}
	for _, stretch := range v.layout.Order {
		skipTo(stretch.Shard, stretch.First)
		ends[stretch.Shard] = stretch.End
	}
	for i, s := range v.shards {
		skipTo(i, s.Text.Documents)
	}
	return gaps
}

// shadowOf returns the file of a shard's shadow: the old one, unless more documents are hidden now.
func (v *revision) shadowOf(ctx context.Context, hidden []index.Stretch) (file store.ShardFile, err error) {
	count := 0
	for _, stretch := range hidden {
		count += stretch.End - stretch.First
	}
	if old := v.shards[hidden[0].Shard].Shadow; old != nil && old.Text.Documents == count {
		return old.File.File(), nil
	}
	settings := v.b.settings
	defer func() { v.b.settings = settings }()
	v.b.settings, v.b.budget.symbols = settings.ForShadows(), suffix.MaxSymbols
	for _, stretch := range hidden {
		if err := v.copyDocuments(ctx, stretch, func() {}); err != nil {
			return file, err
		}
	}
	if err := v.b.flush(ctx); err != nil {
		return file, err
	}
	files := v.b.writer.Take()
	if len(files) != 1 {
		return file, fmt.Errorf("%s: there is too little memory to hide the old documents; raise the cap", v.b.dir)
	}
	return files[0], nil
}

// commit lists the shards in the order of their first documents, then the shadows, and the layout unless
// the shards alone say as much.
func (v *revision) commit(ctx context.Context) error {
	v.verified = map[int]bool{}
	if err := v.rebuildShards(ctx); err != nil {
		return err
	}
	hidden, numbers := v.hidden(), map[int]int{}
	var files, shadows []store.ShardFile
	for k, stretch := range v.layout.Order {
		if _, listed := numbers[stretch.Shard]; !listed {
			numbers[stretch.Shard] = len(files)
			files = append(files, v.shards[stretch.Shard].File.File())
			if gaps := hidden[stretch.Shard]; gaps != nil {
				shadow, err := v.shadowOf(ctx, gaps)
				if err != nil {
					return err
				}
				shadows, v.layout.Shadowed = append(shadows, shadow), append(v.layout.Shadowed, len(files)-1)
			}
		}
		v.layout.Order[k].Shard = numbers[stretch.Shard]
	}
	b := v.b
	for _, file := range slices.Concat(files, shadows) {
		b.writer.Keep(file)
	}
	b.settings.Updated = len(shadows) > 0 || len(v.layout.Order) > len(files)
	if b.settings.Updated {
		if err := b.writer.Add(v.layout.Sections()); err != nil {
			return err
		}
	}
	v.close() // Windows deletes no file that is mapped.
	if err := b.commitFiles(); err != nil {
		return err
	}
	if err := b.writer.Lingering; err != nil && v.mustErase {
		const message = "%s: the change is made, but an old shard may still be on disk: %w; the next writer deletes it"
		return fmt.Errorf(message, b.dir, err)
	}
	return nil
}
