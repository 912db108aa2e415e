package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/index/build"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
)

// indexing takes a source's documents into an index, with a progress bar.
type indexing struct {
	source
	app *app
	// start gets the first document, or an empty one if there is none. After it there is a builder.
	start   func(first input.Document) error
	builder *docfreq.Builder
	parts   []docfreq.Part
	watch   func(docfreq.Progress) // may be nil

	bar         *meter
	shard       int     // from 1, once one is being built
	built, read float64 // the shares of the input before that shard and through it
}

func (a *app) newIndexing(from source, watch func(docfreq.Progress)) *indexing {
	return &indexing{source: from, app: a, watch: watch, bar: a.newMeter()}
}

func (x *indexing) progress(p docfreq.Progress) {
	x.showShard(p)
	if x.watch != nil {
		x.watch(p)
	}
}

// index builds a new index of all that a source has.
func (a *app) index(ctx context.Context, from source, dir string, options docfreq.Options) (*docfreq.Index, error) {
	x := a.newIndexing(from, options.Progress)
	options.Progress = x.progress
	x.start = func(first input.Document) (err error) {
		x.builder, err = docfreq.Create(dir, from.optionsFor(options, first.Sequence))
		return err
	}
	return x.run(ctx)
}

// run commits all that the source has, and reports what it left out.
func (x *indexing) run(ctx context.Context) (index *docfreq.Index, err error) {
	err = x.Read(func(d input.Document) error { return x.add(ctx, d) })
	if err == nil && x.Documents == 0 {
		err = x.start(input.Document{})
	}
	if err == nil {
		index, err = x.builder.Commit(ctx)
	}
	x.bar.stop()
	switch {
	case err == nil:
		x.app.sayNotes(x.Notes)
		if x.builder.Resumed() > 0 {
			x.app.say("resumed after %s, whose input is unchanged", plural(x.builder.Resumed(), "finished shard"))
		}
	case x.builder == nil:
	case errors.Is(err, context.Canceled):
		if kept, _ := x.builder.Suspend(); kept > 0 {
			err = fmt.Errorf("interrupted after %s; the same command with --resume goes on from there",
				plural(kept, "finished shard"))
		}
	default:
		x.builder.Close()
	}
	return index, err
}

func (x *indexing) add(ctx context.Context, d input.Document) error {
	if x.Documents == 1 {
		if err := x.start(d); err != nil {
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
	return inFile(d, x.builder.AddLabeled(ctx, d.Name, d.Labels, x.parts...))
}

// inFile adds the file to a refusal that names only the document.
func inFile(d input.Document, err error) error {
	if _, refused := errors.AsType[*build.RefusedError](err); refused && !strings.HasPrefix(d.Name, d.File) {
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

func isIndex(paths []string) bool {
	return len(paths) == 1 && paths[0] != input.Stdin && store.IsIndex(paths[0])
}

// checkIndexFlags refuses the input flags that mean nothing for an index, except some.
func checkIndexFlags(cmd *cobra.Command, path string, except ...string) error {
	except = append(except, "encoding", "no-quotes") // These apply to pattern files too.
	given := givenFlags(cmd, func(name string, isInput bool) bool { return isInput && !slices.Contains(except, name) })
	if len(given) > 0 {
		return fmt.Errorf("%s is an index, so %s has no effect; give that to docfreq build", path, given[0])
	}
	return nil
}

// openForQuery opens an index, or makes one in memory of a file or folder that is none.
func (a *app) openForQuery(cmd *cobra.Command, paths []string, reading inputFlags, except ...string) (*docfreq.Index,
	error) {
	if isIndex(paths) {
		if err := checkIndexFlags(cmd, paths[0], except...); err != nil {
			return nil, err
		}
		if len(a.targets) > 0 {
			a.reads.AddFolder(paths[0])
		}
		if err := a.willRead(); err != nil {
			return nil, err
		}
		if a.opened != nil && reading.shards.parts == 0 {
			return a.opened, nil
		}
		return docfreq.OpenPart(paths[0], max(1, reading.shards.part), max(1, reading.shards.parts))
	}
	from, err := a.openSource(cmd.Context(), paths, reading)
	if err != nil {
		return nil, err
	}
	index, err := a.index(cmd.Context(), from, "", docfreq.Options{})
	if err != nil {
		return nil, err
	}
	if from.Files == 0 {
		return nil, fmt.Errorf("%s: %w, and it has no files to index", strings.Join(paths, " "), docfreq.ErrNotIndex)
	}
	given := givenFlags(cmd, func(_ string, isInput bool) bool { return isInput })
	a.say("indexed %s (%s) in memory; to keep the index: docfreq build -o INDEX %s",
		plural(from.Documents, "document"), bytesText(from.TextBytes),
		strings.Join(append(given, output.ShellWords(paths...)), " "))
	return index, nil
}
