package server

import (
	"slices"

	"github.com/docfreq/docfreq/corpus"
)

// noticeKinds names the notices that an answer carries: those that say what a "none" is worth.
var noticeKinds = map[corpus.NoticeKind]string{
	corpus.LeftOut: "left_out", corpus.Zero: "zero", corpus.Finding: "finding",
}

// jobs returns the call's index as a corpus, whose notices go into the answer.
func (c *call) jobs() *corpus.Corpus { return c.jobsAt() }

// jobsAt gives the corpus the path of its folder, from which an index of history finds its repository.
func (c *call) jobsAt(paths ...string) *corpus.Corpus {
	// Only options for files are refused.
	jobs, _ := corpus.OnIndex(c.index.Index, corpus.Input{Paths: paths}, corpus.Options{Notify: c.notice})
	return jobs
}

func (c *call) notice(n corpus.Notice) {
	if noticeKinds[n.Kind] != "" && !slices.Contains(c.notices, n) { // A route may run two jobs.
		c.notices = append(c.notices, n)
	}
}

// explainZeros asks for some patterns that the fast way found nowhere, as only a job tells why.
func (c *call) explainZeros(patterns [][]byte) error {
	var r corpus.Request
	for _, pattern := range patterns {
		r.List = append(r.List, corpus.Pattern{Text: pattern})
	}
	_, err := collect(c.jobs().Count(c.ctx, r))
	return err
}

func (c *call) withNotices(answer object) object {
	if c.notices == nil {
		return answer
	}
	var notices []object
	for _, n := range c.notices {
		notices = append(notices, object{}.text("kind", noticeKinds[n.Kind]).text("text", n.Text))
	}
	return answer.objects("notices", notices)
}
