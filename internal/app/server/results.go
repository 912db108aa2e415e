package server

import (
	"context"
	"strconv"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/snippet"
)

// An order is a way to get the first results of a query, and the measure that they have, if any.
type order struct {
	name, measure string
	hits          func(*docfreq.Index, context.Context, docfreq.Query) ([]docfreq.Hit, error)
}

//nolint:revive // It has the form of a method.
func listHits(index *docfreq.Index, ctx context.Context, q docfreq.Query) (hits []docfreq.Hit, err error) {
	for d, err := range index.List(ctx, q) {
		if err != nil {
			return nil, err
		}
		hits = append(hits, docfreq.Hit{Document: d})
	}
	return hits, nil
}

func (c *call) list() error   { return c.results(order{"list", "", listHits}) }
func (c *call) top() error    { return c.results(order{"top", "occurrences", (*docfreq.Index).Top}) }
func (c *call) search() error { return c.results(order{"search", "score", (*docfreq.Index).Search}) }

func (c *call) results(o order) error {
	q := c.query()
	asCSV := c.wantsCSV()
	margin := c.number("context", 60, 0, maxContext)
	offset := c.number("offset", 0, 0, maxResults)
	limit := c.number("limit", 20, 1, maxPage)
	if asCSV && (c.values.Has("offset") || c.values.Has("limit")) {
		c.refuse(badRequest("a CSV file has all results, so leave out offset and limit"))
	}
	if err := c.beginHeavy(); err != nil {
		return err
	}
	count, err := c.index.CountQuery(c.ctx, q)
	if err != nil {
		return err
	}
	if asCSV && count.Documents > maxResults {
		return tooLarge("%d documents match, and a CSV file is limited to %d; use the command line",
			count.Documents, maxResults)
	} else if !asCSV {
		q.Limit = int(offset + limit)
	}
	hits, err := o.hits(c.index.Index, c.ctx, q)
	if err != nil {
		return err
	}
	if asCSV {
		return c.sendHits(o, hits)
	}
	hits = hits[min(int(offset), len(hits)):]
	rows, err := c.withSnippets(o, q, hits, int(margin))
	if err != nil {
		return err
	}
	page := object{}.int("documents", count.Documents).int("occurrences", count.Occurrences).int("offset", offset)
	if next := offset + int64(len(rows)); next < count.Documents {
		page = page.int("next_offset", next)
	}
	return c.send(page.objects("results", rows))
}

// withSnippets gives each hit its first match.
func (c *call) withSnippets(o order, q docfreq.Query, hits []docfreq.Hit, margin int) (rows []object, err error) {
	documents := make([]docfreq.Document, len(hits))
	for i, hit := range hits {
		documents[i] = hit.Document
	}
	matches, err := c.index.LocateFirst(c.ctx, q, documents)
	for i, m := range matches {
		s, err := snippet.Cut(c.ctx, c.index.Index, m, margin)
		if err != nil {
			return nil, err
		}
		row := object{}.int("number", m.Number).text("name", m.Name)
		if o.measure != "" {
			row = row.int("occurrences", hits[i].Occurrences)
		}
		if o.measure == "score" {
			row = row.float("score", hits[i].Score)
		}
		rows = append(rows, row.object("snippet", object{}.int("part", int64(m.Part)).text("part_name", m.PartName).
			int("offset", m.Offset).int("length", m.Length).bool("reverse", m.Reverse).
			bytes("before", s.Before).bytes("match", s.Match).bytes("after", s.After)))
	}
	return rows, err
}

func (c *call) sendHits(o order, hits []docfreq.Hit) error {
	header := map[string][]string{
		"": {"name"}, "occurrences": {"name", "occurrences"}, "score": {"name", "occurrences", "score"},
	}[o.measure]
	return c.sendCSV(o.name, header, len(hits), func(i int) []string {
		return []string{
			cell(hits[i].Name), decimal(hits[i].Occurrences), strconv.FormatFloat(hits[i].Score, 'f', 6, 64),
		}[:len(header)]
	})
}
