package docfreq

import (
	"context"
	"fmt"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/build"
)

// An Index answers queries. It is safe for concurrent use.
type Index struct {
	inner *index.Index
	info  Info
}

func init() {
	build.Behind = func(public any) *build.Builder { return public.(*Builder).inner }
	index.Behind = func(public any) *index.Index { return public.(*Index).inner }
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
	return newIndex(index.OpenPart(dir, part-1, parts))
}

func newIndex(inner *index.Index, err error) (*Index, error) {
	if err != nil {
		return nil, err
	}
	return &Index{inner, infoOf(inner)}, nil
}

// Close waits for the calls under way and releases the index. An iterator that has begun runs to its
// end all the same. Close may be called more than once.
func (x *Index) Close() error { return x.inner.Close() }

// Verify reads every byte of the index against its checksum. An [ErrDamaged] names the first
// file that fails. Progress may be nil.
func (x *Index) Verify(ctx context.Context, progress func(Progress)) error {
	if err := x.inner.Enter(); err != nil {
		return err
	}
	defer x.inner.Leave()
	return x.inner.Verify(ctx, func(shard int, fraction float64) {
		if progress != nil {
			callBack(progress, Progress{shard, "verify", fraction})
		}
	})
}

// Attachment returns a copy of the bytes from [Builder.Attach], or nil.
func (x *Index) Attachment() ([]byte, error) {
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	return x.inner.Attachment()
}
