package docfreq

import (
	"context"

	"github.com/docfreq/docfreq/internal/index/build"
)

// EditOptions say how to change an index. Its other options stay those that it was built with.
// The fields are as in [Options].
type EditOptions struct {
	Memory, ShardBytes int64 `unit:"bytes"`
	Resume             bool  // only for Append
	Progress           func(Progress)
}

// MergeOptions say how to join indexes.
type MergeOptions struct {
	// Replace lets the new index take the place of an old one, which may be among the sources.
	Replace bool
	// Renumber names every document by its number from 1, for sources that each named theirs so.
	Renumber bool
	// Source is as in [Options].
	Source string
}

func (o EditOptions) internal() build.Options {
	return build.Options{Memory: o.Memory, ShardBytes: o.ShardBytes, Resume: o.Resume, Progress: reportTo(o.Progress)}
}

// Append starts adding documents to the index in the folder dir, as new shards. Nothing shows
// there until Commit, and until then other writers get [ErrLocked]. The caller must Close the builder.
func Append(dir string, options EditOptions) (*Builder, error) {
	return newBuilder(build.Append(dir, options.internal()))
}

// Update starts making the index in the folder dir equal to a new one of the documents that the builder is
// given. It builds only those that are new or changed, and now and then joins small shards. The old text of
// a changed or dropped document may stay on disk, hidden, until [Compact] or [Remove]. The caller must
// Close the builder.
func Update(ctx context.Context, dir string, options EditOptions) (*Builder, error) {
	return newBuilder(build.Update(ctx, dir, options.internal()))
}

// Changes counts what an update has found.
type Changes struct{ Added, Replaced, Dropped, Kept int64 }

// Changes returns what the builder of an [Update] has found so far.
func (b *Builder) Changes() Changes { return Changes(b.inner.Changes()) }

// Remove takes every document that has one of the names out of the index in the folder dir, and
// returns how many there were. It builds their shards again from the index itself, so their text
// is gone from disk. If a name is unknown, nothing is removed.
func Remove(ctx context.Context, dir string, names []string, options EditOptions) (int64, error) {
	return build.Remove(ctx, dir, names, options.internal())
}

// Compact builds the index in the folder dir again, from itself, in as few shards as the options allow, and
// brings it to the newest format.
func Compact(ctx context.Context, dir string, options EditOptions) error {
	return build.Compact(ctx, dir, options.internal())
}

// Merge makes an index in the folder dir of the documents of others, in their order. It sorts
// nothing, and where the file system has hard links it copies nothing. The sources must fold
// alike, and be all full or all count-only.
func Merge(ctx context.Context, dir string, sources []string, options MergeOptions) (err error) {
	return build.Merge(ctx, dir, sources, build.MergeOptions(options))
}
