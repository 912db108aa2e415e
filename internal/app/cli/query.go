package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/match"
)

// queryFlags are what every command that takes patterns shares.
type queryFlags struct {
	patternFlags
	selectFlags
	reading                                        inputFlags
	and, not                                       []string
	join, ignoreCase, iupac, regex, words, explain bool
	mismatches                                     int
	isRanked                                       bool // BM25 needs every document's length, and so an index.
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
	flags.IntVar(&f.mismatches, "mismatches", 0, "allow up to `N` substituted bytes, from 0 to 3")
	flags.BoolVar(&f.regex, "regex", false, "read patterns as regular expressions, in Go's syntax")
	flags.BoolVarP(&f.words, "word", "w", false, "match only whole words")
	flags.BoolVar(&f.explain, "explain", false, "say on standard error how each query is answered")
	f.patternFlags.add(cmd)
	f.selectFlags.add(cmd)
	f.reading.add(cmd)
	a.addJSONFlag(cmd)
	cmd.Args = f.reading.inputs
}

// template returns the query that the flags ask for, without its patterns.
func (f *queryFlags) template() docfreq.Query {
	return docfreq.Query{
		IgnoreCase: f.ignoreCase, IUPAC: f.iupac, Regexp: f.regex, WholeWords: f.words, Mismatches: f.mismatches,
	}
}

// queryRun is one run of a command that takes patterns.
type queryRun struct {
	*app
	*queryFlags
	ctx       context.Context
	paths     []string
	corpus    corpus
	index     *docfreq.Index // nil for files
	files     *files         // nil for an index
	selection *selection
	info      docfreq.Info
	sources   []patternSource
	named     bool          // whether some patterns have names
	base      docfreq.Query // without Any
	zeros     zeros
	warned    bool // of reading all the text
}

// A question is a query with the name of its pattern, if that has one.
type question struct {
	docfreq.Query
	name string
}

// ask opens the corpus and runs a command on it.
func (a *app) ask(cmd *cobra.Command, args []string, f *queryFlags, do func(*queryRun) error) (err error) {
	run := &queryRun{app: a, queryFlags: f, ctx: cmd.Context(), base: f.template()}
	if f.mismatches < 0 || f.mismatches > match.MaxMismatches {
		return usageError(cmd, "--mismatches must be from 0 to %d", match.MaxMismatches)
	}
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
	if run.paths, err = f.reading.corpusArguments(cmd, args); err != nil {
		return err
	}
	if run.sources, err = f.sources(cmd, args, len(run.paths)); err != nil {
		return err
	}
	if run.named, err = a.openSources(run.ctx, run.sources, &f.patternFlags, f.reading.Options); err != nil {
		return err
	}
	run.named = run.named && !f.join
	if err = run.openCorpus(cmd); err == nil {
		err = do(run)
	}
	if err == nil || errors.Is(err, errNoMatch) {
		run.explainZeros()
	}
	return run.files.result(adviseOn(strings.Join(run.paths, " "), err))
}

func (run *queryRun) openCorpus(cmd *cobra.Command) (err error) {
	if run.selection, err = run.newSelection(run.ctx, run.selectFlags, run.reading.Options); err != nil {
		return err
	}
	if !isIndex(run.paths) && !run.isRanked {
		run.reading.KeepGoing = true
		if run.files, err = run.openFiles(run.ctx, run.paths, run.reading, run.selection); err != nil {
			return err
		}
		run.corpus = &fileCorpus{files: run.files, template: run.template()}
		run.info = run.corpus.info()
		return nil
	}
	if isIndex(run.paths) {
		run.selection.include, run.selection.exclude = run.reading.Include, run.reading.Exclude
		if err := walk.CheckGlobs(slices.Concat(run.reading.Include, run.reading.Exclude)); err != nil {
			return err
		}
	}
	run.reading.Labels = run.selection.own
	if run.index, err = run.openForQuery(cmd, run.paths, run.reading, "include", "exclude"); err != nil {
		return err
	}
	c, err := run.newIndexCorpus(run.ctx, run.index, run.selection)
	if err != nil {
		return err
	}
	keep := c.template.Keep
	c.template, c.isRanked = run.template(), run.isRanked
	c.template.Keep = keep
	run.corpus, run.info = c, c.info()
	return nil
}

// isSeveral reports whether there may be more than one query, so that rows must name theirs.
func (run *queryRun) isSeveral() bool {
	return !run.join && (len(run.sources) > 1 || run.sources[0].isFile)
}

// batchSize returns how many questions to answer together. Files are read once for each batch.
func (run *queryRun) batchSize() int {
	switch {
	case run.files == nil:
		return 1 << 12
	case run.files.IsRepeatable():
		return 1 << 21
	}
	return math.MaxInt
}

// eachBatch passes the queries to use in order, as many at a time as have arrived.
func (run *queryRun) eachBatch(use func([]question) error) error {
	var batch []question
	size := run.batchSize()
	flush := func() error {
		if len(batch) == 0 || run.join {
			return nil
		}
		defer func() { batch = nil }()
		run.warnOfFullRead(batch)
		return use(batch)
	}
	for _, source := range run.sources {
		if !source.isFile {
			batch = append(batch, question{Query: run.queryFor([]byte(source.text))})
			continue
		}
		err := run.eachChunk(source.reader, func(chunk input.Chunk) error {
			patterns, names, err := chunk.Split(nil, nil)
			for i := range patterns {
				q := question{run.base, nameAt(names, i)}
				q.Any = patterns[i : i+1 : i+1]
				batch = append(batch, q)
			}
			if err != nil || len(batch) >= size || size < math.MaxInt && !source.reader.More() {
				return cmp.Or(flush(), err)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if !run.join || len(batch) == 0 {
		return flush()
	}
	joined := []question{{Query: run.base}}
	for _, q := range batch {
		joined[0].Any = append(joined[0].Any, q.Any...)
	}
	run.warnOfFullRead(joined)
	return use(joined)
}

// warnOfFullRead says, once, that an index cannot narrow the search for an expression.
func (run *queryRun) warnOfFullRead(batch []question) {
	for i := 0; i < len(batch) && run.regex && run.files == nil && !run.warned; i++ {
		request := query.Request{
			Any: batch[i].Any, All: batch[i].All, Not: batch[i].Not, Options: match.Options{Regexp: true},
		}
		if q, err := query.NewCompiler(0, false).Compile(request); err == nil && q.MustReadAll() {
			run.warned = true
			run.say("%.60q needs no literal of two bytes or more, so the index must read all its text; "+
				"on the files themselves that is much faster",
				label(batch[i].Query))
		}
	}
}

func nameAt(names []string, i int) string {
	if i < len(names) {
		return names[i]
	}
	return ""
}

// printRows lets write give each row its fields, and gives the command's result. With a limit, it says
// if a query has more rows.
func (run *queryRun) printRows(r *results, w want, write func(question, *row) error) error {
	limit, count := w.limit, 0
	if limit > 0 && w.kind != bestDocuments {
		w.limit++
	}
	return r.end(run.eachBatch(func(batch []question) error {
		err := run.corpus.rows(batch, w, func(q int, found *row) error {
			count++
			if limit > 0 && count > limit {
				return nil
			}
			return cmp.Or(write(batch[q], found), r.endRow())
		}, func(q int) (err error) {
			if count == 0 {
				run.zeros.add(batch[q].Any...)
			} else if limit > 0 && count > limit {
				err = r.flush()
				run.say("there are more than these %d for %.60q; raise --limit, or leave it out",
					limit, label(batch[q].Query))
			}
			count = 0
			return err
		})
		return cmp.Or(err, r.flush())
	}))
}

func (run *queryRun) queryFor(pattern []byte) docfreq.Query {
	q := run.base
	q.Any = [][]byte{pattern}
	return q
}

// label writes a query for the pattern column.
func label(q docfreq.Query) []byte {
	if len(q.Any) == 1 && len(q.All)+len(q.Not) == 0 {
		return q.Any[0]
	}
	text := bytes.Join(q.Any, []byte(" OR "))
	if len(q.Any) > 1 && len(q.All)+len(q.Not) > 0 {
		text = slices.Concat([]byte("("), text, []byte(")"))
	}
	text = bytes.Join(append([][]byte{text}, q.All...), []byte(" AND "))
	return bytes.Join(append([][]byte{text}, q.Not...), []byte(" NOT "))
}

// queryColumns returns the columns that name a row's query, if there are several.
func (run *queryRun) queryColumns() (columns []output.Column) {
	if run.isSeveral() {
		columns = append(columns, output.Column{Name: "pattern"})
	}
	if run.named {
		columns = append(columns, output.Column{Name: "pattern_name"})
	}
	return columns
}

func (run *queryRun) writeQuery(r *results, q question) {
	if run.isSeveral() {
		r.Text(label(q.Query))
	}
	if run.named {
		r.Text([]byte(q.name))
	}
}
