package docfreq

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/store"
)

// An Index answers queries. It is safe for concurrent use.
type Index struct {
	mu       sync.RWMutex // Close waits for the queries under way
	closed   bool
	folder   *store.Folder // without files for an index in memory
	shards   []openShard
	info     Info
	firsts   []int64 // the number of each shard's first document
	settings fold.Settings
	folders  *sync.Pool // of patternFolder; nil if the index folds nothing
}

type openShard struct {
	*shard.Shard
	path string
}

// Open maps the index in the folder dir into memory. It checks the manifest and each shard's
// size and table of contents, but not the contents: [Index.Verify] does that.
func Open(dir string) (*Index, error) {
	folder, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	settings, err := fold.Parse(folder.Settings, ^fold.Settings(0))
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w (%v); upgrade docfreq", dir, ErrTooNew, folder.Settings), folder.Close())
	}
	x := newIndex(folder, settings)
	for _, file := range folder.Shards {
		if err := x.addShard(file.Path, file.Sections); err != nil {
			return nil, errors.Join(err, folder.Close())
		}
	}
	return x, nil
}

func newIndex(folder *store.Folder, settings fold.Settings) *Index {
	return &Index{folder: folder, settings: settings, folders: newFolderPool(settings), info: Info{
		IndexBytes: folder.Size, Fold: Fold(settings & fold.Folds),
		Sequences: settings&fold.Sequences != 0, BothStrands: settings&fold.BothStrands != 0,
	}}
}

func inMemory(built []store.Sections, settings fold.Settings) (*Index, error) {
	x := newIndex(new(store.Folder), settings)
	for _, sections := range built {
		if err := x.addShard("memory", sections); err != nil {
			return nil, err
		}
		x.info.IndexBytes += int64(sections.Size())
	}
	return x, nil
}

func (x *Index) addShard(path string, sections store.Sections) error {
	return guard(path, func() error {
		opened, err := shard.Open(sections)
		if err != nil {
			return store.Damaged(path, err)
		}
		x.shards = append(x.shards, openShard{opened, path})
		x.firsts = append(x.firsts, x.info.Documents)
		x.info.add(opened)
		return nil
	})
}

// Close waits for the queries under way and releases the index. It may be called more than once.
func (x *Index) Close() error {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.closed, x.shards = true, nil
	return x.folder.Close()
}

// Verify reads every byte of the index against its checksum. An [ErrDamaged] names the first
// file that fails. Progress may be nil.
func (x *Index) Verify(ctx context.Context, progress func(Progress)) error {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if x.closed {
		return ErrClosed
	}
	for i, file := range x.folder.Shards {
		report := func(fraction float64) {
			if progress != nil {
				progress(Progress{i, "verify", fraction})
			}
		}
		if err := guard(file.Path, func() error { return file.Verify(ctx, report) }); err != nil {
			return err
		}
	}
	return nil
}
