package server

import "cmp"

// labels sends the first values of a label, for a client to offer.
func (c *call) labels() error {
	label := c.text("label")
	turn, err := c.awaitTurn()
	if err != nil {
		return err
	}
	values, _, err := c.index.Groups(label)
	if err = cmp.Or(err, turn.ctx.Err()); err != nil {
		return err
	}
	return c.send(object{}.Int("count", int64(len(values))).Strings("values", values[:min(len(values), maxPage)]))
}
