package docfreq

import (
	"context"
	"errors"
	"sync"

	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/store"
)

// An Index answers queries. It is safe for concurrent use.
type Index struct {
	mu     sync.RWMutex // Close waits for the queries under way
	closed bool
	folder *store.Folder // without files for an index in memory
	shards []openShard
	info   Info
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
	x := &Index{folder: folder, info: Info{IndexBytes: folder.Size}}
	for _, file := range folder.Shards {
		if err := x.addShard(file.Path, file.Sections); err != nil {
			return nil, errors.Join(err, folder.Close())
		}
	}
	return x, nil
}

func inMemory(built []store.Sections) (*Index, error) {
	x := &Index{folder: new(store.Folder)}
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
