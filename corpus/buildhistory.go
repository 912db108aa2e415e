package corpus

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/words"
)

const pathLabel = "path"

// openRepository lists the commits and the changes of the corpus, which must be one repository.
func (j *job) openRepository(known *history.Table) (*history.Reader, error) {
	if len(j.in.Paths) != 1 || j.in.Parts > 0 || j.index != nil {
		return nil, errors.New("--git-history reads one repository, on one machine")
	}
	allowed := []string{
		"--git-history", "--all-refs", "--include", "--exclude", "--fold", "--max-document", "--skip-bad",
		"--no-binary",
	}
	for _, flag := range j.in.Flags() {
		if name, _, _ := strings.Cut(flag, " "); !slices.Contains(allowed, name) {
			return nil, fmt.Errorf("--git-history takes each version as it is, so %s has no effect; leave it out", name)
		}
	}
	j.progress("list the changes", 0)
	defer j.endStage()
	return history.Open(j.ctx, walk.Base(j.dir).Resolve(j.in.Paths[0]), history.Options{
		AllRefs: j.in.AllRefs, Include: j.in.Include, Exclude: j.in.Exclude, SkipBad: j.in.SkipBad,
		MaxDocument: cmp.Or(j.in.MaxDocument, input.DefaultMaxDocument),
	}, known)
}

// readVersions takes a repository's versions into the builder, and gives that the table of changes.
func (x *indexing) readVersions(r *history.Reader, onlyNew, countOnly bool) error {
	defer x.notes.Absorb(&r.Summary)
	err := r.Read(onlyNew, func(name, path string, text []byte, done float64) error {
		if r.Documents%64 == 1 {
			x.progress("read "+words.Bytes(r.TextBytes), done)
		}
		if countOnly {
			return x.builder.Add(x.ctx, name, text)
		}
		return x.builder.AddLabeled(x.ctx, name, []string{path}, docfreq.Part{Text: text})
	})
	if !countOnly {
		x.builder.Attach(r.Encode())
	}
	return err
}

func (j *job) buildHistory(dir string, options docfreq.Options) error {
	start := time.Now()
	folds, err := fold.Parse(j.in.Fold, fold.Folds)
	if err != nil {
		return err
	}
	r, err := j.openRepository(new(history.Table))
	if err != nil {
		return err
	}
	x := &indexing{job: j, watch: options.Progress}
	options.Progress, options.Fold, options.Labels, options.Source = x.showShard, docfreq.Fold(folds), nil, ""
	if !options.CountOnly {
		options.Labels, options.Source = []string{pathLabel}, recipe{j.ingredient(nil)}.encode(dir)
	}
	if x.builder, err = docfreq.Create(dir, options); err != nil {
		return err
	}
	err = x.readVersions(r, false, options.CountOnly)
	read := j.ingredient(nil)
	read.Account = r.Account()
	x.builder.SetSource(sourceOf(read, dir, options.CountOnly))
	index, err := x.commit(err)
	if err != nil {
		return err
	}
	j.notify(Summary, "indexed %s (%s) from %s into %s (%s) in %.1f s", words.Plural(r.Documents, "version"),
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
	r, err := from.openRepository(known)
	if err != nil {
		return err
	}
	onlyNew := int64(len(known.Versions)) == e.info.Documents && !hasManySmallShards(e.info) && r.Extends()
	if !onlyNew {
		if err := e.builder.Close(); err != nil {
			return err
		}
		if e.builder, err = docfreq.Update(e.ctx, e.target, options); err != nil {
			return err
		}
		defer e.builder.Close()
	}
	err = e.readVersions(r, onlyNew, false)
	read := from.ingredient(nil)
	read.Account = r.Account()
	if len(known.Commits) > 0 {
		read.Account = history.Lasting(accountOf(e.info.Source), onlyNew).Join(read.Account)
	}
	e.builder.SetSource(sourceOf(read, e.target, false))
	index, err := e.commit(err)
	if err != nil {
		return err
	}
	changes := docfreq.Changes{Added: int64(r.Documents)}
	if !onlyNew {
		changes = e.builder.Changes()
	}
	e.warnOfDropped(changes.Dropped)
	e.notify(Summary, "read %s; added %s, dropped %d: %s", words.Plural(r.NewCommits, "new commit"),
		words.Plural(changes.Added, "version"), changes.Dropped, facts.State(e.target, index.Info()))
	return index.Close()
}

// holdsHistory is false for an index that does not open, and leaves it to the update to say why.
func holdsHistory(dir string) bool {
	index, err := docfreq.Open(dir)
	if err != nil {
		return false
	}
	defer index.Close()
	return parseRecipe(index.Info().Source).isHistory()
}

func (e *extension) repositoryToUpdate() (*job, error) {
	jobs, err := e.inputsToUpdate()
	switch {
	case err != nil:
		return nil, err
	case !slices.Equal(e.info.Labels, []string{pathLabel}):
		return nil, fmt.Errorf("%s was not built with --git-history; build it again with that and --force", e.target)
	case len(jobs) != 1:
		return nil, fmt.Errorf("%s is merged from several inputs; update those, and merge them again", e.target)
	case !jobs[0].in.GitHistory:
		return nil, fmt.Errorf("%s holds a repository's history; add --git-history, or leave out the input", e.target)
	}
	folds, err := fold.Parse(jobs[0].in.Fold, fold.Folds)
	return jobs[0], cmp.Or(err, e.refuseExtra(folds))
}

// knownHistory returns the index's table, or an empty one if that was made of other paths than a job asks for.
func (e *extension) knownHistory(from *job) (*history.Table, error) {
	was, now := parseRecipe(e.info.Source), from.in
	if len(was) != 1 {
		return new(history.Table), nil
	}
	before := was[0].Input
	before.AllRefs, before.Fold = now.AllRefs, now.Fold
	if !slices.Equal(before.Flags(), now.Flags()) {
		return new(history.Table), nil
	}
	old, err := docfreq.Open(e.target)
	if err != nil {
		return nil, err
	}
	defer old.Close()
	table, err := tableOf(old)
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
