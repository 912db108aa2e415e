// Package index opens the shards of an index together, numbers their documents, and counts
// literal patterns over all of them. The packages below it make one shard, and package build
// writes an index.
package index

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// An Index is safe for concurrent use. Its exported fields never change.
type Index struct {
	Settings
	Shards    []Shard
	Documents int64
	TextBytes int64 // on one strand
	Size      int64 // of all its files

	mu      sync.RWMutex // Close waits for the queries under way.
	closed  bool
	folder  *store.Folder
	batches *fold.Batches
}

// A Shard has its place in an index. Its contents may be touched only within Read.
type Shard struct {
	*shard.Shard
	File  *store.Shard // nil for an index in memory
	First int64        // the number of its first document
	path  string
}

// Open maps all of the index in a folder.
func Open(dir string) (*Index, error) { return OpenPart(dir, 0, 1) }

// OpenPart maps one of some stretches of the shards, counted from 0.
func OpenPart(dir string, part, parts int) (*Index, error) {
	folder, err := store.OpenPart(dir, part, parts)
	if err != nil {
		return nil, err
	}
	settings, err := parseSettings(folder.Settings)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", dir, err), folder.Close())
	}
	x := newIndex(folder, settings)
	for _, file := range folder.Shards {
		if err := x.addShard(Shard{File: file, path: file.Path}, file.Sections); err != nil {
			return nil, errors.Join(err, folder.Close())
		}
	}
	return x, nil
}

// InMemory returns an index of shards that were built but not written.
func InMemory(built []section.Set, settings Settings) (*Index, error) {
	x := newIndex(new(store.Folder), settings)
	for _, sections := range built {
		if err := x.addShard(Shard{path: "memory"}, sections); err != nil {
			return nil, err
		}
		x.Size += int64(sections.Size())
	}
	return x, nil
}

func newIndex(folder *store.Folder, s Settings) *Index {
	return &Index{Settings: s, Size: folder.Size, folder: folder, batches: fold.NewBatches(s.Fold)}
}

func (x *Index) addShard(s Shard, sections section.Set) error {
	return store.Guard(s.path, func() (err error) {
		s.Shard, err = shard.Open(sections, x.Fold.Strands())
		if err == nil && (s.CountOnly != x.CountOnly || s.Text.Parts%s.Strands != 0) {
			err = errors.New("it contradicts the manifest's settings")
		}
		if err != nil {
			return store.Damaged(s.path, err)
		}
		s.First = x.Documents
		x.Shards = append(x.Shards, s)
		x.Documents += int64(s.Text.Documents)
		x.TextBytes += int64(s.TextBytes())
		return nil
	})
}

// Close waits for the queries under way and releases the index. It may be called more than once.
func (x *Index) Close() error {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.closed = true
	return x.folder.Close()
}

// Read runs code that reads shard i. It holds off Close meanwhile, and turns damage into an error.
func (x *Index) Read(i int, do func(s *Shard) error) error {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if x.closed {
		return ErrClosed
	}
	s := &x.Shards[i]
	return store.Guard(s.path, func() error { return do(s) })
}

// NeedFull refuses what a count-only index cannot answer.
func (x *Index) NeedFull() error {
	if x.CountOnly {
		return ErrCountOnly
	}
	return nil
}

// Verify reads every byte against its checksum, and reports the share of each shard that is read.
func (x *Index) Verify(ctx context.Context, report func(shard int, fraction float64)) error {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if x.closed {
		return ErrClosed
	}
	for i, file := range x.folder.Shards {
		err := store.Guard(file.Path, func() error {
			return file.Verify(ctx, func(fraction float64) { report(i, fraction) })
		})
		if err != nil {
			return err
		}
	}
	return nil
}
