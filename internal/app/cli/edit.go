package cli

import (
	"context"
	"fmt"

	"github.com/docfreq/docfreq/internal/job/indexer"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/input"
	core "github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// sayState reports what an index holds now.
func (a *app) sayState(what, dir string) error {
	index, err := docfreq.Open(dir)
	if err != nil {
		return err
	}
	a.say("%s: %s", what, indexer.State(dir, index.Info()))
	return index.Close()
}

// edit runs a change with a progress bar, and lets Ctrl-C end it cleanly.
func (a *app) edit(cmd *cobra.Command, dir string, options docfreq.EditOptions,
	change func(context.Context, docfreq.EditOptions) (string, error)) error {
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	a.prepareWriter(options.Memory)
	bar := a.newMeter()
	options.Progress = func(p docfreq.Progress) {
		bar.show(fmt.Sprintf("shard %d: %s", p.Shard+1, p.Stage), p.Fraction)
	}
	what, err := change(ctx, options)
	bar.stop()
	if err != nil {
		return err
	}
	return a.sayState(what, dir)
}

func (a *app) removeCommand() *cobra.Command {
	var options docfreq.EditOptions
	var file string
	var escapes bool
	cmd := &cobra.Command{
		Use:   "remove INDEX NAME...",
		Short: "Remove documents from an index",
		Long: `Remove takes out every document that has one of the names. It builds their shards
again from the index itself, so their text is gone from disk. If a name is
unknown, nothing is removed.`,
		Example: "  docfreq remove src.idx src/old.go\n  docfreq list crawl.idx 'my secret' | docfreq remove " +
			"crawl.idx --escapes -f -",
		Args: arguments(1, unlimited),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var names []string
			if file != "" {
				names, err = a.readNames(file, escapes)
			} else if len(args) == 1 {
				err = usageError(cmd, "give a name, or a file of them with -f")
			}
			for _, name := range args[1:] {
				if err == nil && escapes {
					var plain []byte
					plain, err = input.Unescape([]byte(name))
					name = string(plain)
				}
				names = append(names, name)
			}
			if err != nil {
				return err
			}
			return a.edit(cmd, args[0], options,
				func(ctx context.Context, options docfreq.EditOptions) (string, error) {
					removed, err := docfreq.Remove(ctx, args[0], names, options)
					return "removed " + words.Plural(removed, "document"), core.Advise(args[0], err)
				})
		},
	}
	cmd.Flags().StringVarP(&file, "file", "f", "", "read names from `FILE`, one a line (- is standard input)")
	cmd.Flags().BoolVar(&escapes, "escapes", false, nameEscapesHelp)
	optionsOf(cmd, &options).addLimits()
	return cmd
}

func (a *app) compactCommand() *cobra.Command {
	var options docfreq.EditOptions
	cmd := &cobra.Command{
		Use:     "compact INDEX",
		Short:   "Rebuild an index into as few shards as memory allows",
		Long:    "Compact joins small shards, which makes queries faster. It needs no source files.",
		Example: "  docfreq compact src.idx --memory 16GiB",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.edit(cmd, args[0], options,
				func(ctx context.Context, options docfreq.EditOptions) (string, error) {
					return "compacted", core.Advise(args[0], docfreq.Compact(ctx, args[0], options))
				})
		},
	}
	optionsOf(cmd, &options).addLimits()
	return cmd
}

func (a *app) mergeCommand() *cobra.Command {
	var options docfreq.MergeOptions
	var dir string
	cmd := &cobra.Command{
		Use:   "merge -o INDEX INDEX...",
		Short: "Join indexes that were built apart",
		Long: `Merge makes one index of the documents of others, in their order, without sorting
again. They stay as they are. They must have been built with the same folding,
strands and --count-only.`,
		Example: "  docfreq merge -o all.idx 2025.idx 2026.idx",
		Args:    arguments(1, unlimited),
		RunE: func(cmd *cobra.Command, sources []string) error {
			if dir == "" {
				return usageError(cmd, "name the folder for the index with -o")
			}
			return a.edit(cmd, dir, docfreq.EditOptions{},
				func(ctx context.Context, _ docfreq.EditOptions) (string, error) {
					return "merged", corpus.Merge(ctx, dir, sources, options)
				})
		},
	}
	cmd.Flags().StringVarP(&dir, "output", "o", "", outputHelp)
	cmd.Flags().BoolVar(&options.Replace, "force", false, forceHelp)
	cmd.Flags().BoolVar(&options.Renumber, "renumber", false,
		"name all documents by their number from 1, for parts built from lines or NUL records")
	return cmd
}
