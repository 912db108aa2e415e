package corpus

import (
	"context"
	"iter"

	"github.com/docfreq/docfreq"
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
	return c.matches(ctx, r, eachDocument, needsNothing)
}

// Locate yields the occurrences, by document, part and offset.
func (c *Corpus) Locate(ctx context.Context, r Request) iter.Seq2[Match, error] {
	return c.matches(ctx, r, eachMatch, needsNothing)
}

// Top yields the documents with the most occurrences first, and ties in document order.
func (c *Corpus) Top(ctx context.Context, r Request) iter.Seq2[Match, error] {
	return c.matches(ctx, r, mostOccurrences, needsNothing)
}

// Search yields the documents by their BM25 for all patterns together. Of files it first builds an index in memory.
func (c *Corpus) Search(ctx context.Context, r Request) iter.Seq2[Match, error] {
	r.Join = true
	return c.matches(ctx, r, bestScores, needsIndex)
}

func (c *Corpus) matches(ctx context.Context, r Request, kind rowKind, needs need) iter.Seq2[Match, error] {
	w := want{kind: kind, skip: r.Skip, limit: r.Limit, snippets: r.Snippets, margin: r.Context}
	w.lines = r.Lines && kind == eachMatch
	if r.Limit > 0 && !kind.isRanked() && c.options.Notify != nil {
		w.limit++ // That tells whether there are more.
	}
	return rowsOf(ctx, c, func(j *job, use func(Match) error) error {
		return j.ask(r, needs, func(q *inquiry) error {
			return q.eachBatch(func(batch []question) error { return q.matchBatch(batch, w, use) })
		})
	})
}

func (q *inquiry) matchBatch(batch []question, w want, use func(Match) error) error {
	count := 0
	var asked Question
	isPastLimit := func() bool { return q.Limit > 0 && count > q.Limit }
	return q.rows(batch, w, func(i int, found *row) error {
		if count == 0 {
			asked = q.public(batch[i])
		}
		count++
		if count <= q.Skip || isPastLimit() {
			return nil
		}
		found.Question = asked
		return use(found.Match)
	}, func(i int) (err error) {
		if count == 0 {
			q.zeros.add(batch[i].Any...)
		}
		if isPastLimit() {
			if q.Waiting != nil {
				err = q.Waiting()
			}
			q.warnOfLimit(asked.Pattern)
		}
		count = 0
		return err
	})
}

func (q *inquiry) warnOfLimit(pattern []byte) {
	q.notify(Warning, "there are more than these %d for %.60q; raise --limit, or leave it out", q.Limit, pattern)
}
