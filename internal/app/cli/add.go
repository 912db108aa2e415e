package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
)

func (a *app) addCommand() *cobra.Command {
	var options docfreq.EditOptions
	cmd := a.extendCommand(&options, false, &cobra.Command{
		Use:   "add INDEX INPUT...",
		Short: "Append documents to an index",
		Long: `Add reads its input as build does, and appends it as new shards, with the index's
own folding, strands and labels. Readers see all of it or none. After many small
additions, compact makes queries fast again.`,
		Example: "  docfreq add src.idx new/\n  docfreq add log.idx --format lines today.log",
	})
	cmd.Flags().BoolVar(&options.Resume, "resume", false, resumeHelp)
	return cmd
}

func (a *app) updateCommand() *cobra.Command {
	return a.extendCommand(new(docfreq.EditOptions), true, &cobra.Command{
		Use:   "update INDEX INPUT...",
		Short: "Make an index equal to a new build of its input",
		Long: `Update reads all of its input, and adds, replaces and drops documents by name, in
one commit. It builds only what has changed. Give it the input and the flags that
build had. Old text may stay on disk, hidden, until compact or remove.`,
		Example: "  docfreq update src.idx --gitignore src/",
	})
}

// extendCommand completes add, or with replace update.
func (a *app) extendCommand(options *docfreq.EditOptions, replace bool, cmd *cobra.Command) *cobra.Command {
	var reading inputFlags
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if reading.FileList != "" {
			return arguments(1, unlimited)(cmd, args)
		}
		return arguments(2, unlimited)(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		a.holdTo(options.Memory, &reading.Options)
		reading.Output = args[0]
		return adviseOn(args[0], a.extend(ctx, args[1:], reading, *options, replace))
	}
	addLimitFlags(cmd, &options.Memory, &options.ShardBytes)
	reading.add(cmd)
	return cmd
}

func (a *app) extend(ctx context.Context, paths []string, reading inputFlags, options docfreq.EditOptions,
	replace bool) (err error) {
	dir, x := reading.Output, a.newIndexing(source{}, nil)
	options.Progress = x.progress
	if replace {
		x.builder, err = docfreq.Update(ctx, dir, options)
	} else {
		x.builder, err = docfreq.Append(dir, options)
	}
	if err != nil {
		return err
	}
	defer x.builder.Close()
	old, err := docfreq.Open(dir) // under the builder's lock
	if err != nil {
		return err
	}
	info, last := old.Info(), lastNumber(old)
	old.Close()
	if reading.Labels != nil && !slices.Equal(reading.Labels, info.Labels) {
		return fmt.Errorf("%s has the labels %q, and keeps them; leave out --label", dir, info.Labels)
	}
	reading.Labels = info.Labels
	from, err := a.openSource(ctx, paths, reading)
	if err != nil {
		return err
	}
	x.source = from
	if !replace {
		from.FirstNumber += last
	}
	if extra := from.settings &^ fold.NFKC &^ settingsOf(info); extra != 0 {
		return fmt.Errorf("%s was built without %v, and keeps its settings; leave the flag out",
			dir, extra.Names())
	}
	x.start = func(first input.Document) error {
		switch {
		case first.Sequence && !info.Sequences:
			return fmt.Errorf("%s: these are sequences, which are upper-cased, and %s holds other text; "+
				"index them apart, or add them with --format files", first.File, dir)
		case !first.Sequence && info.Sequences && first.Parts != nil && reading.Format == "":
			return fmt.Errorf("%s: it is not read as sequences, which %s holds; name its --format", first.File, dir)
		}
		return nil
	}
	index, err := x.run(ctx)
	if err != nil {
		return err
	}
	index.Close()
	c := x.builder.Changes()
	if replace {
		return a.sayState(fmt.Sprintf("added %d, replaced %d, dropped %d", c.Added, c.Replaced, c.Dropped), dir)
	}
	return a.sayState(fmt.Sprintf("added %s (%s)", plural(from.Documents, "document"), bytesText(from.TextBytes)), dir)
}

func settingsOf(info docfreq.Info) fold.Settings {
	if info.BothStrands {
		return fold.Settings(info.Fold) | fold.BothStrands | fold.Sequences
	}
	return fold.Settings(info.Fold)
}

// lastNumber returns what numbered names go on from, so that none repeats after a removal. A name
// that is too large to be a document's number is an ID of some other kind.
func lastNumber(index *docfreq.Index) int {
	documents := index.Info().Documents
	last, _ := index.Describe(documents - 1) // Without names, numbers do not matter.
	number, err := strconv.ParseInt(last.Name, 10, 40)
	if err != nil {
		return int(documents)
	}
	return int(max(documents, number))
}
