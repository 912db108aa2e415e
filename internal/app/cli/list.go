package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
)

// listFlags are what list and locate share.
type listFlags struct {
	queryFlags
	snippets      bool
	margin, limit uint32
}

func (f *listFlags) add(a *app, cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&f.snippets, "snippets", "s", false, "show the text around the match")
	cmd.Flags().Uint32Var(&f.margin, "context", 30, "show up to `N` bytes on either side; implies --snippets")
	cmd.Flags().Uint32Var(&f.limit, "limit", 0, "stop after `N` results for each query, and say so")
	cmd.PreRun = func(cmd *cobra.Command, _ []string) { f.snippets = f.snippets || cmd.Flags().Changed("context") }
	f.queryFlags.add(a, cmd)
}

func (f *listFlags) snippetColumns(style output.Style) []output.Column {
	if !f.snippets {
		return nil
	}
	return output.SnippetColumns(style)
}

func (a *app) listCommand() *cobra.Command {
	var f listFlags
	cmd := &cobra.Command{
		Use:   "list CORPUS PATTERN...",
		Short: "List the documents that hold a pattern",
		Long: `List prints the name of each matching document, in document order. With several
patterns, each row ends with its own, unless --any joins them.`,
		Example: `  docfreq list src.idx TODO
  docfreq list src.idx -i --snippets --limit 20 'not implemented'
  docfreq list src.idx Lock --and Unlock --not defer`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.ask(cmd, args, &f.queryFlags, func(run *queryRun) error {
				r := run.newResults(slices.Concat([]output.Column{{Name: "name"}}, f.snippetColumns(a.style()),
					run.queryColumns())...)
				return run.printRows(r, f.want(eachDocument), func(q question, found *row) error {
					r.Text([]byte(found.Name))
					f.writeSnippet(r, found)
					run.writeQuery(r, q)
					return nil
				})
			})
		},
	}
	f.add(a, cmd)
	return cmd
}

func (f *listFlags) want(kind rowKind) want {
	return want{kind: kind, limit: int(f.limit), snippets: f.snippets, margin: int(f.margin)}
}

func (f *listFlags) writeSnippet(r *results, found *row) {
	if f.snippets {
		r.Snippet(found.snippet.Before, found.snippet.Match, found.snippet.After)
	}
}
