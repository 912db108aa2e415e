package indexer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

const pathLabel = "path"

// openRepository lists the commits and the changes of the corpus, which must be one repository.
func openRepository(j *job.Job, c *source.Corpus, known *history.Table) (*history.Reader, error) {
	if len(c.Paths) != 1 || c.Parts > 0 || c.IsIndex() {
		return nil, option.Errorf("{git-history} reads one repository, on one machine")
	}
	given, found := c.FirstBeside("git-history", "all-refs", "include", "exclude", "fold", "max-document", "skip-bad",
		"no-binary")
	if found {
		return nil, option.Errorf("{git-history} takes each version as it is, so %s has no effect; leave it out",
			option.Setting{Name: given.Name})
	}
	j.Advance("list the changes", 0)
	defer j.EndStage()
	return history.Open(j.Ctx, walk.Base(c.Dir).Resolve(c.Paths[0]), history.Options{
		AllRefs: c.AllRefs, Include: c.Include, Exclude: c.Exclude, SkipBad: c.SkipBad,
		MaxDocument: cmp.Or(c.MaxDocument, input.DefaultMaxDocument),
	}, known)
}

// readVersions takes a repository's versions into a builder, and gives that the table of changes.
func readVersions(to *source.Feed, r *history.Reader, onlyNew, countOnly bool) error {
	defer to.Notes.Absorb(&r.Summary)
	err := r.Read(onlyNew, func(name, path string, text []byte, done float64) error {
		if r.Documents%64 == 1 {
			to.Advance("read "+words.Bytes(r.TextBytes), done)
		}
		if countOnly {
			return to.Builder.Add(to.Ctx, name, text)
		}
		return to.Builder.AddLabeled(to.Ctx, name, []string{path}, docfreq.Part{Text: text})
	})
	if !countOnly {
		to.Builder.Attach(r.Encode())
	}
	return err
}

func buildHistory(j *job.Job, c *source.Corpus, dir string, options docfreq.Options) error {
	start := time.Now()
	folds, err := fold.Parse(c.Fold, fold.Folds)
	if err != nil {
		return err
	}
	r, err := openRepository(j, c, new(history.Table))
	if err != nil {
		return err
	}
	feed := source.NewFeed(j, options.Progress)
	options.Progress, options.Fold, options.Labels, options.Source = feed.ShowShard, docfreq.Fold(folds), nil, ""
	if !options.CountOnly {
		options.Labels, options.Source = []string{pathLabel}, source.Recipe{c.Ingredient(nil)}.Encode(dir)
	}
	if feed.Builder, err = docfreq.Create(dir, options); err != nil {
		return err
	}
	err = readVersions(feed, r, false, options.CountOnly)
	read := c.Ingredient(nil)
	read.Account = r.Account()
	feed.Builder.SetSource(source.Describe(read, dir, options.CountOnly))
	index, err := feed.Commit(err)
	if err != nil {
		return err
	}
	j.Say(job.Summary, "indexed %s (%s) from %s into %s (%s) in %.1f s", words.Plural(r.Documents, "version"),
		words.Bytes(r.TextBytes), words.Plural(len(r.Commits), "commit"), dir, words.Bytes(index.Info().IndexBytes),
		time.Since(start).Seconds())
	return index.Close()
}

// updateHistory appends the new versions where history has only grown. After a rebase, or when many small shards
// have gathered, it passes all versions to the general update, which builds only those that the index lacks.
func (e *extension) updateHistory(options docfreq.EditOptions) error {
	builder, err := docfreq.Append(e.target, options)
	if err != nil {
		return err
	}
	defer builder.Close()
	if err := e.begin(builder); err != nil {
		return err
	}
	from, err := e.repositoryToUpdate()
	if err != nil {
		return err
	}
	known, err := e.knownHistory(from)
	if err != nil {
		return err
	}
	r, err := openRepository(e.Job, from, known)
	if err != nil {
		return err
	}
	onlyNew := int64(len(known.Versions)) == e.info.Documents && !hasManySmallShards(e.info) && r.Extends()
	if !onlyNew {
		if err := e.Builder.Close(); err != nil {
			return err
		}
		if e.Builder, err = docfreq.Update(e.Ctx, e.target, options); err != nil {
			return err
		}
		defer e.Builder.Close()
	}
	err = readVersions(e.Feed, r, onlyNew, false)
	read := from.Ingredient(nil)
	read.Account = r.Account()
	if len(known.Commits) > 0 {
		read.Account = history.Lasting(source.AccountOf(e.info.Source), onlyNew).Join(read.Account)
	}
	e.Builder.SetSource(source.Describe(read, e.target, false))
	index, err := e.Commit(err)
	if err != nil {
		return err
	}
	changes := docfreq.Changes{Added: int64(r.Documents)}
	if !onlyNew {
		changes = e.Builder.Changes()
	}
	e.warnOfDropped(changes.Dropped)
	e.Say(job.Summary, "read %s; added %s, dropped %d: %s", words.Plural(r.NewCommits, "new commit"),
		words.Plural(changes.Added, "version"), changes.Dropped, State(e.target, index.Info()))
	return index.Close()
}

// holdsHistory is false for an index that does not open, and leaves it to the update to say why.
func holdsHistory(dir string) bool {
	index, err := docfreq.Open(dir)
	if err != nil {
		return false
	}
	defer index.Close()
	return source.ParseRecipe(index.Info().Source).IsHistory()
}

func (e *extension) repositoryToUpdate() (*source.Corpus, error) {
	inputs, err := e.inputsToUpdate()
	switch {
	case err != nil:
		return nil, err
	case !slices.Equal(e.info.Labels, []string{pathLabel}):
		return nil, option.Errorf("%s was not built with {git-history}; build it again with that and {force}", e.target)
	case len(inputs) != 1:
		return nil, fmt.Errorf("%s is merged from several inputs; update those, and merge them again", e.target)
	case !inputs[0].GitHistory:
		return nil, option.Errorf("%s holds a repository's history; add {git-history}, or leave out the input",
			e.target)
	}
	folds, err := fold.Parse(inputs[0].Fold, fold.Folds)
	return inputs[0], cmp.Or(err, e.refuseExtra(folds))
}

// knownHistory returns the index's table, or an empty one if that was made of other paths than an input asks for.
func (e *extension) knownHistory(from *source.Corpus) (*history.Table, error) {
	was, now := source.ParseRecipe(e.info.Source), from.Input
	if len(was) != 1 {
		return new(history.Table), nil
	}
	before := was[0].Input
	before.AllRefs, before.Fold = now.AllRefs, now.Fold
	if !slices.Equal(before.Given(), now.Given()) {
		return new(history.Table), nil
	}
	old, err := docfreq.Open(e.target)
	if err != nil {
		return nil, err
	}
	defer old.Close()
	table, err := source.HistoryOf(old)
	if errors.Is(err, history.ErrNoTable) {
		return new(history.Table), nil
	}
	return table, err
}

func hasManySmallShards(info docfreq.Info) bool {
	const many, smallShare = 8, 16
	var largest int64
	for _, shard := range info.Shards {
		largest = max(largest, shard.TextBytes)
	}
	small := 0
	for _, shard := range info.Shards {
		if shard.TextBytes < max(largest/smallShare, 1<<20) {
			small++
		}
	}
	return small >= many
}
