package server

import (
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
)

func (c *call) phrases() error {
	const memory = 1 << 30 // Several requests may run at once.
	r := corpus.PhraseRequest{Memory: memory}
	c.fill(&r, "limit")
	r.Limit = int(c.number("limit", report.UsualPhrases, 0, maxResults))
	if given := r.After + r.Before + r.Regexp; given != "" {
		c.refuse(checkPattern([]byte(given)))
	}
	return sendAll(c, (*corpus.Corpus).Phrases, r, func(p corpus.Phrase) object { return output.Phrase(p, r.By != "") })
}
