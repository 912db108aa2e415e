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
	settings settings
	folders  *sync.Pool // of patternFolder; nil if the index folds nothing
}

type openShard struct {
	*shard.Shard
	path string
}

// Open maps the index in the folder dir into memory. It checks the manifest and each shard's
// size and table of contents, but not the contents: [Index.Verify] does that.
func Open(dir string) (*Index, error) { return OpenPart(dir, 1, 1) }

// OpenPart opens one of some parts of an index, counted from 1, so that several machines can
// share its shards. The parts' counts sum to those of the whole.
func OpenPart(dir string, part, parts int) (*Index, error) {
	if part < 1 || part > parts {
		return nil, fmt.Errorf("there is no part %d of %d", part, parts)
	}
	folder, err := store.OpenPart(dir, part-1, parts)
	if err != nil {
		return nil, err
	}
	settings, err := parseSettings(folder.Settings)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", dir, err), folder.Close())
	}
	x := newIndex(folder, settings)
	for _, file := range folder.Shards {
		if err := x.addShard(file.Path, file.Sections); err != nil {
			return nil, errors.Join(err, folder.Close())
		}
	}
	return x, nil
}

func newIndex(folder *store.Folder, s settings) *Index {
	return &Index{folder: folder, settings: s, folders: newFolderPool(s.fold), info: Info{
		IndexBytes: folder.Size, Fold: Fold(s.fold & fold.Folds), CountOnly: s.shard.CountOnly,
		Sequences: s.fold&fold.Sequences != 0, BothStrands: s.fold&fold.BothStrands != 0,
	}}
}

func inMemory(built []store.Sections, settings settings) (*Index, error) {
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
	return store.Guard(path, func() error {
		opened, err := shard.Open(sections)
		if err == nil && (opened.CountOnly != x.info.CountOnly || opened.Text.Parts%x.strands() != 0) {
			err = errors.New("it contradicts the manifest's settings")
		}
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
		if err := store.Guard(file.Path, func() error { return file.Verify(ctx, report) }); err != nil {
			return err
		}
	}
	return nil
}
