package corpus

import (
	"context"
	"iter"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/query"
)

// A Match is a row of List, Locate, Top or Search. Its slices are valid until the next row.
type Match struct {
	Question
	// Match has the document. It has a place in it for Locate, and where a snippet was asked for.
	docfreq.Match
	Occurrences int64   // in the document, for Top and Search
	Score       float64 // for Search
	// Before, Text and After are a snippet: the match between its neighbours.
	Before, Text, After []byte
	// LineText is the line that the match starts in, without its end. Line and Column count from 1.
	LineText     []byte
	Line, Column int64
}

// List yields the documents that match, in order. An error is the last thing that it yields, as for all jobs.
func (c *Corpus) List(ctx context.Context, r Request) iter.Seq2[Match, error] {
	return oneByOne(c.ListBatches(ctx, r))
}

// ListBatches is List for millions of rows. Those of a batch answer the same question, and are valid until the next
// batch. None is empty.
func (c *Corpus) ListBatches(ctx context.Context, r Request) iter.Seq2[[]Match, error] {
	return c.matches(ctx, r, source.EachDocument)
}

// Locate yields the occurrences, by document, part and offset.
func (c *Corpus) Locate(ctx context.Context, r Request) iter.Seq2[Match, error] {
	return oneByOne(c.LocateBatches(ctx, r))
}

// LocateBatches is to Locate what ListBatches is to List.
func (c *Corpus) LocateBatches(ctx context.Context, r Request) iter.Seq2[[]Match, error] {
	return c.matches(ctx, r, source.EachMatch)
}

// Top yields the documents with the most occurrences first, and ties in document order.
func (c *Corpus) Top(ctx context.Context, r Request) iter.Seq2[Match, error] {
	return oneByOne(c.matches(ctx, r, source.MostOccurrences))
}

// Search yields the documents by their BM25 for all patterns together. Of files it first builds an index in memory.
func (c *Corpus) Search(ctx context.Context, r Request) iter.Seq2[Match, error] {
	r.Join = true
	return oneByOne(c.matches(ctx, r, source.BestScores))
}

func oneByOne(batches iter.Seq2[[]Match, error]) iter.Seq2[Match, error] {
	return func(yield func(Match, error) bool) {
		for batch, err := range batches {
			if err != nil {
				yield(Match{}, err)
				return
			}
			for k := range batch {
				if !yield(batch[k], nil) {
					return
				}
			}
		}
	}
}

func (c *Corpus) matches(ctx context.Context, r Request, kind source.RowKind) iter.Seq2[[]Match, error] {
	o := source.RowOptions{
		Kind: kind, Skip: r.Skip, Limit: r.Limit, Snippets: r.Snippets, Margin: r.Context,
		Lines: r.Lines && kind == source.EachMatch,
	}
	if r.Limit > 0 && !kind.IsRanked() && c.options.Notify != nil {
		o.Limit++ // That tells whether there are more.
	}
	needs := source.Needs{Index: kind == source.BestScores} // BM25 takes every document's length.
	return rowsOf(ctx, c, func(j *job.Job, use func([]Match) error) error {
		return c.ask(j, r, needs, func(q *inquiry.Inquiry) error {
			return q.EachBatch(func(batch []source.Question) error { return matchBatch(q, batch, o, use) })
		})
	})
}

func matchBatch(q *inquiry.Inquiry, batch []source.Question, o source.RowOptions, use func([]Match) error) error {
	var asked Question
	count := 0
	// countRows adds some to those of a question, and returns as many that have it set. They are used again and again,
	// as rows come by the million. So only the fields that can change are set for each.
	var room []Match
	countRows := func(i, rows int) []Match {
		if count == 0 {
			asked = questionOf(q, batch[i])
		}
		count += rows
		room = slices.Grow(room[:0], rows)[:rows]
		for k := range room {
			room[k].Question = asked
		}
		return room
	}
	if o.Skip == 0 {
		o.Many = func(i int, found []query.Match) error {
			rows := countRows(i, len(found))
			for k := range rows {
				source.SetMatch(&rows[k].Match, &found[k])
			}
			return use(rows)
		}
	}
	isPastLimit := func() bool { return q.Limit > 0 && count > q.Limit }
	return q.Rows(batch, o, func(i int, r *source.Row) error {
		one := countRows(i, 1)
		if count <= o.Skip || isPastLimit() {
			return nil
		}
		m := &one[0]
		m.Match, m.Occurrences, m.Score = r.Match, r.Occurrences, r.Score
		if o.Snippets || o.Lines {
			m.Before, m.Text, m.After = r.Snippet.Before, r.Snippet.Match, r.Snippet.After
			m.LineText, m.Line, m.Column = r.Line.Text, r.Line.Number, r.Line.Column
		}
		return use(one)
	}, func(i int) (err error) {
		if count == 0 {
			q.NoteZero(batch[i])
		}
		if isPastLimit() {
			err = q.Wait()
			q.WarnOfLimit(batch[i])
		}
		count = 0
		return err
	})
}
