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
