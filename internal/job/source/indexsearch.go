package source

import (
	"context"
	"iter"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
)

func (x *indexed) query(q Question) docfreq.Query {
	q.Keep = x.keep
	return q.Query
}

// count uses all cores, unless the plans must be told in order.
func (x *indexed) count(batch []Question) ([]docfreq.Count, error) {
	counts, ctx := make([]docfreq.Count, len(batch)), x.ctx
	if batch[0].Explain != nil {
		ctx = work.OnOneCore(ctx)
	}
	return counts, work.Share(ctx, len(batch), func(i int) (err error) {
		counts[i], err = x.index.CountQuery(x.ctx, x.query(batch[i]))
		return err
	})
}

func (x *indexed) rows(batch []Question, o RowOptions, use func(q int, r *Row) error, end func(q int) error) error {
	own := *x
	ctx, stop := context.WithCancel(x.ctx)
	own.ctx = ctx
	var ahead []finding
	defer func() {
		stop()
		for _, f := range ahead {
			if f.wait != nil {
				f.wait()
			}
		}
	}()
	room := make([]query.Match, rowsAtOnce)
	for i := range batch {
		if len(ahead) == 0 {
			ahead = own.findTogether(batch[i:], o)
		}
		if len(ahead) == 0 {
			ahead = own.findAhead(batch[i:], o)
		}
		// While one core passes on rows, the others make the next ones, of this question and the one after.
		for k := 0; k < min(2, len(ahead)) && work.Cores(ctx) > 1 && batch[0].Explain == nil; k++ {
			ahead[k].start(ctx)
		}
		var err error
		if answer := ahead[0].answer; answer != nil {
			err = own.passAnswer(answer, room, o.manyOrEach(i, use))
		} else {
			err = own.passRows(ahead[0].rows, o, func(r *Row) error { return use(i, r) })
		}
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
	rows    iter.Seq2[Row, error]
	answer  query.Answer // takes the place of rows that are bare
	isReady bool         // They are there already, or on their way.
	wait    func()
}

func (f *finding) start(ctx context.Context) {
	if !f.isReady && f.answer == nil {
		f.rows, f.wait = work.Ahead(ctx, f.rows)
		f.isReady = true
	}
}

func (x *indexed) passRows(found iter.Seq2[Row, error], o RowOptions, use func(*Row) error) error {
	var text excerpt
	var r Row // It is outside the loop, so that it is allocated once.
	var err error
	previous, count := int64(-1), 0
	for r, err = range found {
		count++
		if err == nil && x.groups != nil {
			r.Group = int(x.groups[r.Number])
		}
		if err == nil && count > o.Skip && (o.Snippets || o.Lines) {
			if !o.Lines {
				text, err = x.excerptOf(r.Match, o)
			} else if previous != r.Number || text.part != r.Part {
				text = x.excerptOfPart(&r)
			}
			previous = r.Number
			if err == nil {
				text.fill(&r, o)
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
func (x *indexed) findAhead(batch []Question, o RowOptions) []finding {
	const questionsPerCore, mostRows = 16, 1 << 12
	cores := work.Cores(x.ctx)
	found := make([]finding, min(len(batch), questionsPerCore*cores))
	queries := make([]docfreq.Query, len(found))
	for i := range found {
		queries[i] = x.query(batch[i])
		queries[i].Limit = o.Limit
		found[i] = finding{rows: x.find(queries[i], o)}
	}
	keep := func(i int) error { // A question that fails, fails again in its turn.
		if q := queries[i]; q.IsPlain() {
			if count, _ := x.index.CountQuery(x.ctx, q); o.rowsOf(count) > mostRows {
				return nil
			}
		}
		var rows []Row
		for r, err := range found[i].rows {
			if err != nil || len(rows) == mostRows {
				return err
			}
			rows = append(rows, r)
		}
		found[i].isReady = true
		found[i].rows = func(yield func(Row, error) bool) {
			for k := 0; k < len(rows) && yield(rows[k], nil); {
				k++
			}
		}
		return nil
	}
	if len(found) > 1 && cores > 1 && batch[0].Explain == nil {
		_ = work.Share(x.ctx, len(found), keep)
	}
	for i := range found {
		if o.Lines {
			found[i].rows = x.withPartTexts(found[i].rows, o.Margin)
		} else if x.areBare(o) && !found[i].isReady {
			found[i].answer = x.answerAlone(queries[i], o)
		}
	}
	return found
}

func (o RowOptions) rowsOf(count docfreq.Count) int64 {
	if o.Kind == EachMatch {
		return count.Occurrences
	}
	return count.Documents
}

func (x *indexed) find(q docfreq.Query, o RowOptions) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		var rows []Row
		var err error
		switch {
		case o.Kind == EachMatch:
			x.index.Locate(x.ctx, q)(func(m docfreq.Match, err error) bool { return yield(rowOf(m), err) })
		case o.Kind == EachDocument && !o.Snippets:
			x.index.List(x.ctx, q)(func(d docfreq.Document, err error) bool {
				return yield(rowOf(docfreq.Match{Document: d}), err)
			})
		default:
			rows, err = x.gather(q, o)
		}
		for _, r := range rows {
			if !yield(r, nil) {
				return
			}
		}
		if err != nil {
			yield(Row{}, err)
		}
	}
}

func rowOf(m docfreq.Match) Row { return Row{Match: m} }

// gather returns all documents of a query. For snippets it then finds their first matches, which is cheaper together.
func (x *indexed) gather(q docfreq.Query, o RowOptions) (rows []Row, err error) {
	var hits []docfreq.Hit
	switch o.Kind {
	case EachDocument:
		for d, err := range x.index.List(x.ctx, q) {
			if err != nil {
				return nil, err
			}
			hits = append(hits, docfreq.Hit{Document: d})
		}
	case BestScores:
		hits, err = x.index.Search(x.ctx, q)
	default:
		hits, err = x.index.Top(x.ctx, q)
	}
	rows = make([]Row, len(hits))
	for i, hit := range hits {
		rows[i].Document, rows[i].Occurrences, rows[i].Score = hit.Document, hit.Occurrences, hit.Score
	}
	if err != nil || !o.Snippets {
		return rows, err
	}
	shown := rows[min(o.Skip, len(rows)):]
	documents := make([]docfreq.Document, len(shown))
	for i := range shown {
		documents[i] = shown[i].Document
	}
	firsts, err := x.index.LocateFirst(x.ctx, q, documents)
	for i, first := range firsts {
		shown[i].Match = first
	}
	return rows, err
}

func (x *indexed) excerptOf(m docfreq.Match, o RowOptions) (e excerpt, err error) {
	reach := int64(o.Margin + utf8.UTFMax)
	from, to := max(0, m.Offset-reach), m.Offset+m.Length+reach
	e.part, e.offset = m.Part, int(from)
	e.lines.Text, err = x.index.Extract(x.ctx, m.Number, m.Part, from, to)
	return e, err
}
