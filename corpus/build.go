package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Build writes an index of the files to a folder. Of the options it ignores those that [Input] has too: the folding,
// the strands and the labels. The index remembers its input for [Corpus.Update], unless it is count-only.
func (c *Corpus) Build(ctx context.Context, dir string, options docfreq.Options) error {
	j, start := c.newJob(ctx), time.Now()
	j.owesAccount = true
	if dir == "" {
		return errors.New("name the folder for the index")
	}
	if c.in.GitHistory {
		return j.buildHistory(dir, options)
	}
	f, err := j.listForIndex(dir, c.in.Labels, options.Memory)
	if err != nil {
		return err
	}
	options.Labels, options.Source = c.in.Labels, ""
	if !options.CountOnly {
		options.Source = recipe{j.ingredient(f)}.encode(dir)
	}
	index, err := j.buildIndex(f, dir, options)
	if err != nil {
		return err
	}
	info := index.Info()
	j.notify(Summary, "indexed %s (%s) from %s into %s (%s) in %.1f s",
		words.Plural(info.Documents, "document"), words.Bytes(info.TextBytes), words.Plural(f.Files, "file"), dir,
		words.Bytes(info.IndexBytes), time.Since(start).Seconds())
	return index.Close()
}

// No document over this share of a cap on memory can be indexed, so it need not be read to the end.
const documentShare = 16

// listForIndex lists the files for the index in a folder, which must not take their place.
func (j *job) listForIndex(dir string, labels []string, memory int64) (*files, error) {
	for _, path := range append(slices.Clone(j.in.Paths), j.in.FileList) {
		isFile := path != "" && path != input.Stdin
		if isFile && safefile.Within(walk.Base(j.dir).Resolve(path), dir) != "" && store.IsIndex(dir) {
			return nil, fmt.Errorf("%s: the index %s would take the place of this input; choose another name for it",
				path, dir)
		}
	}
	if j.index != nil {
		return nil, fmt.Errorf("%s is an index, not files; docfreq merge joins indexes", j.String())
	}
	options := j.readingOptions()
	options.Labels, options.Output = labels, dir
	if memory > 0 && memory/documentShare < cmp.Or(options.MaxDocument, input.DefaultMaxDocument) {
		options.MaxDocument = max(1, memory/documentShare)
		options.RaiseLimit = option.Text(fmt.Sprintf("raise {memory} to over %d times the document's size",
			documentShare+1))
	}
	f, err := j.listFiles(options)
	if err != nil {
		return nil, err
	}
	return f, f.keepPart()
}

func (j *job) indexInMemory(labels []string) (*docfreq.Index, error) {
	f, err := j.listFiles(withLabels(j.readingOptions(), labels))
	if err != nil {
		return nil, err
	}
	index, err := j.buildIndex(f, "", docfreq.Options{Labels: f.Labels})
	if err != nil {
		return nil, err
	}
	if f.Files == 0 {
		return nil, fmt.Errorf("%s: %w, and it has no files to index", j.String(), docfreq.ErrNotIndex)
	}
	j.scanned.Store(new(index.Info()))
	j.notify(Warning, "indexed %s (%s) in memory; to keep the index: docfreq build -o INDEX %s",
		words.Plural(f.Documents, "document"), words.Bytes(f.TextBytes),
		strings.Join(append(j.in.Flags(), words.ShellWords(j.in.Paths...)), " "))
	return index, nil
}

// buildIndex starts the builder at the first document, as that tells whether these are sequences.
func (j *job) buildIndex(f *files, dir string, options docfreq.Options) (*docfreq.Index, error) {
	x := &indexing{job: j, watch: options.Progress}
	options.Progress = x.showShard
	x.start = func(first *input.Document) (err error) {
		if first.Sequence {
			f.settings |= fold.Sequences
		}
		x.builder, err = docfreq.Create(dir, f.folding(options))
		return err
	}
	err := x.read(f)
	if err == nil && dir != "" { // Reading has found out more about the input.
		x.builder.SetSource(sourceOf(j.ingredient(f), dir, options.CountOnly))
	}
	return x.commit(err)
}

// An indexing takes documents into a builder, with progress.
type indexing struct {
	*job
	files *files
	// start gets the first document of some files, or an empty one if there is none. After it there is a builder.
	start   func(first *input.Document) error
	builder *docfreq.Builder
	parts   []docfreq.Part
	notes   note.Summary
	watch   func(docfreq.Progress) // may be nil

	shard           int     // from 1, once one is being built
	before, through float64 // the shares of the input before that shard and through it
}

func (x *indexing) read(f *files) error {
	x.files = f
	defer x.notes.Absorb(&f.Summary)
	if err := f.Read(x.add); err != nil || f.Documents > 0 {
		return err
	}
	return x.start(new(input.Document))
}

func (x *indexing) add(d input.Document) error {
	if x.files.Documents == 1 {
		if err := x.start(&d); err != nil {
			return err
		}
	}
	if x.options.Progress != nil && x.files.Documents%64 == 1 {
		x.progress("read "+words.Bytes(x.files.TextBytes), x.through)
	}
	x.parts = x.parts[:0]
	for _, part := range d.Parts {
		x.parts = append(x.parts, docfreq.Part(part))
	}
	return inFile(&d, x.builder.AddLabeled(x.ctx, d.Name, d.Labels, x.parts...))
}

// commit ends the builder after reading has had some outcome, and reports what was left out.
func (x *indexing) commit(err error) (index *docfreq.Index, _ error) {
	if err == nil {
		index, err = x.builder.Commit(x.ctx)
	}
	x.endStage()
	switch {
	case err == nil:
		x.sayNotes(x.notes.Notes)
		if x.builder.Resumed() > 0 {
			x.notify(Warning, "resumed after %s, whose input is unchanged",
				words.Plural(x.builder.Resumed(), "finished shard"))
		}
	case x.builder == nil:
	case errors.Is(err, context.Canceled):
		if kept, _ := x.builder.Suspend(); kept > 0 {
			err = fmt.Errorf("interrupted after %s; the same command with --resume goes on from there",
				words.Plural(kept, "finished shard"))
		}
	default:
		x.builder.Close()
	}
	return index, err
}

// showShard takes a shard's share of the work to be the share of the input that was read for it.
func (x *indexing) showShard(p docfreq.Progress) {
	if p.Shard >= x.shard {
		x.shard, x.before, x.through = p.Shard+1, x.through, 1
		if f := x.files; f != nil && f.BytesRead < f.BytesListed {
			x.through = float64(f.BytesRead) / float64(f.BytesListed)
		} else if x.before == 1 { // A stream has no size, so each shard fills the bar anew.
			x.before = 0
		}
	}
	x.progress(fmt.Sprintf("shard %d: %s", x.shard, p.Stage), x.before+(x.through-x.before)*p.Fraction)
	if x.watch != nil {
		x.watch(p)
	}
}
