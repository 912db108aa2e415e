package corpus

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// AddTo appends the files to the index in a folder, with that index's folding, strands and labels.
func (c *Corpus) AddTo(ctx context.Context, dir string, options docfreq.EditOptions) error {
	e := newExtension(c.newJob(ctx), dir, &options)
	builder, err := docfreq.Append(dir, options)
	if err != nil {
		return err
	}
	defer builder.Close()
	if err := e.begin(builder); err != nil {
		return err
	}
	if parseRecipe(e.info.Source).isHistory() {
		return fmt.Errorf("%s holds a repository's history; docfreq update takes in its new commits", dir)
	}
	f, err := e.readMore(e.job, e.lastNumber)
	if known := parseRecipe(e.info.Source); err == nil && known != nil {
		builder.SetSource(append(known.settled(dir), e.ingredient(f)).encode(dir))
	} else if err == nil && (e.info.Source == "" || accountOf(e.info.Source) != nil) { // A user's own note stays.
		builder.SetSource(encodeBareSource(accountOf(e.info.Source).Join(f.Account())))
	}
	return e.finish(err, func() string {
		return fmt.Sprintf("added %s (%s)", words.Plural(f.Documents, "document"), words.Bytes(f.TextBytes))
	})
}

// Update makes the index in a folder equal to a new build of the files, and builds only what has changed. A corpus
// without paths stands for what the index was built from, read in the same way, from any working folder.
func (c *Corpus) Update(ctx context.Context, dir string, options docfreq.EditOptions) error {
	e := newExtension(c.newJob(ctx), dir, &options)
	if c.in.GitHistory || holdsHistory(dir) {
		return e.updateHistory(options)
	}
	builder, err := docfreq.Update(ctx, dir, options)
	if err != nil {
		return err
	}
	defer builder.Close()
	if err := e.begin(builder); err != nil {
		return err
	}
	jobs, err := e.inputsToUpdate()
	var read recipe
	for i := 0; err == nil && i < len(jobs); i++ {
		var f *files
		if f, err = e.readMore(jobs[i], e.notes.Documents); err == nil {
			read = append(read, jobs[i].ingredient(f))
		}
	}
	builder.SetSource(read.encode(dir))
	return e.finish(err, func() string {
		changes := builder.Changes()
		e.warnOfDropped(changes.Dropped)
		return fmt.Sprintf("added %d, replaced %d, dropped %d", changes.Added, changes.Replaced, changes.Dropped)
	})
}

func (e *extension) warnOfDropped(dropped int64) {
	if dropped > e.info.Documents/2 {
		e.notify(Warning, "this input has dropped %d of the %s in %s; if it is not the one that was meant, "+
			"update again with the right one", dropped, words.Plural(e.info.Documents, "document"), e.target)
	}
}

// An extension takes more documents into an index that is there.
type extension struct {
	indexing
	target     string
	memory     int64
	info       docfreq.Info // from before
	lastNumber int
}

func newExtension(j *job, dir string, options *docfreq.EditOptions) *extension {
	e := &extension{indexing: indexing{job: j, watch: options.Progress}, target: dir, memory: options.Memory}
	options.Progress, j.owesAccount = e.showShard, true
	return e
}

// begin looks at the index, under the builder's lock.
func (e *extension) begin(builder *docfreq.Builder) error {
	old, err := docfreq.Open(e.target)
	if err != nil {
		return err
	}
	e.builder, e.info, e.lastNumber = builder, old.Info(), lastNumber(old)
	return old.Close()
}

// lastNumber returns what numbered names go on from, so that none repeats after a removal. A name that is too large
// to be a document's number is an ID of some other kind.
func lastNumber(index *docfreq.Index) int {
	documents := index.Info().Documents
	last, _ := index.Describe(documents - 1) // Without names, numbers do not matter.
	number, err := strconv.ParseInt(last.Name, 10, 40)
	if err != nil {
		return int(documents)
	}
	return int(max(documents, number))
}

// inputsToUpdate returns a job for each input: the one that was given, or those that the index remembers.
func (e *extension) inputsToUpdate() (jobs []*job, err error) {
	if len(e.in.Paths) > 0 || e.in.FileList != "" {
		return []*job{e.job}, nil
	}
	if flags := e.in.Flags(); flags != nil {
		return nil, fmt.Errorf("without an input, update reads as the build did; name the input beside %s", flags[0])
	}
	known := parseRecipe(e.info.Source).settled(e.target)
	if known == nil || slices.ContainsFunc(known, func(i ingredient) bool { return i.IsStream }) {
		return nil, fmt.Errorf("%s does not know files that it was built from; name its input and flags once", e.target)
	}
	for _, one := range known {
		jobs = append(jobs, (&Corpus{in: one.Input, options: e.options, dir: one.Dir}).newJob(e.ctx))
	}
	return jobs, nil
}

// readMore reads the input of a job. Documents that are named by their numbers go on after some.
func (e *extension) readMore(j *job, after int) (*files, error) {
	if j.in.Labels != nil && !slices.Equal(j.in.Labels, e.info.Labels) {
		return nil, fmt.Errorf("%s has the labels %q, and keeps them; leave out --label", e.target, e.info.Labels)
	}
	f, err := j.listForIndex(e.target, e.info.Labels, e.memory)
	if err != nil {
		return nil, err
	}
	f.FirstNumber += after
	if err := e.refuseExtra(f.settings); err != nil {
		return nil, err
	}
	e.start = func(first *input.Document) error {
		switch {
		case first.Sequence && !e.info.Sequences:
			return fmt.Errorf("%s: these are sequences, which are upper-cased, and %s holds other text; "+
				"index them apart, or add them with --format files", first.File, e.target)
		case !first.Sequence && e.info.Sequences && first.Parts != nil && j.in.Format == "":
			return fmt.Errorf("%s: it is not read as sequences, which %s holds; name its --format", first.File,
				e.target)
		}
		return nil
	}
	return f, e.read(f)
}

// refuseExtra refuses settings that the index was not built with.
func (e *extension) refuseExtra(asked fold.Settings) error {
	if extra := asked &^ facts.SettingsOf(e.info) &^ fold.NFKC; extra != 0 {
		return fmt.Errorf("%s was built without %v, and keeps its settings; leave the flag out", e.target,
			extra.Names())
	}
	return nil
}

func (e *extension) finish(readErr error, what func() string) error {
	index, err := e.commit(readErr)
	if err != nil {
		return err
	}
	e.notify(Summary, "%s: %s", what(), facts.State(e.target, index.Info()))
	return index.Close()
}

// Merge is that of the root package, but the new index remembers what all its sources were built from.
func Merge(ctx context.Context, dir string, sources []string, options docfreq.MergeOptions) error {
	var all recipe
	var account note.Account
	isKnown := true
	for _, source := range sources {
		index, err := docfreq.Open(source)
		if err != nil {
			return err
		}
		stored := index.Info().Source
		index.Close()
		own := parseRecipe(stored).settled(source)
		all, account = append(all, own...), account.Join(accountOf(stored))
		isKnown = isKnown && own != nil
	}
	if isKnown {
		options.Source = all.withPartsJoined().encode(dir)
	} else if options.Source == "" {
		options.Source = encodeBareSource(account)
	}
	return docfreq.Merge(ctx, dir, sources, options)
}
