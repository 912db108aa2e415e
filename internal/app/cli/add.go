package cli

import (
	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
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
	optionsOf(cmd, &options).add("resume", resumeHelp)
	return cmd
}

func (a *app) updateCommand() *cobra.Command {
	return a.extendCommand(new(docfreq.EditOptions), true, &cobra.Command{
		Use:   "update INDEX [INPUT...]",
		Short: "Make an index equal to a new build of its input",
		Long: `Update reads all of its input, and adds, replaces and drops documents by name, in
one commit. It builds only what has changed. Without an input, it reads what the
index was built from, with the same flags. Old text may stay on disk, hidden,
until compact or remove.`,
		Example: "  docfreq update src.idx\n  docfreq update src.idx --gitignore moved/src/",
	})
}

// extendCommand completes add, or with replace update.
func (a *app) extendCommand(options *docfreq.EditOptions, replace bool, cmd *cobra.Command) *cobra.Command {
	var at place
	optionsOf(cmd, options).addLimits()
	at.addFlags(cmd)
	if replace {
		at.addHistoryFlags(cmd)
	}
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if replace || at.FileList != "" {
			return arguments(1, unlimited)(cmd, args)
		}
		return arguments(2, unlimited)(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		a.prepareWriter(options.Memory)
		at.Paths = args[1:]
		c, err := corpus.Open(at.Input, a.corpusOptions())
		if err != nil {
			return err
		}
		defer c.Close()
		extend := c.AddTo
		if replace {
			extend = c.Update
		}
		return extend(ctx, args[0], *options)
	}
	return cmd
}
