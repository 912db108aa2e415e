package cli

import (
	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

// A query is what every job that takes patterns shares.
type query struct {
	corpus.Request
	explains bool

	place    place
	patterns patternFlags
}

// addFlags makes a command of a job that has this query.
func (q *query) addFlags(a *app, cmd *cobra.Command, j job) {
	q.addQueryFlags(a, cmd, j)
	q.place.addFlags(cmd, &q.Selection)
}

// addQueryFlags leaves out those of the corpus.
func (q *query) addQueryFlags(a *app, cmd *cobra.Command, j job) {
	o := optionsOf(cmd, &q.Request)
	q.patterns.add(cmd, &q.Patterns)
	q.place.addInFlag(cmd)
	under(cmd, matchingGroup, func() {
		o.add("ignore-case,i", "let letters match in any case")
		o.add("word,w", "match only whole words")
		o.add("regex", "read patterns as regular expressions, in Go's syntax")
		if !q.Join {
			o.add("any", "join the patterns into one query, for documents that hold any of them")
		}
		o.add("and", "keep the documents that also hold `PATTERN`")
		o.add("not", "drop the documents that hold `PATTERN`")
		o.add("mismatches", "allow up to `N` substituted bytes, from 0 to 3")
		o.add("edits", "allow up to `N` substituted, inserted or deleted bytes, from 0 to 3")
		o.add("iupac", "read patterns as IUPAC nucleotide codes, such as N for any base")
		o.add("circular", circularHelp)
	})
	a.addJSONFlag(cmd)
	under(cmd, outputGroup, func() {
		cmd.Flags().BoolVar(&q.explains, "explain", false, "say on standard error how each query is answered")
	})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		taken, err := q.place.takeCorpus(cmd, args)
		if err != nil {
			return err
		}
		if err := q.place.checkCluster(cmd); err != nil {
			return err
		}
		if err := q.patterns.settle(cmd, args, taken); err != nil {
			return err
		}
		return a.runJob(cmd.Context(), &q.place, j)
	}
}

// request returns the request for rows that go to some results.
func (q *query) request(r *results) corpus.Request {
	request := q.Request
	request.Waiting = r.flush
	if q.explains {
		request.Explain = func(step string) { r.app.say("plan: %s", step) }
	}
	return request
}

// isSeveral reports whether there may be more than one question, so that rows must name theirs.
func (q *query) isSeveral() bool {
	return !q.Join && (len(q.List) > 1 || len(q.List) == 1 && q.List[0].File != "")
}

func (q *query) questionColumns(first corpus.Question) (columns []output.Column) {
	if q.isSeveral() {
		columns = append(columns, output.Column{Name: "pattern"})
	}
	if first.Named {
		columns = append(columns, output.Column{Name: "pattern_name"})
	}
	return columns
}

func (q *query) writeQuestion(r *results, asked corpus.Question) {
	if q.isSeveral() {
		r.Text(asked.Pattern)
	}
	if asked.Named {
		r.Text([]byte(asked.PatternName))
	}
}
