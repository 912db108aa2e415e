package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

func (a *app) topCommand() *cobra.Command {
	return a.rankCommand(false, &cobra.Command{
		Use:     "top CORPUS PATTERN...",
		Short:   "List the documents with the most occurrences",
		Long:    "Top prints occurrences and name: the most first, and ties in document order.",
		Example: "  docfreq top src.idx unsafe. --limit 5",
	})
}

func (a *app) searchCommand() *cobra.Command {
	return a.rankCommand(true, &cobra.Command{
		Use:   "search INDEX TERM...",
		Short: "Rank documents for several terms, by BM25",
		Long: `Search prints the BM25 score and the name of the best documents. A term is any
substring, with its exact document frequency, so no tokenizer is involved.`,
		Example: "  docfreq search docs.idx -i 'page fault' tlb\n  docfreq search docs.idx 内存 屏障 --limit 3",
	})
}

// A rankJob is top, or search, whose terms always make one query.
type rankJob struct {
	query
	isScored bool
}

func (a *app) rankCommand(scored bool, cmd *cobra.Command) *cobra.Command {
	j := &rankJob{isScored: scored}
	j.Join = scored
	j.Limit = 10
	o := optionsOf(cmd, &j.Request)
	o.add("limit", "print the best `N` documents; 0 prints all")
	o.addOld("best", "k", "limit")
	j.addFlags(a, cmd, j)
	return cmd
}

func (j *rankJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	r, rows := a.newResults(), c.Top
	if j.isScored {
		rows = c.Search
	}
	return printRows(r, rows(ctx, j.request(r)), func(first corpus.Match) []output.Column {
		measure := output.Numbers("occurrences", c.Info().TextBytes)
		if j.isScored {
			measure = output.Column{Name: "score", Width: 10}
		}
		return append([]output.Column{measure, {Name: "name"}}, j.questionColumns(first.Question)...)
	}, func(m corpus.Match) {
		if j.isScored {
			r.Float(m.Score)
		} else {
			r.Int(m.Occurrences)
		}
		r.Text([]byte(m.Name))
		j.writeQuestion(r, m.Question)
	})
}
