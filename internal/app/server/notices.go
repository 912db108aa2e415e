package server

import (
	"slices"

	"github.com/docfreq/docfreq"

	"github.com/docfreq/docfreq/corpus"
)

// noticeKinds names the notices that an answer carries: those that say what a "none" is worth.
var noticeKinds = map[corpus.NoticeKind]string{
	corpus.LeftOut: "left_out", corpus.Zero: "zero", corpus.Finding: "finding",
}

func (c *call) notice(n corpus.Notice) {
	if noticeKinds[n.Kind] != "" && !slices.Contains(c.notices, n) { // A route may run two jobs.
		c.notices = append(c.notices, n)
	}
}

// explainZero asks for a pattern that the fast way found nowhere, as only a job tells why.
func (c *call) explainZero(pattern []byte) {
	t := c.quickTurn()
	_, _ = collect(t.Count(t.ctx, corpus.Request{Query: docfreq.Pattern(pattern)})) // The count stands without a hint.
}

func (c *call) withNotices(answer object) object {
	if c.notices == nil {
		return answer
	}
	var notices []object
	for _, n := range c.notices {
		notices = append(notices, object{}.Text("kind", noticeKinds[n.Kind]).Text("text", n.Text))
	}
	return answer.Objects("notices", notices)
}
