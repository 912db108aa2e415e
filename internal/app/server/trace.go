package server

import (
	"strconv"

	"github.com/docfreq/docfreq/corpus"
)

func (c *call) trace() error {
	const mostNames = 20
	var r corpus.TraceRequest
	r.MinLength, r.Names = int(c.number("min_length", 32, 1, maxBody)), int(c.number("names", 5, 0, mostNames))
	items, err := c.readItems()
	if err == nil {
		err = c.beginHeavy()
	}
	if err != nil {
		return err
	}
	for i := range items {
		items[i].Name = strconv.Itoa(i)
	}
	r.Items = items
	var rows []object
	for s, err := range c.jobs().Trace(c.ctx, r) {
		if err != nil {
			return err
		}
		if len(rows) == maxResults {
			return tooLarge("the items have over %d stretches; raise min_length, or split them", maxResults)
		}
		item, _ := strconv.ParseInt(s.Item, 10, 64) // It was named so above.
		row := withCount(object{}.int("item", item), s.Count).int("start", int64(s.Start)).int("end", int64(s.End))
		rows = append(rows, row.bytes("text", s.Text).strings("names", s.Names))
	}
	return c.send(object{}.objects("results", rows))
}
