package indexer

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Add appends some files to the index in a folder, with that index's folding, strands and labels.
func Add(j *job.Job, c *source.Corpus, dir string, options docfreq.EditOptions) error {
	e := newExtension(j, c, dir, &options)
	builder, err := docfreq.Append(dir, options)
	if err != nil {
		return err
	}
	defer builder.Close()
	if err := e.begin(builder); err != nil {
		return err
	}
	if source.ParseRecipe(e.info.Source).IsHistory() {
		return fmt.Errorf("%s holds a repository's history; docfreq update takes in its new commits", dir)
	}
	f, err := e.readMore(c, e.lastNumber)
	if known := source.ParseRecipe(e.info.Source); err == nil && known != nil {
		builder.SetSource(append(known.Settled(dir), c.Ingredient(f)).Encode(dir))
		// A user's own note stays.
	} else if err == nil && (e.info.Source == "" || source.AccountOf(e.info.Source) != nil) {
		builder.SetSource(source.EncodeBareSource(source.AccountOf(e.info.Source).Join(f.Account())))
	}
	return e.finish(err, func() string {
		return fmt.Sprintf("added %s (%s)", words.Plural(e.Documents, "document"), words.Bytes(e.TextBytes))
	})
}

// Update makes the index in a folder equal to a new build of the files, and builds only what has changed. A corpus
// without paths stands for what the index was built from, read in the same way, from any working folder.
func Update(j *job.Job, c *source.Corpus, dir string, options docfreq.EditOptions) error {
	e := newExtension(j, c, dir, &options)
	if c.GitHistory || holdsHistory(dir) {
		return e.updateHistory(options)
	}
	builder, err := docfreq.Update(j.Ctx, dir, options)
	if err != nil {
		return err
	}
	defer builder.Close()
	if err := e.begin(builder); err != nil {
		return err
	}
	inputs, err := e.inputsToUpdate()
	var read source.Recipe
	for i := 0; err == nil && i < len(inputs); i++ {
		var f *source.Files
		if f, err = e.readMore(inputs[i], e.Notes.Documents); err == nil {
			read = append(read, inputs[i].Ingredient(f))
		}
	}
	builder.SetSource(read.Encode(dir))
	return e.finish(err, func() string {
		changes := builder.Changes()
		e.warnOfDropped(changes.Dropped)
		return fmt.Sprintf("added %d, replaced %d, dropped %d", changes.Added, changes.Replaced, changes.Dropped)
	})
}

func (e *extension) warnOfDropped(dropped int64) {
	if dropped > e.info.Documents/2 {
		e.Say(job.Warning, "this input has dropped %d of the %s in %s; if it is not the one that was meant, "+
			"update again with the right one", dropped, words.Plural(e.info.Documents, "document"), e.target)
	}
}

// An extension takes more documents into an index that is there.
type extension struct {
	*source.Feed
	given      *source.Corpus
	target     string
	memory     int64
	info       docfreq.Info // from before
	settings   fold.Settings
	lastNumber int
}

func newExtension(j *job.Job, c *source.Corpus, dir string, options *docfreq.EditOptions) *extension {
	j.HoldNothingBack()
	e := &extension{Feed: source.NewFeed(j, options.Progress), given: c, target: dir, memory: options.Memory}
	options.Progress = e.ShowShard
	return e
}

// begin looks at the index, under the builder's lock.
func (e *extension) begin(builder *docfreq.Builder) error {
	old, err := docfreq.Open(e.target)
	if err != nil {
		return err
	}
	e.Builder, e.info, e.lastNumber = builder, old.Info(), LastNumber(old)
	e.settings = index.Behind(old).Fold
	return old.Close()
}

// LastNumber returns what numbered names go on from, so that none repeats after a removal. A name that is too large
// to be a document's number is an ID of some other kind.
func LastNumber(index *docfreq.Index) int {
	documents := index.Info().Documents
	last, _ := index.Describe(documents - 1) // Without names, numbers do not matter.
	number, err := strconv.ParseInt(last.Name, 10, 40)
	if err != nil {
		return int(documents)
	}
	return int(max(documents, number))
}

// inputsToUpdate returns the input that was given, or those that the index remembers.
func (e *extension) inputsToUpdate() (inputs []*source.Corpus, err error) {
	if len(e.given.Paths) > 0 || e.given.FileList != "" {
		return []*source.Corpus{e.given}, nil
	}
	if given, found := e.given.FirstBeside(); found {
		return nil, option.Errorf("without an input, update reads as the build did; name the input beside %s", given)
	}
	known := source.ParseRecipe(e.info.Source).Settled(e.target)
	if known == nil || slices.ContainsFunc(known, func(i source.Ingredient) bool { return !i.IsRepeatable() }) {
		return nil, fmt.Errorf("%s does not know files that it was built from; name its input and options once",
			e.target)
	}
	for _, one := range known {
		inputs = append(inputs, &source.Corpus{Input: one.Input, Dir: one.Dir})
	}
	return inputs, nil
}

// readMore reads an input. Documents that are named by their numbers go on after some.
func (e *extension) readMore(c *source.Corpus, after int) (*source.Files, error) {
	if c.Labels != nil && !slices.Equal(c.Labels, e.info.Labels) {
		return nil, option.Errorf("%s has the labels %q, and keeps them; leave out {label}", e.target, e.info.Labels)
	}
	e.Encoding, e.NoQuotes = c.Encoding, c.NoQuotes
	s, err := list(e.Job, c, e.target, e.info.Labels, e.memory)
	if err != nil {
		return nil, err
	}
	s.Files().FirstNumber += after
	if err := e.refuseExtra(s.Settings()); err != nil {
		return nil, err
	}
	return s.Files(), e.Read(s, func(first *input.Document) error {
		switch {
		case first.Sequence && !e.info.Sequences:
			return option.Errorf("%s: these are sequences, which are upper-cased, and %s holds other text; "+
				"index them apart, or add them with {format files}", first.File, e.target)
		case !first.Sequence && e.info.Sequences && first.Parts != nil && c.Format == "":
			return option.Errorf("%s: it is not read as sequences, which %s holds; name its {format}", first.File,
				e.target)
		}
		return nil
	})
}

// refuseExtra refuses settings that the index was not built with.
func (e *extension) refuseExtra(asked fold.Settings) error {
	if extra := asked &^ e.settings &^ fold.NFKC &^ fold.NewWords; extra != 0 {
		return fmt.Errorf("%s was built without %v, and keeps its settings; leave that option out", e.target,
			extra.Names())
	}
	return nil
}

func (e *extension) finish(readErr error, what func() string) error {
	index, err := e.Commit(readErr)
	if err != nil {
		return err
	}
	e.Say(job.Summary, "%s: %s", what(), State(e.target, index.Info()))
	return index.Close()
}
