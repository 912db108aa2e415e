package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

type traceJob struct{ corpus.TraceRequest }

func (a *app) traceCommand() *cobra.Command {
	j, at := new(traceJob), new(place)
	var patterns patternFlags
	cmd := &cobra.Command{
		Use:   "trace INDEX -f ITEMS",
		Short: "Find the longest stretches of a text that a corpus holds",
		Long: `Trace prints documents, occurrences, start, end and name for each stretch of an item
that the corpus holds, and that cannot grow on either side. Stretches may overlap.
It works on a count-only index too. --json adds the text, and some documents.`,
		Example: "  docfreq trace train.idx -f answers.jsonl --min-length 50 --json",
		RunE: func(cmd *cobra.Command, args []string) error {
			taken, err := at.takeCorpus(cmd, args)
			if err != nil {
				return err
			}
			if err := patterns.settle(cmd, args, taken); err != nil {
				return err
			}
			return a.runJob(cmd.Context(), at, j)
		},
	}
	optionsOf(cmd, &j.TraceRequest).add("min-length", "keep the stretches of at least `N` bytes")
	patterns.add(cmd, &j.Patterns)
	at.addInFlag(cmd)
	at.addFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (j *traceJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	const namesShown = 5
	if a.json {
		j.Names = namesShown
	}
	r := a.newResults()
	columns := fixed[corpus.Stretch](output.Numbers("documents", 0), output.Numbers("occurrences", 0),
		output.Numbers("start", 99999), output.Numbers("end", 99999), output.Column{Name: "name"})
	return printRows(r, c.Trace(ctx, j.TraceRequest), columns, func(s corpus.Stretch) {
		r.Int(s.Documents)
		r.Int(s.Occurrences)
		r.Int(int64(s.Start))
		r.Int(int64(s.End))
		if s.Part > 0 {
			r.Aside("part", int64(s.Part))
		}
		r.AsideText("text", s.Text)
		if s.Names != nil {
			r.AsideList("names", s.Names)
		}
		r.Text([]byte(s.Item))
	})
}
