package server

import (
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (c *call) history() error {
	jobs := c.jobs()
	if c.server.Dir != "" {
		jobs = c.jobsAt(c.server.Dir)
	}
	return sendAll(c, jobs.History(c.ctx, c.request()), func(change corpus.Change) object {
		return object{}.text("commit", change.Commit).text("date", change.Date.Format(words.CommitDate)).
			text("path", change.Path).int("before", change.Before).int("after", change.After).
			int("number", change.Version)
	})
}
