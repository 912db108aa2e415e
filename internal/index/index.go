// Package index opens the shards of an index together, numbers their documents, and counts
// literal patterns over all of them. The packages below it make one shard, and package build
// writes an index.
package index

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// An Index is safe for concurrent use. Its exported fields never change.
type Index struct {
	Settings
	Shards    []Shard
	Order     []Stretch // of the visible documents
	Documents int64
	TextBytes int64 // on one strand
	Size      int64 // of all its files

	lifetime
	firsts  []int64 // the number of each stretch's first document
	folder  *store.Folder
	batches *fold.Batches
	letters atomic.Pointer[fold.Letters]
}

// A Shard has its place in an index. Its contents may be touched only within Read.
type Shard struct {
	*shard.Shard
	File    *store.Shard // nil for an index in memory
	Shadow  *Shard       // its hidden documents, if it has any
	Visible int          // documents

	stretches []numbered
}

// Open maps all of the index in a folder.
func Open(dir string) (*Index, error) { return OpenPart(dir, 0, 1) }

// OpenPart maps one of some stretches of the shards, counted from 0.
func OpenPart(dir string, part, parts int) (*Index, error) {
	folder, err := store.OpenPart(dir, part, parts)
	if err == nil && parts > 1 && slices.Contains(folder.Settings, updatedWord) { // Its files depend on each other.
		_ = folder.Close() // Unmapping fails only for what is not mapped.
		folder, err = store.Open(dir)
	}
	if err != nil {
		return nil, err
	}
	settings, err := parseSettings(folder.Settings)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", dir, err), folder.Close())
	}
	x := newIndex(folder, settings)
	if settings.Updated && len(folder.Shards) > 0 {
		err = x.openUpdated(part, parts)
	} else {
		err = x.openPlain()
	}
	if err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	return x, nil
}

func (x *Index) openPlain() error {
	for _, file := range x.folder.Shards {
		s, err := OpenShard(file, file.Sections, x.Settings)
		if err != nil {
			return err
		}
		x.Shards = append(x.Shards, s)
	}
	return x.arrange(x.plainOrder())
}

func (x *Index) plainOrder() (order []Stretch) {
	for i, s := range x.Shards {
		order = append(order, Stretch{i, 0, s.Text.Documents})
	}
	return order
}

func (x *Index) openUpdated(part, parts int) error {
	files := x.folder.Shards
	last := files[len(files)-1]
	// The layout is small, and a fault in it would misname documents, so it is checked in full.
	if err := last.Guard(func() error { return last.Verify(context.Background(), func(float64) {}) }); err != nil {
		return err
	}
	layout, err := readLayout(last.Sections, len(files))
	if err != nil {
		return store.Damaged(last.Path, err)
	}
	count := len(files) - 1 - len(layout.Shadowed)
	lo, hi := count*part/parts, count*(part+1)/parts
	for i := lo; i < hi; i++ {
		s, err := OpenShard(files[i], files[i].Sections, x.Settings)
		if k := slices.Index(layout.Shadowed, i); k >= 0 && err == nil {
			s.Shadow = new(Shard)
			*s.Shadow, err = OpenShard(files[count+k], files[count+k].Sections, x.ForShadows())
		}
		if err != nil {
			return err
		}
		x.Shards = append(x.Shards, s)
	}
	var order []Stretch
	for _, stretch := range layout.Order {
		if lo <= stretch.Shard && stretch.Shard < hi {
			order = append(order, Stretch{stretch.Shard - lo, stretch.First, stretch.End})
		}
	}
	if err := x.arrange(order); err != nil {
		return store.Damaged(last.Path, err)
	}
	return nil
}

// ForShadows returns the settings that a shadow is built with.
func (s Settings) ForShadows() Settings {
	return Settings{Fold: s.Fold, Options: shard.Options{CountOnly: true}}
}

// InMemory returns an index of shards that were built but not written.
func InMemory(built []section.Set, settings Settings) (*Index, error) {
	x := newIndex(new(store.Folder), settings)
	for _, sections := range built {
		s, err := OpenShard(nil, sections, settings)
		if err != nil {
			return nil, err
		}
		x.Shards = append(x.Shards, s)
		x.Size += int64(sections.Size())
	}
	return x, x.arrange(x.plainOrder())
}

func newIndex(folder *store.Folder, s Settings) *Index {
	x := &Index{Settings: s, Size: folder.Size, folder: folder, batches: fold.NewBatches(s.Fold)}
	x.changed.L, x.release = &x.mu, folder.Close
	return x
}

// OpenShard opens the sections of a file, which is nil for a shard in memory.
func OpenShard(file *store.Shard, sections section.Set, settings Settings) (s Shard, err error) {
	s.File = file
	err = file.Guard(func() (err error) {
		s.Shard, err = shard.Open(sections, settings.Fold.Strands())
		if err == nil && (s.CountOnly != settings.CountOnly || s.Text.Parts%s.Strands != 0) {
			err = errors.New("it contradicts the manifest's settings")
		}
		if err != nil {
			return store.Damaged(file.Name(), err)
		}
		return nil
	})
	return s, err
}

// Read runs code that reads shard i, and turns damage into an error. Where another goroutine may
// Close the index, the caller must be within Enter or Iterate.
func (x *Index) Read(i int, do func(s *Shard) error) error {
	s := &x.Shards[i]
	return s.File.Guard(func() error { return do(s) })
}

// Letters returns the counts of the letters in the first shard of an index of sequences, and
// otherwise zeros.
func (x *Index) Letters() (letters *fold.Letters, err error) {
	if known := x.letters.Load(); known != nil {
		return known, nil
	}
	letters = new(fold.Letters)
	if x.Fold&fold.Sequences != 0 && len(x.Shards) > 0 {
		err = x.Read(0, func(s *Shard) error {
			letters = s.Letters()
			return nil
		})
	}
	if err == nil {
		x.letters.Store(letters)
	}
	return letters, err
}

// HoldsNucleotides reports whether T and U are one letter in this index.
func (x *Index) HoldsNucleotides() (bool, error) {
	if x.Fold&fold.Sequences == 0 {
		return false, nil
	}
	letters, err := x.Letters()
	return letters.AreNucleotides(x.Fold), err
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
	for i, file := range x.folder.Shards {
		err := file.Guard(func() error {
			return file.Verify(ctx, func(fraction float64) { report(i, fraction) })
		})
		if err != nil {
			return err
		}
	}
	_, err := x.Attachment()
	return err
}

// Format returns the version of the index's format.
func (x *Index) Format() int {
	if x.folder == nil {
		return store.Version
	}
	return cmp.Or(x.folder.Version, store.Version)
}
