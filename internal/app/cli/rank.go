package cli

import (
	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
)

func (a *app) topCommand() *cobra.Command {
	return a.rankCommand(false, &cobra.Command{
		Use:     "top CORPUS PATTERN...",
		Short:   "List the documents with the most occurrences",
		Long:    "Top prints occurrences and name: the most first, and ties in document order.",
		Example: "  docfreq top src.idx unsafe. -k 5",
	})
}

func (a *app) searchCommand() *cobra.Command {
	return a.rankCommand(true, &cobra.Command{
		Use:   "search INDEX TERM...",
		Short: "Rank documents for several terms, by BM25",
		Long: `Search prints the BM25 score and the name of the best documents. A term is any
substring, with its exact document frequency, so no tokenizer is involved.`,
		Example: "  docfreq search docs.idx -i 'page fault' tlb\n  docfreq search docs.idx 内存 屏障 -k 3",
	})
}

// rankCommand completes top, or with scored search, whose terms always make one query.
func (a *app) rankCommand(scored bool, cmd *cobra.Command) *cobra.Command {
	f := queryFlags{join: scored, isRanked: scored}
	best := cmd.Flags().Uint32P("best", "k", 10, "print the best `N` documents; 0 prints all")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.ask(cmd, args, &f, func(run *queryRun) error {
			measure := output.Numbers("occurrences", run.info.TextBytes)
			if scored {
				measure = output.Column{Name: "score", Width: 10}
			}
			r := run.newResults(append([]output.Column{measure, {Name: "name"}}, run.queryColumns()...)...)
			return run.printRows(r, want{kind: bestDocuments, limit: int(*best)}, func(q question, found *row) error {
				if scored {
					r.Float(found.score)
				} else {
					r.Int(found.occurrences)
				}
				r.Text([]byte(found.Name))
				run.writeQuery(r, q)
				return nil
			})
		})
	}
	f.add(a, cmd)
	return cmd
}
