package docfreq

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/store"
)

// MergeOptions say how to join indexes.
type MergeOptions struct {
	// Replace lets the new index take the place of an old one, which may be among the sources.
	Replace bool
	// Renumber names every document by its number from 1, for sources that each named theirs so.
	Renumber bool
}

// Merge makes an index in the folder dir of the documents of others, in their order. It sorts
// nothing, and where the file system has hard links it copies nothing. The sources must fold
// alike, and be all full or all count-only.
func Merge(ctx context.Context, dir string, sources []string, options MergeOptions) (err error) {
	if len(sources) == 0 {
		return errors.New("there is no index to merge")
	}
	writer, err := store.Create(dir, options.Replace)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, writer.Close()) }()
	var indexes []*Index
	defer func() {
		for _, x := range indexes {
			x.Close()
		}
	}()
	for _, source := range sources {
		x, err := Open(source)
		if err != nil {
			return err
		}
		indexes = append(indexes, x)
	}
	shared, err := sharedSettings(sources, indexes)
	if err == nil {
		err = writer.Begin()
	}
	before := int64(0)
	for _, x := range indexes {
		for i := 0; err == nil && i < len(x.shards); i++ {
			err = x.read(i, func(s *shard.Shard) error {
				return adopt(ctx, writer, x.folder.Shards[i], s, before, options.Renumber && !s.CountOnly)
			})
			before += x.info.Shards[i].Documents
		}
	}
	if err != nil {
		return err
	}
	return writer.Commit(shared.words()...)
}

func adopt(ctx context.Context, writer *store.Writer, file *store.Shard, s *shard.Shard, before int64, renumber bool) error {
	if !renumber {
		if err := ctx.Err(); err != nil {
			return err
		}
		return writer.Adopt(file)
	}
	defer file.Evict()
	if err := file.Verify(ctx, func(float64) {}); err != nil {
		return err
	}
	return writer.Add(s.Renamed(func(document int) string { return strconv.FormatInt(before+int64(document)+1, 10) }))
}

// sharedSettings returns those of the first source that has documents, if the others agree.
func sharedSettings(paths []string, indexes []*Index) (settings, error) {
	first := max(0, slices.IndexFunc(indexes, func(x *Index) bool { return x.info.Documents > 0 }))
	shared := indexes[first].settings
	for i, x := range indexes {
		own := x.settings
		if x.info.Documents == 0 { // Nothing told it whether it is of sequences.
			own.fold = own.fold&^fold.Sequences | shared.fold&fold.Sequences
		}
		for _, word := range slices.Concat(shared.binding(), own.binding()) {
			with, without := paths[first], paths[i]
			if !slices.Contains(shared.binding(), word) {
				with, without = without, with
			} else if slices.Contains(own.binding(), word) {
				continue
			}
			if _, err := fold.Parse([]string{word}, fold.Folds); err == nil {
				word = "fold " + word
			}
			return shared, fmt.Errorf("%s has the setting %q and %s has not; build them alike to merge them", with, word, without)
		}
	}
	return shared, nil
}
