package cli

import (
	"bytes"
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

// A listing is what list and locate share.
type listing struct {
	query
	// Many rows end with the same question, so it is formatted once.
	asked       corpus.Question
	askedFields output.Fields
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

func (l *listing) writeLast(r *results, m *corpus.Match) {
	if l.Snippets {
		r.Snippet(m.Before, m.Text, m.After)
	}
	if r.rows > 0 && bytes.Equal(m.Pattern, l.asked.Pattern) && m.PatternName == l.asked.PatternName {
		r.Repeat(&l.askedFields)
		return
	}
	l.asked.Pattern, l.asked.PatternName = append(l.asked.Pattern[:0], m.Pattern...), m.PatternName
	r.Record(&l.askedFields, func() { l.writeQuestion(r, m.Question) })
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
	for m, err := range c.List(ctx, j.request(r)) { // Unlike printRows, this does not copy each of millions of rows.
		if err == nil {
			err = j.write(r, &m)
		}
		if err != nil {
			return r.end(err)
		}
	}
	return r.end(nil)
}

func (j *listJob) write(r *results, m *corpus.Match) error {
	if r.Columns == nil {
		r.begin(append([]output.Column{{Name: "name"}}, j.lastColumns(r, m.Question)...))
	}
	r.Text([]byte(m.Name))
	j.writeLast(r, m)
	return r.endRow()
}
