package corpus

import (
	"context"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/indexer"
)

// Build writes an index of the files to a folder. It has the folding, the strands and the labels that either [Input]
// or the options ask for. The index remembers its input for [Corpus.Update], unless it is count-only.
func (c *Corpus) Build(ctx context.Context, dir string, options docfreq.Options) error {
	return c.runFor(ctx, dir, func(j *job.Job) error { return indexer.Build(j, c.corpus, dir, options) })
}

// AddTo appends the files to the index in a folder, with that index's folding, strands and labels.
func (c *Corpus) AddTo(ctx context.Context, dir string, options docfreq.EditOptions) error {
	return c.runFor(ctx, dir, func(j *job.Job) error { return indexer.Add(j, c.corpus, dir, options) })
}

// Update makes the index in a folder equal to a new build of the files, and builds only what has changed. A corpus
// without paths stands for what the index was built from, read in the same way, from any working folder.
func (c *Corpus) Update(ctx context.Context, dir string, options docfreq.EditOptions) error {
	return c.runFor(ctx, dir, func(j *job.Job) error { return indexer.Update(j, c.corpus, dir, options) })
}

// Merge is that of the root package, but the new index remembers what all its sources were built from.
func Merge(ctx context.Context, dir string, sources []string, options docfreq.MergeOptions) error {
	return job.Advise(dir, indexer.Merge(ctx, dir, sources, options))
}
