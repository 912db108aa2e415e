package server

import (
	"strconv"

	"github.com/docfreq/docfreq/corpus"
)

func (c *call) trace() error {
	const usualNames, mostNames = 5, 20
	var r corpus.TraceRequest
	c.fill(&r, "names")
	r.Names = int(c.number("names", usualNames, 0, mostNames))
	items, err := c.readItems()
	if err != nil {
		return err
	}
	for i := range items {
		items[i].Name = strconv.Itoa(i)
	}
	r.Items = items
	return sendAll(c, (*corpus.Corpus).Trace, r, func(s corpus.Stretch) object {
		item, _ := strconv.ParseInt(s.Item, 10, 64) // It was named so above.
		row := withCount(object{}.Int("item", item), s.Count).Int("start", int64(s.Start)).Int("end", int64(s.End))
		return row.Bytes("text", s.Text).Strings("names", s.Names)
	})
}
