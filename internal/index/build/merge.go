package build

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/store"
)

// MergeOptions say how to join indexes. The root package documents them.
type MergeOptions struct {
	Replace, Renumber bool
	Source            string
}

// Merge makes an index of the shards of others, in their order.
func Merge(ctx context.Context, dir string, sources []string, options MergeOptions) (err error) {
	if len(sources) == 0 {
		return errors.New("there is no index to merge")
	}
	writer, err := store.Create(dir, options.Replace)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, writer.Close()) }()
	var indexes []*index.Index
	for _, source := range sources {
		x, err := index.Open(source)
		if err != nil {
			return err
		}
		defer x.Close()
		indexes = append(indexes, x)
	}
	shared, err := sharedSettings(sources, indexes)
	if err != nil {
		return err
	}
	if err := writer.Begin(); err != nil {
		return err
	}
	var layout index.Layout
	var shadows []*store.Shard
	before, shards := int64(0), 0
	shared.Updated, shared.Source = false, options.Source
	for _, x := range indexes {
		for _, stretch := range x.Order {
			layout.Add(index.Stretch{Shard: shards + stretch.Shard, First: stretch.First, End: stretch.End})
		}
		for i, s := range x.Shards {
			if err := x.Read(i, func(s *index.Shard) error {
				return adopt(ctx, writer, s, before, options)
			}); err != nil {
				return err
			}
			if s.Shadow != nil {
				shadows, layout.Shadowed = append(shadows, s.Shadow.File), append(layout.Shadowed, shards+i)
			}
		}
		writer.Version = mergedFormat(writer.Version, x.Format())
		before, shards = before+x.Documents, shards+len(x.Shards)
		shared.Updated = shared.Updated || x.Updated
		shared.Unified = shared.Unified || x.Unified
	}
	for _, shadow := range shadows {
		if err := writer.Adopt(shadow); err != nil {
			return err
		}
	}
	if shared.Updated {
		if err := writer.Add(layout.Sections()); err != nil {
			return err
		}
	}
	return writer.Commit(shared.Words()...)
}

func adopt(ctx context.Context, writer *store.Writer, s *index.Shard, before int64, options MergeOptions) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if !options.Renumber || s.CountOnly {
		return writer.Adopt(s.File)
	}
	defer s.File.Evict()
	if err := s.File.Verify(ctx, func(float64) {}); err != nil {
		return err
	}
	return writer.Add(s.Renamed(func(document int) string {
		return strconv.FormatInt(before+s.Number(document)+1, 10)
	}))
}

// sharedSettings returns those of the first source that has documents, if the others agree.
func sharedSettings(paths []string, indexes []*index.Index) (index.Settings, error) {
	first := max(0, slices.IndexFunc(indexes, func(x *index.Index) bool { return x.Documents > 0 }))
	shared := indexes[first].Settings
	for i, x := range indexes {
		own := x.Settings
		if x.Documents == 0 { // An empty index had no document to tell it whether it is of sequences.
			own.Fold = own.Fold&^fold.Sequences | shared.Fold&fold.Sequences
		}
		if err := lacking(shared, own, paths[first], paths[i]); err != nil {
			return shared, err
		}
		if err := lacking(own, shared, paths[i], paths[first]); err != nil {
			return shared, err
		}
	}
	return shared, nil
}

// lacking reports a binding setting that one index has and another has not.
func lacking(one, other index.Settings, onePath, otherPath string) error {
	for _, word := range one.Binding() {
		if slices.Contains(other.Binding(), word) {
			continue
		}
		if word == fold.NFKC.Names()[0] && other.Fold&fold.Words != 0 {
			return fmt.Errorf("%s folds words by older rules than %s; build it again to merge them", otherPath, onePath)
		}
		if _, err := fold.Parse([]string{word}, fold.Folds); err == nil {
			word = "fold " + word
		}
		return fmt.Errorf("%s has the setting %q and %s has not; build them alike to merge them",
			onePath, word, otherPath)
	}
	return nil
}

// mergedFormat returns the format of an index with the shards of two others, of which the first may be 0 for none.
// Format 2 promises stored text in every shard. Format 3 promises nothing, and its shards must not meet an older
// reader.
func mergedFormat(a, b int) int {
	if a == 0 || max(a, b) >= 3 {
		return max(a, b)
	}
	return min(a, b)
}
