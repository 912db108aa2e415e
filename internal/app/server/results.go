package server

import (
	"context"
	"iter"
	"strconv"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/job/highlight"
	"github.com/docfreq/docfreq/internal/platform/snippet"
)

// A method is one of package corpus that yields rows.
type method[Request, Row any] func(*corpus.Corpus, context.Context, Request) iter.Seq2[Row, error]

// An order is a job that gives the first results of a query, and the measure that they have, if any.
type order struct {
	name, measure string
	job           method[corpus.Request, corpus.Match]
}

func (c *call) list() error   { return c.results(order{"list", "", (*corpus.Corpus).List}) }
func (c *call) top() error    { return c.results(order{"top", "occurrences", (*corpus.Corpus).Top}) }
func (c *call) search() error { return c.results(order{"search", "score", (*corpus.Corpus).Search}) }

// pageRequest returns the request for the page that the parameters ask for.
func (c *call) pageRequest() corpus.Request {
	r := c.request()
	r.Skip = int(c.number("offset", 0, 0, maxResults))
	r.Limit = r.Skip + int(c.number("limit", 20, 1, maxPage))
	return r
}

// wantsAllAsCSV is wantsCSV for a route that has pages otherwise.
func (c *call) wantsAllAsCSV() bool {
	asCSV := c.wantsCSV()
	if asCSV && (c.values.Has("offset") || c.values.Has("limit")) {
		c.refuse(badRequest("a CSV file has all results, so leave out offset and limit"))
	}
	return asCSV
}

func (c *call) results(o order) error {
	r := c.pageRequest()
	asCSV := c.wantsAllAsCSV()
	r.Snippets, r.Context = !asCSV, int(c.number("context", 60, 0, maxContext))
	wantsOriginal := c.flag("original")
	t, err := c.awaitTurn()
	if err != nil {
		return err
	}
	count, err := t.total(r)
	if err != nil {
		return err
	}
	if asCSV {
		r.Limit = 0
		return c.sendHits(t, o, r, count.Documents)
	}
	matches := o.job(t.Corpus, t.ctx, r)
	if wantsOriginal {
		matches = c.asWritten(t.ctx, matches, r.Context)
	}
	return c.sendPage(matches, r.Skip, count, count.Documents, func(m *corpus.Match) object {
		row := object{}.Int("number", m.Number).Text("name", m.Name)
		if o.measure != "" {
			row = row.Int("occurrences", m.Occurrences)
		}
		if o.measure == "score" {
			row = row.Float("score", m.Score)
		}
		return row.Object("snippet",
			withPlace(nil, m).Bytes("before", m.Before).Bytes("match", m.Text).Bytes("after", m.After))
	})
}

// asWritten gives matches their snippets from the text as it was written, where that is known.
func (c *call) asWritten(ctx context.Context, matches iter.Seq2[corpus.Match, error],
	margin int) iter.Seq2[corpus.Match, error] {
	return func(yield func(corpus.Match, error) bool) {
		for m, err := range matches {
			var written *highlight.Written
			if err == nil {
				written, err = highlight.AsWritten(ctx, c.index.Index, m.Number, m.Part)
			}
			if written != nil {
				span := written.Spans(docfreq.Span{Start: int(m.Offset), End: int(m.Offset + m.Length)})[0]
				around := snippet.Around(written.Text, span.Start, span.End, margin)
				m.Before, m.Text, m.After = around.Before, around.Match, around.After
			}
			if !yield(m, err) {
				return
			}
		}
	}
}

func withPlace(o object, m *corpus.Match) object {
	return o.Int("part", int64(m.Part)).Text("part_name", m.PartName).Int("offset", m.Offset).Int("length", m.Length).
		Bool("reverse", m.Reverse)
}

// sendPage sends the rows from an offset on, of some in all.
func (c *call) sendPage(matches iter.Seq2[corpus.Match, error], offset int, count docfreq.Count, all int64,
	encode func(*corpus.Match) object) error {
	var rows []object
	for m, err := range matches {
		if err != nil {
			return err
		}
		rows = append(rows, encode(&m))
	}
	page := withCount(nil, count).Int("offset", int64(offset))
	if next := int64(offset + len(rows)); next < all {
		page = page.Int("next_offset", next)
	}
	return c.send(page.Objects("results", rows))
}

func (c *call) sendHits(t turn, o order, r corpus.Request, documents int64) error {
	if documents > maxResults {
		return tooLarge("%d documents match, and a CSV file is limited to %d; use the command line", documents,
			maxResults)
	}
	header := map[string][]string{
		"": {"name"}, "occurrences": {"name", "occurrences"}, "score": {"name", "occurrences", "score"},
	}[o.measure]
	var rows [][]string
	for m, err := range o.job(t.Corpus, t.ctx, r) {
		if err != nil {
			return err
		}
		rows = append(rows, []string{cell(m.Name), decimal(m.Occurrences), strconv.FormatFloat(m.Score, 'f', 6, 64)})
	}
	return c.sendCSV(o.name, header, len(rows), func(i int) []string { return rows[i][:len(header)] })
}

// sendAll sends all rows of a heavy job.
func sendAll[Request, Row any](c *call, rows method[Request, Row], r Request, encode func(Row) object) error {
	all, err := allRows(c, rows, r, encode)
	if err != nil {
		return err
	}
	return c.send(object{}.Objects("results", all))
}

// allRows runs a heavy job in its turn, and returns what it keeps of each row.
func allRows[Request, Row, Kept any](c *call, rows method[Request, Row], r Request,
	keep func(Row) Kept) (all []Kept, _ error) {
	t, err := c.awaitTurn()
	if err != nil {
		return nil, err
	}
	for row, err := range rows(t.Corpus, t.ctx, r) {
		if err != nil {
			return nil, err
		}
		if len(all) == maxResults {
			return nil, tooLarge("there are over %d results; ask for less, or use the command line", maxResults)
		}
		all = append(all, keep(row))
	}
	return all, nil
}
