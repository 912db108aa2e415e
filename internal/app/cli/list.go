package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

// A listing is what list and locate share.
type listing struct {
	query
	asked output.Fields // the question of the batch at hand, which is formatted once
}

func (l *listing) addFlags(a *app, cmd *cobra.Command, j job) {
	l.Context = 30
	o := optionsOf(cmd, &l.Request)
	o.add("snippets,s", "show the text around the match")
	o.add("context", "show up to `N` bytes on either side; implies --snippets")
	o.add("limit", "stop after `N` results for each query, and say so")
	cmd.PreRun = func(cmd *cobra.Command, _ []string) { l.Snippets = l.Snippets || cmd.Flags().Changed("context") }
	l.query.addFlags(a, cmd, j)
}

// lastColumns returns those of the snippet and of the question.
func (l *listing) lastColumns(r *results, first corpus.Question) (columns []output.Column) {
	if l.Snippets {
		columns = output.SnippetColumns(r.Style)
	}
	return append(columns, l.questionColumns(first)...)
}

// writeLast writes those of row k of a batch.
func (l *listing) writeLast(r *results, m *corpus.Match, k int) {
	if l.Snippets {
		r.Snippet(m.Before, m.Text, m.After)
	}
	if k == 0 {
		r.Record(&l.asked, func() { l.writeQuestion(r, m.Question) })
	} else {
		r.Repeat(&l.asked)
	}
}

type listJob struct{ listing }

func (a *app) listCommand() *cobra.Command {
	j := new(listJob)
	cmd := &cobra.Command{
		Use:   "list CORPUS PATTERN...",
		Short: "List the documents that hold a pattern",
		Long: `List prints the name of each matching document, in document order. With several
patterns, each row ends with its own, unless --any joins them.`,
		Example: `  docfreq list src.idx TODO
  docfreq list src.idx -i --snippets --limit 20 'not implemented'
  docfreq list src.idx Lock --and Unlock --not defer`,
	}
	j.addFlags(a, cmd, j)
	return cmd
}

func (j *listJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	r := a.newResults()
	return printRows(r, c.ListBatches(ctx, j.request(r)), func(first []corpus.Match) []output.Column {
		return append([]output.Column{{Name: "name"}}, j.lastColumns(r, first[0].Question)...)
	}, func(batch []corpus.Match) {
		for k := range batch {
			r.Text([]byte(batch[k].Name))
			j.writeLast(r, &batch[k], k)
		}
	})
}
