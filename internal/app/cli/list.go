package cli

import (
	"cmp"
	"iter"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/snippet"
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

func (f *listFlags) writeSnippet(run *queryRun, r *results, m docfreq.Match) error {
	if !f.snippets {
		return nil
	}
	s, err := snippet.Cut(run.ctx, run.index, m, int(f.margin))
	r.Snippet(s.Before, s.Match, s.After)
	return err
}

// limited passes use a query's results up to the limit, and reports whether there are more.
func limited[T any](limit uint32, q docfreq.Query, run func(docfreq.Query) iter.Seq2[T, error],
	use func(T) error) (more bool, err error) {
	if limit > 0 {
		q.Limit = int(limit) + 1
	}
	count := 0
	for result, err := range run(q) {
		count++
		if err == nil && count == q.Limit {
			return true, nil
		} else if err == nil {
			err = use(result)
		}
		if err != nil {
			return false, err
		}
	}
	return false, nil
}

func (f *listFlags) sayMore(run *queryRun, r *results, q docfreq.Query) error {
	err := r.flush()
	run.say("there are more than these %d for %.60q; raise --limit, or leave it out", f.limit, label(q))
	return err
}

func (a *app) listCommand() *cobra.Command {
	var f listFlags
	cmd := &cobra.Command{
		Use:   "list INDEX PATTERN...",
		Short: "List the documents that hold a pattern",
		Long: `List prints the name of each matching document, in document order. With several
patterns, each row ends with its own, unless --any joins them.`,
		Example: `  docfreq list src.idx TODO
  docfreq list src.idx -i --snippets --limit 20 'not implemented'
  docfreq list src.idx Lock --and Unlock --not defer`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.ask(cmd, args, &f.queryFlags, docfreq.Options{}, func(run *queryRun) error {
				r := run.newRows(append([]output.Column{{Name: "name"}}, f.snippetColumns(a.style())...)...)
				return r.end(run.eachQuery(func(q docfreq.Query) error { return f.list(run, r, q) }, r.flush))
			})
		},
	}
	f.add(a, cmd)
	return cmd
}

func (f *listFlags) list(run *queryRun, r *results, q docfreq.Query) error {
	var waiting []docfreq.Document // for their snippets, which are cheaper together
	results := func(q docfreq.Query) iter.Seq2[docfreq.Document, error] { return run.index.List(run.ctx, q) }
	write := func(m docfreq.Match) error {
		r.Text([]byte(m.Name))
		return cmp.Or(f.writeSnippet(run, r, m), run.endRow(r, q))
	}
	more, err := limited(f.limit, q, results, func(d docfreq.Document) error {
		if f.snippets {
			waiting = append(waiting, d)
			return nil
		}
		return write(docfreq.Match{Document: d})
	})
	var firsts []docfreq.Match
	if err == nil && len(waiting) > 0 {
		firsts, err = run.index.LocateFirst(run.ctx, q, waiting)
	}
	for i := 0; err == nil && i < len(firsts); i++ {
		err = write(firsts[i])
	}
	if err == nil && more {
		return f.sayMore(run, r, q)
	}
	return err
}
