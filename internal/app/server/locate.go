package server

import (
	"math"

	"github.com/docfreq/docfreq/corpus"
)

// locate sends a page of the matches, in all documents or in one.
func (c *call) locate() error {
	r := c.pageRequest()
	if only := c.number("number", -1, 0, math.MaxInt64); only >= 0 {
		r.Keep = func(number int64) bool { return number == only }
	}
	if c.wantsAllAsCSV() {
		return c.sendPlaces(r)
	}
	t, err := c.awaitTurn()
	if err != nil {
		return err
	}
	count, err := t.total(r)
	if err != nil {
		return err
	}
	return c.sendPage(t.Locate(t.ctx, r), r.Skip, count, count.Occurrences, func(m *corpus.Match) object {
		return withPlace(object{}.Int("number", m.Number).Text("name", m.Name), m).
			Int("mismatches", int64(m.Mismatches))
	})
}

// sendPlaces has starts and ends as in BED.
func (c *call) sendPlaces(r corpus.Request) error {
	r.Limit = maxResults + 1
	rows, err := allRows(c, (*corpus.Corpus).Locate, r, func(m corpus.Match) []string {
		strand := map[bool]string{false: "plus", true: "minus"}[m.Reverse] // A spreadsheet takes a sign for a formula.
		return []string{
			cell(m.Name), cell(m.PartName), decimal(m.Offset), decimal(m.Offset + m.Length), strand,
			decimal(int64(m.Mismatches)),
		}
	})
	if err != nil {
		return err
	}
	header := []string{"name", "contig", "start", "end", "strand", "mismatches"}
	return c.sendCSV("hits", header, len(rows), func(i int) []string { return rows[i] })
}
