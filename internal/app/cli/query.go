package cli

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/input"
)

// queryFlags are what every command that takes patterns shares.
type queryFlags struct {
	patternFlags
	reading                          inputFlags
	and, not                         []string
	join, ignoreCase, iupac, explain bool
}

func (f *queryFlags) add(a *app, cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.and, "and", nil, "keep the documents that also hold `PATTERN`")
	flags.StringArrayVar(&f.not, "not", nil, "drop the documents that hold `PATTERN`")
	if !f.join {
		flags.BoolVar(&f.join, "any", false, "join the patterns into one query, for documents that hold any of them")
	}
	flags.BoolVarP(&f.ignoreCase, "ignore-case", "i", false, "let letters match in any case")
	flags.BoolVar(&f.iupac, "iupac", false, "read patterns as IUPAC nucleotide codes, such as N for any base")
	flags.BoolVar(&f.explain, "explain", false, "say on standard error how each query is answered")
	f.patternFlags.add(cmd)
	f.reading.add(cmd)
	a.addJSONFlag(cmd)
	cmd.Args = arguments(1, unlimited)
}

// template returns the query that the flags ask for, without its patterns.
func (f *queryFlags) template() docfreq.Query {
	return docfreq.Query{IgnoreCase: f.ignoreCase, IUPAC: f.iupac}
}

// isPlain reports whether each pattern is a query that the counter answers alone.
func (f *queryFlags) isPlain() bool {
	q := f.template()
	q.Any = make([][]byte, 1)
	q.All = make([][]byte, len(f.and))
	q.Not = make([][]byte, len(f.not))
	return !f.join && q.IsPlain()
}

// queryRun is one run of a command that takes patterns.
type queryRun struct {
	*app
	*queryFlags
	ctx     context.Context
	index   *docfreq.Index
	info    docfreq.Info
	sources []patternSource
	base    docfreq.Query // without Any
}

// ask opens the index and runs a command on it.
func (a *app) ask(cmd *cobra.Command, args []string, f *queryFlags, options docfreq.Options,
	do func(*queryRun) error) (err error) {
	run := &queryRun{app: a, queryFlags: f, ctx: cmd.Context(), base: f.template()}
	if f.explain {
		run.base.Explain = func(step string) { a.say("plan: %s", step) }
	}
	for to, texts := range map[*[][]byte][]string{&run.base.All: f.and, &run.base.Not: f.not} {
		for _, text := range texts {
			if text, err = f.literal(text); err != nil {
				return err
			}
			*to = append(*to, []byte(text))
		}
	}
	if run.sources, err = f.sources(cmd, args); err != nil {
		return err
	}
	if run.index, err = a.openForQuery(cmd, args[0], f.reading, options); err != nil {
		return err
	}
	run.info = run.index.Info()
	return adviseOn(args[0], do(run))
}

// isSeveral reports whether there may be more than one query, so that rows must name theirs.
func (run *queryRun) isSeveral() bool {
	return !run.join && (len(run.sources) > 1 || run.sources[0].isFile)
}

// eachQuery passes the queries to use in order, and calls pause before it waits for more patterns.
func (run *queryRun) eachQuery(use func(docfreq.Query) error, pause func() error) error {
	joined := run.base
	take := func(pattern []byte) error {
		if run.join {
			joined.Any = append(joined.Any, bytes.Clone(pattern))
			return nil
		}
		return use(run.queryFor(pattern))
	}
	for _, source := range run.sources {
		var err error
		if source.isFile {
			err = run.eachLine(source.text, run.reading.Encoding, run.escapes, take, pause)
		} else {
			err = take([]byte(source.text))
		}
		if err != nil {
			return err
		}
	}
	if len(joined.Any) > 0 {
		return use(joined)
	}
	return nil
}

func (run *queryRun) queryFor(pattern []byte) docfreq.Query {
	q := run.base
	q.Any = [][]byte{pattern}
	return q
}

// eachLine reads a file of patterns or names.
func (a *app) eachLine(path, encoding string, escapes bool, use func([]byte) error, pause func() error) error {
	return a.readPatternFile(path, encoding, escapes, func(reader *input.PatternReader) error {
		buffer := make([]byte, chunkBytes)
		for {
			if err := pause(); err != nil {
				return err
			}
			chunk, err := reader.Next(buffer)
			if err != nil {
				return err
			}
			lines, splitErr := chunk.Split(nil)
			for i := 0; err == nil && i < len(lines); i++ {
				err = use(lines[i])
			}
			if err = cmp.Or(err, splitErr); err != nil {
				return err
			}
		}
	})
}

// label writes a query for the pattern column.
func label(q docfreq.Query) []byte {
	text := bytes.Join(q.Any, []byte(" OR "))
	if len(q.Any) > 1 && len(q.All)+len(q.Not) > 0 {
		text = slices.Concat([]byte("("), text, []byte(")"))
	}
	text = bytes.Join(append([][]byte{text}, q.All...), []byte(" AND "))
	return bytes.Join(append([][]byte{text}, q.Not...), []byte(" NOT "))
}

// newRows starts a table whose rows end with their query's label, if there are several.
func (run *queryRun) newRows(columns ...output.Column) *results {
	if run.isSeveral() {
		columns = append(columns, output.Column{Name: "pattern"})
	}
	return run.newResults(columns...)
}

func (run *queryRun) endRow(r *results, q docfreq.Query) error {
	if run.isSeveral() {
		r.Text(label(q))
	}
	return r.endRow()
}
