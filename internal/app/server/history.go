package server

import (
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (c *call) history() error {
	c.needsFolder = true
	return sendAll(c, (*corpus.Corpus).History, c.request(), func(change corpus.Change) object {
		return object{}.Text("commit", change.Commit).Text("date", change.Date.Format(words.CommitDate)).
			Text("path", change.Path).Int("before", change.Before).Int("after", change.After).
			Int("number", change.Version)
	})
}
