package cli

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
)

func (a *app) addCommand() *cobra.Command {
	var reading inputFlags
	var options docfreq.EditOptions
	cmd := &cobra.Command{
		Use:   "add INDEX INPUT...",
		Short: "Append documents to an index",
		Long: `Add reads its input as build does, and appends it as new shards, with the index's
own folding and strands. Readers see all of it or none. After many small
additions, compact makes queries fast again.`,
		Example: "  docfreq add src.idx new/\n  docfreq add log.idx --format lines today.log",
		Args: func(cmd *cobra.Command, args []string) error {
			if reading.FileList != "" {
				return arguments(1, unlimited)(cmd, args)
			}
			return arguments(2, unlimited)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			a.holdTo(options.Memory, &reading.Options)
			reading.Output = args[0]
			return adviseOn(args[0], a.add(ctx, args[1:], reading, options))
		},
	}
	cmd.Flags().BoolVar(&options.Resume, "resume", false, resumeHelp)
	addLimitFlags(cmd, &options.Memory, &options.ShardBytes)
	reading.add(cmd)
	return cmd
}

func (a *app) add(ctx context.Context, paths []string, reading inputFlags, options docfreq.EditOptions) error {
	dir := reading.Output
	from, err := a.openSource(ctx, paths, reading)
	if err != nil {
		return err
	}
	x := a.newIndexing(from, nil)
	options.Progress = x.progress
	if x.builder, err = docfreq.Append(dir, options); err != nil {
		return err
	}
	defer x.builder.Close()
	old, err := docfreq.Open(dir) // under the builder's lock
	if err != nil {
		return err
	}
	info := old.Info()
	from.FirstNumber += lastNumber(old)
	old.Close()
	if extra := from.settings &^ settingsOf(info); extra != 0 {
		return fmt.Errorf("%s was built without %v, and add keeps an index's settings; leave the flag out",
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
	return a.sayState(fmt.Sprintf("added %s (%s)", plural(from.Documents, "document"), bytesText(from.TextBytes)), dir)
}

func settingsOf(info docfreq.Info) fold.Settings {
	if info.BothStrands {
		return fold.Settings(info.Fold) | fold.BothStrands | fold.Sequences
	}
	return fold.Settings(info.Fold)
}

// lastNumber returns what numbered names go on from, so that none repeats after a removal.
func lastNumber(index *docfreq.Index) int {
	documents := index.Info().Documents
	last, _ := index.Describe(documents - 1) // Without names, numbers do not matter.
	number, _ := strconv.ParseInt(last.Name, 10, 48)
	return int(max(documents, number))
}
