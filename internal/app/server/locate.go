package server

import "math"

// locate sends a page of the matches, in all documents or in one.
func (c *call) locate() error {
	q := c.query()
	only := c.number("number", -1, 0, math.MaxInt64)
	offset := c.number("offset", 0, 0, maxResults)
	limit := c.number("limit", 20, 1, maxPage)
	if only >= 0 {
		q.Keep = func(number int64) bool { return number == only }
	}
	if err := c.beginHeavy(); err != nil {
		return err
	}
	count, err := c.index.CountQuery(c.ctx, q)
	if err != nil {
		return err
	}
	q.Limit = int(offset + limit)
	var rows []object
	passed := int64(0)
	for m, err := range c.index.Locate(c.ctx, q) {
		if err != nil {
			return err
		}
		passed++
		if passed > offset {
			rows = append(rows, object{}.int("number", m.Number).text("name", m.Name).
				int("part", int64(m.Part)).text("part_name", m.PartName).int("offset", m.Offset).
				int("length", m.Length).
				bool("reverse", m.Reverse).int("mismatches", int64(m.Mismatches)))
		}
	}
	page := object{}.int("documents", count.Documents).int("occurrences", count.Occurrences).int("offset", offset)
	if next := offset + int64(len(rows)); next < count.Occurrences {
		page = page.int("next_offset", next)
	}
	return c.send(page.objects("results", rows))
}
