package corpus

import (
	"context"
	"fmt"
	"iter"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// An indexSearcher answers from an index.
type indexSearcher struct {
	ctx      context.Context
	index    *docfreq.Index
	template docfreq.Query
	selected roster
	groups   []int32 // of each document, or -1 if it is not kept; nil if nothing is selected
}

func (j *job) newIndexSearcher(index *docfreq.Index, s *selector, template docfreq.Query) (*indexSearcher, error) {
	c := &indexSearcher{ctx: j.ctx, index: index, template: template}
	if !s.looksAtEach() {
		return c, nil
	}
	if stored := index.Info().Labels; s.needsNames && s.By == "" && s.table == nil && len(stored) > 0 {
		s.By, s.own = stored[0], append(s.own, stored[0])
	}
	if err := c.selectDocuments(s); err != nil {
		return nil, err
	}
	if s.narrows() {
		keep := template.Keep
		c.template.Keep = func(number int64) bool { return c.groups[number] >= 0 && (keep == nil || keep(number)) }
	}
	return c, s.report()
}

// selectDocuments decides on every document.
func (c *indexSearcher) selectDocuments(s *selector) (err error) {
	values, of := make([][]string, len(s.own)), make([][]int32, len(s.own))
	for i, label := range s.own {
		if values[i], of[i], err = c.index.Groups(label); err != nil {
			return fmt.Errorf("%w; store it with build --label, or give a file that has it with --labels", err)
		}
	}
	own := make([]string, len(s.own))
	decide := func(d docfreq.Document) {
		for i := range own {
			own[i] = values[i][of[i][d.Number]]
		}
		group := -1
		if kept, value := s.decide(d.Name, own); kept {
			group = c.selected.add(d, value, s.needsNames)
		}
		c.groups = append(c.groups, int32(group))
	}
	if !s.readsNames() {
		for number := range c.index.Info().Documents {
			decide(docfreq.Document{Number: number})
		}
		return nil
	}
	for d, err := range c.index.Documents(c.ctx) {
		if err != nil {
			return err
		}
		decide(d)
	}
	return nil
}

func (c *indexSearcher) roster() *roster { return &c.selected }

func (c *indexSearcher) groupOf(number int64) int {
	if c.groups == nil {
		return 0
	}
	return int(c.groups[number])
}

func (c *indexSearcher) query(q question) docfreq.Query {
	q.Keep = c.template.Keep
	return q.Query
}

// count uses all cores, unless the plans must be told in order.
func (c *indexSearcher) count(batch []question) ([]docfreq.Count, error) {
	counts, ctx := make([]docfreq.Count, len(batch)), c.ctx
	if batch[0].Explain != nil {
		ctx = work.OnOneCore(ctx)
	}
	return counts, work.Share(ctx, len(batch), func(i int) (err error) {
		counts[i], err = c.index.CountQuery(c.ctx, c.query(batch[i]))
		return err
	})
}

func (c *indexSearcher) rows(batch []question, w want, use func(q int, r *row) error, end func(q int) error) error {
	own := *c
	ctx, stop := context.WithCancel(c.ctx)
	own.ctx = ctx
	var ahead []finding
	defer func() {
		stop()
		for _, f := range ahead {
			f.wait()
		}
	}()
	for i := range batch {
		if len(ahead) == 0 {
			ahead = own.findAhead(batch[i:], w)
		}
		// While one core passes on rows, the others make the next ones, of this question and the one after.
		for k := 0; k < min(2, len(ahead)) && work.Cores(ctx) > 1 && batch[0].Explain == nil; k++ {
			ahead[k].start(ctx)
		}
		err := own.passRows(ahead[0].rows, w, func(r *row) error { return use(i, r) })
		if err == nil {
			err = end(i)
		}
		if err != nil {
			return err
		}
		ahead = ahead[1:]
	}
	return nil
}

// A finding is the rows of one question.
type finding struct {
	rows    iter.Seq2[row, error]
	isReady bool // They are there already, or on their way.
	wait    func()
}

func (f *finding) start(ctx context.Context) {
	if !f.isReady {
		f.rows, f.wait = work.Ahead(ctx, f.rows)
		f.isReady = true
	}
}

func (c *indexSearcher) passRows(found iter.Seq2[row, error], w want, use func(*row) error) error {
	var text excerpt
	var r row // It is outside the loop, so that it is allocated once.
	var err error
	previous, count := int64(-1), 0
	for r, err = range found {
		count++
		if err == nil && c.groups != nil {
			r.group = int(c.groups[r.Number])
		}
		if err == nil && count > w.skip && (w.snippets || w.lines) {
			if !w.lines {
				text, err = c.excerptOf(r.Match.Match, w)
			} else if previous != r.Number || text.part != r.Part {
				text = c.excerptOfPart(&r)
			}
			previous = r.Number
			if err == nil {
				text.fill(&r, w)
			}
		}
		if err == nil {
			err = use(&r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// findAhead returns the rows of the next few questions. It works on them with all cores, but keeps only a
// bounded number of rows of each. One that has more is asked again when its turn comes.
func (c *indexSearcher) findAhead(batch []question, w want) []finding {
	const questionsPerCore, mostRows = 16, 1 << 12
	cores := work.Cores(c.ctx)
	found := make([]finding, min(len(batch), questionsPerCore*cores))
	queries := make([]docfreq.Query, len(found))
	for i := range found {
		queries[i] = c.query(batch[i])
		queries[i].Limit = w.limit
		found[i] = finding{rows: c.find(queries[i], w), wait: func() {}}
	}
	keep := func(i int) error { // A question that fails, fails again in its turn.
		if q := queries[i]; q.IsPlain() {
			if count, _ := c.index.CountQuery(c.ctx, q); w.rowsOf(count) > mostRows {
				return nil
			}
		}
		var rows []row
		for r, err := range found[i].rows {
			if err != nil || len(rows) == mostRows {
				return err
			}
			rows = append(rows, r)
		}
		found[i].isReady = true
		found[i].rows = func(yield func(row, error) bool) {
			for k := 0; k < len(rows) && yield(rows[k], nil); {
				k++
			}
		}
		return nil
	}
	if len(found) > 1 && cores > 1 && batch[0].Explain == nil {
		_ = work.Share(c.ctx, len(found), keep)
	}
	for i := 0; w.lines && i < len(found); i++ {
		found[i].rows = c.withPartTexts(found[i].rows, w.margin)
	}
	return found
}

func (w want) rowsOf(count docfreq.Count) int64 {
	if w.kind == eachMatch {
		return count.Occurrences
	}
	return count.Documents
}

func (c *indexSearcher) find(q docfreq.Query, w want) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		var rows []row
		var err error
		switch {
		case w.kind == eachMatch:
			c.index.Locate(c.ctx, q)(func(m docfreq.Match, err error) bool { return yield(rowOf(m), err) })
		case w.kind == eachDocument && !w.snippets:
			c.index.List(c.ctx, q)(func(d docfreq.Document, err error) bool {
				return yield(rowOf(docfreq.Match{Document: d}), err)
			})
		default:
			rows, err = c.gather(q, w)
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

func rowOf(m docfreq.Match) row { return row{Match: Match{Match: m}} }

// gather returns all documents of a query. For snippets it then finds their first matches, which is cheaper together.
func (c *indexSearcher) gather(q docfreq.Query, w want) (rows []row, err error) {
	var hits []docfreq.Hit
	switch w.kind {
	case eachDocument:
		for d, err := range c.index.List(c.ctx, q) {
			if err != nil {
				return nil, err
			}
			hits = append(hits, docfreq.Hit{Document: d})
		}
	case bestScores:
		hits, err = c.index.Search(c.ctx, q)
	default:
		hits, err = c.index.Top(c.ctx, q)
	}
	rows = make([]row, len(hits))
	for i, hit := range hits {
		rows[i].Document, rows[i].Occurrences, rows[i].Score = hit.Document, hit.Occurrences, hit.Score
	}
	if err != nil || !w.snippets {
		return rows, err
	}
	shown := rows[min(w.skip, len(rows)):]
	documents := make([]docfreq.Document, len(shown))
	for i := range shown {
		documents[i] = shown[i].Document
	}
	firsts, err := c.index.LocateFirst(c.ctx, q, documents)
	for i, first := range firsts {
		shown[i].Match.Match = first
	}
	return rows, err
}

func (c *indexSearcher) excerptOf(m docfreq.Match, w want) (e excerpt, err error) {
	reach := int64(w.margin + utf8.UTFMax)
	from, to := max(0, m.Offset-reach), m.Offset+m.Length+reach
	e.part, e.offset = m.Part, int(from)
	e.lines.Text, err = c.index.Extract(c.ctx, m.Number, m.Part, from, to)
	return e, err
}

func (c *indexSearcher) letters() *fold.Letters { return facts.Letters(c.index) }

func (c *indexSearcher) occurs(pattern []byte) bool {
	q := c.template
	q.Any = [][]byte{pattern}
	count, _ := c.index.CountQuery(c.ctx, q) // Without a count there is no hint.
	return count.Documents > 0
}
