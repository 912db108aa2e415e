package cli

import (
	"context"
	"fmt"
	"iter"
	"math"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/snippet"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// An indexCorpus answers from an index.
type indexCorpus struct {
	ctx      context.Context
	index    *docfreq.Index
	template docfreq.Query
	isRanked bool // by BM25, not by occurrences
	selected roster
	groups   []int32 // of each document, or -1 if it is not kept; nil if nothing is selected
}

func (a *app) newIndexCorpus(ctx context.Context, index *docfreq.Index, s *selection) (*indexCorpus, error) {
	c := &indexCorpus{ctx: ctx, index: index}
	if !s.looksAtEach() {
		return c, nil
	}
	if stored := index.Info().Labels; s.named && s.by == "" && len(stored) > 0 { // as for a file of labels
		s.by, s.own = stored[0], append(s.own, stored[0])
	}
	values, of := make([][]string, len(s.own)), make([][]int32, len(s.own))
	for i, label := range s.own {
		var err error
		if values[i], of[i], err = index.Groups(label); err != nil {
			return nil, fmt.Errorf("%w; store it with build --label, or give a file that has it with --labels", err)
		}
	}
	own := make([]string, len(s.own))
	for d, err := range index.Documents(ctx) {
		if err != nil {
			return nil, err
		}
		for i := range own {
			own[i] = values[i][of[i][d.Number]]
		}
		group := -1
		if kept, value := s.decide(d.Name, own); kept {
			group = c.selected.add(d, value, s.named)
		}
		c.groups = append(c.groups, int32(group))
	}
	if s.narrows() {
		c.template.Keep = func(number int64) bool { return c.groups[number] >= 0 }
	}
	return c, s.report(a)
}

func (c *indexCorpus) info() docfreq.Info { return c.index.Info() }
func (c *indexCorpus) roster() *roster    { return &c.selected }

func (c *indexCorpus) query(q question) docfreq.Query {
	q.Keep = c.template.Keep
	return q.Query
}

// count uses all cores, unless the plans must be told in order.
func (c *indexCorpus) count(batch []question) ([]docfreq.Count, error) {
	counts, ctx := make([]docfreq.Count, len(batch)), c.ctx
	if batch[0].Explain != nil {
		ctx = work.OnOneCore(ctx)
	}
	return counts, work.Share(ctx, len(batch), func(i int) (err error) {
		counts[i], err = c.index.CountQuery(c.ctx, c.query(batch[i]))
		return err
	})
}

func (c *indexCorpus) rows(batch []question, w want, use func(q int, r *row) error, end func(q int) error) error {
	var ahead []iter.Seq2[row, error]
	for i := range batch {
		if len(ahead) == 0 {
			ahead = c.findAhead(batch[i:], w)
		}
		found := ahead[0]
		ahead = ahead[1:]
		var finisher rowFinisher
		for r, err := range found {
			if err == nil && c.groups != nil {
				r.group = int(c.groups[r.Number])
			}
			if err == nil {
				err = finisher.finish(c, &r, w)
			}
			if err == nil {
				err = use(i, &r)
			}
			if err != nil {
				return err
			}
		}
		if err := end(i); err != nil {
			return err
		}
	}
	return nil
}

// findAhead returns the rows of the next few questions. It works on them with all cores, but keeps only a
// bounded number of rows of each. One that has more is asked again when its turn comes.
func (c *indexCorpus) findAhead(batch []question, w want) []iter.Seq2[row, error] {
	const questionsPerCore, mostRows = 16, 1 << 12
	cores := work.Cores(c.ctx)
	found := make([]iter.Seq2[row, error], min(len(batch), questionsPerCore*cores))
	queries := make([]docfreq.Query, len(found))
	for i := range found {
		queries[i] = c.query(batch[i])
		queries[i].Limit = w.limit
		found[i] = c.find(queries[i], w)
	}
	if len(found) == 1 || cores == 1 || batch[0].Explain != nil {
		return found
	}
	_ = work.Share(c.ctx, len(found), func(i int) error { // A question that fails, fails again in its turn.
		if q := queries[i]; q.IsPlain() {
			if count, _ := c.index.CountQuery(c.ctx, q); w.rowsOf(count) > mostRows {
				return nil
			}
		}
		var rows []row
		for r, err := range found[i] {
			if err != nil || len(rows) == mostRows {
				return err
			}
			rows = append(rows, r)
		}
		found[i] = func(yield func(row, error) bool) {
			for k := 0; k < len(rows) && yield(rows[k], nil); {
				k++
			}
		}
		return nil
	})
	return found
}

func (w want) rowsOf(count docfreq.Count) int64 {
	if w.kind == eachMatch {
		return count.Occurrences
	}
	return count.Documents
}

func (c *indexCorpus) find(q docfreq.Query, w want) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		var rows []row
		var err error
		switch {
		case w.kind == eachMatch:
			c.index.Locate(c.ctx, q)(func(m docfreq.Match, err error) bool { return yield(row{Match: m}, err) })
		case w.kind == eachDocument && !w.snippets:
			c.index.List(c.ctx, q)(func(d docfreq.Document, err error) bool {
				return yield(row{Match: docfreq.Match{Document: d}}, err)
			})
		case w.kind == eachDocument:
			rows, err = c.firstMatches(q)
		default:
			rows, err = c.best(q)
		}
		for _, r := range rows {
			if !yield(r, nil) {
				return
			}
		}
		if err != nil {
			yield(row{}, err)
		}
	}
}

// firstMatches lists first, as the matches are cheaper to find together.
func (c *indexCorpus) firstMatches(q docfreq.Query) (rows []row, err error) {
	var documents []docfreq.Document
	for d, err := range c.index.List(c.ctx, q) {
		if err != nil {
			return nil, err
		}
		documents = append(documents, d)
	}
	firsts, err := c.index.LocateFirst(c.ctx, q, documents)
	for _, m := range firsts {
		rows = append(rows, row{Match: m})
	}
	return rows, err
}

func (c *indexCorpus) best(q docfreq.Query) (rows []row, err error) {
	rank := c.index.Top
	if c.isRanked {
		rank = c.index.Search
	}
	hits, err := rank(c.ctx, q)
	rows = make([]row, len(hits))
	for i, hit := range hits {
		rows[i].Document, rows[i].occurrences, rows[i].score = hit.Document, hit.Occurrences, hit.Score
	}
	return rows, err
}

// A rowFinisher adds the text that a row shows. A line's number needs all of its part, so it keeps the last one.
type rowFinisher struct {
	lines  *snippet.Lines
	number int64
	part   int
}

func (f *rowFinisher) finish(c *indexCorpus, r *row, w want) (err error) {
	if w.snippets {
		r.snippet, err = snippet.Cut(c.ctx, c.index, r.Match, w.margin)
	}
	if !w.lines || err != nil {
		return err
	}
	if f.lines == nil || f.number != r.Number || f.part != r.Part {
		f.lines, f.number, f.part = new(snippet.Lines), r.Number, r.Part
		f.lines.Text, err = c.index.Extract(c.ctx, r.Number, r.Part, 0, math.MaxInt64)
	}
	r.line = f.lines.At(int(r.Offset))
	return err
}

func (c *indexCorpus) letters() *fold.Letters {
	letters := new(fold.Letters)
	if c.index.Info().Sequences {
		for _, letter := range []byte("ABCDEFGHIJKLMNOPQRSTUVWXYZ-.") {
			count, _ := c.index.Count([]byte{letter}) // Without a count there is no hint.
			letters[letter] = int(count.Occurrences)
		}
	}
	return letters
}

func (c *indexCorpus) occurs(pattern []byte) bool {
	q := c.template
	q.Any = [][]byte{pattern}
	count, _ := c.index.CountQuery(c.ctx, q) // Without a count there is no hint.
	return count.Documents > 0
}
