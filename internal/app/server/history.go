package server

import (
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (c *call) history() error {
	return sendAll(c, c.index.jobs.History(c.ctx, c.request()), func(change corpus.Change) object {
		return object{}.text("commit", change.Commit).text("date", change.Date.Format(words.CommitDate)).
			text("path", change.Path).int("before", change.Before).int("after", change.After).
			int("number", change.Version)
	})
}
