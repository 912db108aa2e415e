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
	if err := c.beginHeavy(); err != nil {
		return err
	}
	count, err := c.total(r)
	if err != nil {
		return err
	}
	return c.sendPage(c.jobs().Locate(c.ctx, r), r.Skip, count, count.Occurrences, func(m *corpus.Match) object {
		return withPlace(object{}.int("number", m.Number).text("name", m.Name), m).
			int("mismatches", int64(m.Mismatches))
	})
}
