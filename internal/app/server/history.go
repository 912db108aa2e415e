package server

import "github.com/docfreq/docfreq/internal/platform/words"

func (c *call) history() error {
	r := c.request()
	if err := c.beginHeavy(); err != nil {
		return err
	}
	var rows []object
	for change, err := range c.index.jobs.History(c.ctx, r) {
		if err != nil {
			return err
		}
		if len(rows) == maxResults {
			return tooLarge("there are over %d changes; use the command line", maxResults)
		}
		rows = append(rows, object{}.text("commit", change.Commit).text("date", change.Date.Format(words.CommitDate)).
			text("path", change.Path).int("before", change.Before).int("after", change.After).
			int("number", change.Version))
	}
	return c.send(object{}.objects("results", rows))
}
