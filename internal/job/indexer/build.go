// Package indexer writes and changes an index of files or of a repository, which then remembers its input.
package indexer

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Build writes an index of a corpus to a folder. It has the folding, the strands and the labels that either the
// corpus or the options ask for.
func Build(j *job.Job, given *source.Corpus, dir string, options docfreq.Options) error {
	start := time.Now()
	j.HoldNothingBack()
	if dir == "" {
		return option.Errorf("name the folder for the index with {output}")
	}
	c, err := withOptions(given, options)
	if err != nil {
		return err
	}
	if c.GitHistory {
		return buildHistory(j, c, dir, options)
	}
	s, err := list(j, c, dir, c.Labels, options.Memory)
	if err != nil {
		return err
	}
	options.Labels, options.Source = c.Labels, ""
	if !options.CountOnly {
		options.Source = source.Recipe{c.Ingredient(s.Files())}.Encode(dir)
	}
	// Reading finds out more about the input.
	describe := func() string { return source.Describe(c.Ingredient(s.Files()), dir, options.CountOnly) }
	index, err := s.BuildIndex(dir, options, describe)
	if err != nil {
		return err
	}
	info := index.Info()
	j.Say(job.Summary, "indexed %s (%s) from %s into %s (%s) in %.1f s",
		words.Plural(info.Documents, "document"), words.Bytes(info.TextBytes), words.Plural(s.Files().Files, "file"),
		dir,
		words.Bytes(info.IndexBytes), time.Since(start).Seconds())
	return index.Close()
}

// withOptions returns a corpus that asks for all that some options do, so that the index remembers it.
func withOptions(c *source.Corpus, options docfreq.Options) (*source.Corpus, error) {
	if c.IsIndex() {
		return c, nil
	}
	if options.Labels != nil && c.Labels != nil && !slices.Equal(options.Labels, c.Labels) {
		return nil, fmt.Errorf("the input has the labels %q, and the options %q; give them once", c.Labels,
			options.Labels)
	}
	in := c.Input
	in.BothStrands = in.BothStrands || options.BothStrands
	if in.Labels == nil {
		in.Labels = options.Labels
	}
	for _, name := range fold.Settings(options.Fold).Names() {
		if !slices.Contains(in.Fold, name) {
			in.Fold = append(slices.Clip(in.Fold), name)
		}
	}
	return &source.Corpus{Input: in, Dir: c.Dir}, nil
}

// CheckApart refuses an index in a folder that would take the place of its own input.
func CheckApart(c *source.Corpus, dir string) error {
	for _, path := range append(slices.Clone(c.Paths), c.FileList, c.LabelFile) {
		isFile := path != "" && path != input.Stdin
		if isFile && safefile.Within(walk.Base(c.Dir).Resolve(path), dir) != "" && store.IsIndex(dir) {
			return fmt.Errorf("%s: the index %s would take the place of this input; choose another name for it", path,
				dir)
		}
	}
	return nil
}

// No document over this share of a cap on memory can be indexed, so it need not be read to the end.
const documentShare = 16

// list lists the files for the index in a folder, which stores some labels.
func list(j *job.Job, c *source.Corpus, dir string, labels []string, memory int64) (*source.Source, error) {
	if err := CheckApart(c, dir); err != nil {
		return nil, err
	}
	switch {
	case c.IsIndex():
		return nil, fmt.Errorf("%s is an index, not files; docfreq merge joins indexes", c)
	case c.LabelFile != "" && len(c.Where)+len(labels) == 0:
		return nil, option.Errorf("nothing uses {labels}; name the columns to store with {label}, or choose by {where}")
	}
	s, err := source.List(j, c, labels, func(options *input.Options) {
		options.Output = dir
		if memory > 0 && memory/documentShare < cmp.Or(options.MaxDocument, input.DefaultMaxDocument) {
			options.MaxDocument = max(1, memory/documentShare)
			options.RaiseLimit = option.Text(fmt.Sprintf("raise {memory} to over %d times the document's size",
				documentShare+1))
		}
	})
	if err == nil {
		s.Files().MayWait = memory == 0
	}
	return s, err
}

// State says what the index in a folder holds.
func State(dir string, info docfreq.Info) string {
	return fmt.Sprintf("%s holds %s (%s) in %s (%s)", dir, words.Plural(info.Documents, "document"),
		words.Bytes(info.TextBytes), words.Plural(len(info.Shards), "shard"), words.Bytes(info.IndexBytes))
}

// WarnOfCap returns a warning if a cap on a writer's memory leaves no room beside the program itself.
func WarnOfCap(memory int64) (_ option.Text, applies bool) {
	const least = 48 << 20
	return "the program itself takes about half of 48 MiB, so it may go over this {memory}", memory > 0 &&
		memory < least
}
