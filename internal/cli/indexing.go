package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/store"
)

// indexing takes a source's documents into a new index, with a progress bar.
type indexing struct {
	source
	dir     string
	options docfreq.Options
	builder *docfreq.Builder
	parts   []docfreq.Part

	bar         *meter
	shard       int     // from 1, once one is being built
	built, read float64 // the shares of the input before that shard and through it
}

// index builds an index of all that a source has, and reports what it left out.
func (a *app) index(ctx context.Context, from source, dir string, options docfreq.Options) (*docfreq.Index, error) {
	x := &indexing{source: from, dir: dir, options: options, bar: a.newMeter()}
	defer x.bar.stop()
	x.options.Progress = func(p docfreq.Progress) {
		if x.showShard(p); options.Progress != nil {
			options.Progress(p)
		}
	}
	defer func() {
		if x.builder != nil {
			x.builder.Close()
		}
	}()
	err := x.Read(func(d input.Document) error { return x.add(ctx, d) })
	if err == nil && x.builder == nil {
		err = x.create(input.Document{})
	}
	if err != nil {
		return nil, err
	}
	index, err := x.builder.Commit(ctx)
	if x.bar.stop(); err == nil {
		a.sayNotes(x.Notes)
	}
	return index, err
}

// create waits for the first document, which tells whether the input is sequences.
func (x *indexing) create(first input.Document) (err error) {
	settings := x.settingsFor(first)
	x.options.Fold = docfreq.Fold(settings & fold.Folds)
	x.options.Sequences, x.options.BothStrands = settings&fold.Sequences != 0, settings&fold.BothStrands != 0
	if x.builder, err = docfreq.Create(x.dir, x.options); errors.Is(err, docfreq.ErrExists) {
		return fmt.Errorf("%w; replace it with --force", err)
	}
	return err
}

func (x *indexing) add(ctx context.Context, d input.Document) error {
	if x.builder == nil {
		if err := x.create(d); err != nil {
			return err
		}
	}
	if x.bar.out != nil && x.Documents%64 == 1 {
		x.bar.show("read "+bytesText(x.TextBytes), x.read)
	}
	x.parts = x.parts[:0]
	for _, part := range d.Parts {
		x.parts = append(x.parts, docfreq.Part(part))
	}
	return inFile(d, x.builder.AddParts(ctx, d.Name, x.parts...))
}

// inFile adds the file to an error that names only the document.
func inFile(d input.Document, err error) error {
	if err != nil && strings.HasPrefix(err.Error(), d.Name) && !strings.HasPrefix(d.Name, d.File) {
		return fmt.Errorf("%s: %w", d.File, err)
	}
	return err
}

// showShard takes a shard's share of the work to be the share of the input that was read for it.
func (x *indexing) showShard(p docfreq.Progress) {
	if p.Shard >= x.shard {
		x.shard, x.built, x.read = p.Shard+1, x.read, 1
		if x.BytesRead < x.BytesListed {
			x.read = float64(x.BytesRead) / float64(x.BytesListed)
		} else if x.built == 1 { // A stream has no size, so each shard fills the bar anew.
			x.built = 0
		}
	}
	x.bar.show(fmt.Sprintf("shard %d: %s", x.shard, p.Stage), x.built+(x.read-x.built)*p.Fraction)
}

// openForQuery opens an index, or makes one in memory of a file or folder that is none.
func (a *app) openForQuery(cmd *cobra.Command, path string, reading inputFlags, options docfreq.Options) (*docfreq.Index, error) {
	ctx, given := cmd.Context(), givenInputFlags(cmd)
	if path != input.Stdin && store.IsIndex(path) {
		// The encoding applies to pattern files too.
		if i := slices.IndexFunc(given, func(flag string) bool { return !strings.HasPrefix(flag, "--encoding") }); i >= 0 {
			return nil, fmt.Errorf("%s is an index, so %s has no effect; give that to docfreq build", path, given[i])
		}
		return docfreq.Open(path)
	}
	from, err := a.openSource(ctx, []string{path}, reading)
	if err != nil {
		return nil, err
	}
	index, err := a.index(ctx, from, "", options)
	if err != nil {
		return nil, err
	}
	if from.Files == 0 {
		return nil, fmt.Errorf("%s: %w, and it has no files to index", path, docfreq.ErrNotIndex)
	}
	a.say("indexed %s (%s) in memory; to keep the index: docfreq build -o INDEX %s",
		plural(from.Documents, "document"), bytesText(from.TextBytes), strings.Join(append(given, shellWord(path)), " "))
	return index, nil
}
