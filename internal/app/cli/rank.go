package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
)

func (a *app) topCommand() *cobra.Command {
	return a.rankCommand(false, (*docfreq.Index).Top, &cobra.Command{
		Use:     "top INDEX PATTERN...",
		Short:   "List the documents with the most occurrences",
		Long:    "Top prints occurrences and name: the most first, and ties in document order.",
		Example: "  docfreq top src.idx unsafe. -k 5",
	})
}

func (a *app) searchCommand() *cobra.Command {
	return a.rankCommand(true, (*docfreq.Index).Search, &cobra.Command{
		Use:   "search INDEX TERM...",
		Short: "Rank documents for several terms, by BM25",
		Long: `Search prints the BM25 score and the name of the best documents. A term is any
substring, with its exact document frequency, so no tokenizer is involved.`,
		Example: "  docfreq search docs.idx -i 'page fault' tlb\n  docfreq search docs.idx 内存 屏障 -k 3",
	})
}

type ranker func(*docfreq.Index, context.Context, docfreq.Query) ([]docfreq.Hit, error)

// rankCommand completes top, or with scored search, whose terms always make one query.
func (a *app) rankCommand(scored bool, rank ranker, cmd *cobra.Command) *cobra.Command {
	f := queryFlags{join: scored}
	best := cmd.Flags().Uint32P("best", "k", 10, "print the best `N` documents; 0 prints all")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.ask(cmd, args, &f, docfreq.Options{}, func(run *queryRun) error {
			measure := output.Numbers("occurrences", run.info.TextBytes)
			if scored {
				measure = output.Column{Name: "score", Width: 10}
			}
			r := run.newRows(measure, output.Column{Name: "name"})
			return r.end(run.eachQuery(func(q docfreq.Query) error {
				q.Limit = int(*best)
				hits, err := rank(run.index, run.ctx, q)
				for i := 0; err == nil && i < len(hits); i++ {
					if scored {
						r.Float(hits[i].Score)
					} else {
						r.Int(hits[i].Occurrences)
					}
					r.Text([]byte(hits[i].Name))
					err = run.endRow(r, q)
				}
				return err
			}, r.flush))
		})
	}
	f.add(a, cmd)
	return cmd
}
