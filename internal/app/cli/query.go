package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// A query is what every job that takes patterns shares.
type query struct {
	corpus.Request
	Explains bool

	place    place
	patterns patternFlags
	selected selectFlags
	and, not []string
}

// addFlags makes a command of a job that has this query.
func (q *query) addFlags(a *app, cmd *cobra.Command, j job) {
	flags := cmd.Flags()
	flags.StringArrayVar(&q.and, "and", nil, "keep the documents that also hold `PATTERN`")
	flags.StringArrayVar(&q.not, "not", nil, "drop the documents that hold `PATTERN`")
	if !q.Join {
		flags.BoolVar(&q.Join, "any", false, "join the patterns into one query, for documents that hold any of them")
	}
	flags.BoolVarP(&q.IgnoreCase, "ignore-case", "i", false, "let letters match in any case")
	flags.BoolVar(&q.IUPAC, "iupac", false, "read patterns as IUPAC nucleotide codes, such as N for any base")
	flags.IntVar(&q.Mismatches, "mismatches", 0, "allow up to `N` substituted bytes, from 0 to 3")
	flags.IntVar(&q.Edits, "edits", 0, "allow up to `N` substituted, inserted or deleted bytes, from 0 to 3")
	flags.BoolVar(&q.Circular, "circular", false, circularHelp)
	flags.BoolVar(&q.Regexp, "regex", false, "read patterns as regular expressions, in Go's syntax")
	flags.BoolVarP(&q.WholeWords, "word", "w", false, "match only whole words")
	flags.BoolVar(&q.Explains, "explain", false, "say on standard error how each query is answered")
	q.patterns.add(cmd, &q.Patterns)
	q.selected.add(cmd, &q.Selection)
	q.place.addFlags(cmd)
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		q.All, q.Not = toBytes(q.and), toBytes(q.not)
		if q.place.Paths, err = q.place.corpusArguments(cmd, args); err != nil {
			return err
		}
		if err := cmp.Or(q.place.Cluster.check(cmd), q.selected.settle()); err != nil {
			return err
		}
		if err := q.patterns.settle(cmd, args, len(q.place.Paths)); err != nil {
			return err
		}
		return a.runJob(cmd.Context(), &q.place, j)
	}
}

func toBytes(texts []string) (all [][]byte) {
	for _, text := range texts {
		all = append(all, []byte(text))
	}
	return all
}

// request returns the request for rows that go to some results.
func (q *query) request(r *results) corpus.Request {
	request := q.Request
	request.Waiting = r.flush
	if q.Explains {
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

// selectFlags keep a job to some documents.
type selectFlags struct {
	to    *corpus.Selection
	where []string
}

func (f *selectFlags) add(cmd *cobra.Command, to *corpus.Selection) {
	f.to = to
	cmd.Flags().StringVar(&to.LabelFile, "labels", "",
		"take labels from `FILE`: CSV or TSV with a header, and a column of documents' names")
	cmd.Flags().StringArrayVar(&f.where, "where", nil,
		"keep to the documents with `LABEL=VALUE`; values of one label are alternatives")
}

func (f *selectFlags) settle() (err error) {
	f.to.Where, err = words.ParseWhere("--where ", f.where)
	return err
}
