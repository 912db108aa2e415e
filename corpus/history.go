package corpus

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/job/timeline"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// A HistoryRequest asks when some patterns came and went.
type HistoryRequest struct {
	Request
	// EachMatch makes each different match a pattern of its own, so that a key which replaces another shows.
	EachMatch bool
	// Long says that authors and subjects are needed. A notice then tells if the index is too old to have them.
	Long bool
	// Watch, if not nil, is told each question's trend after its rows.
	Watch func(Trend) `json:"-"`
}

// A Change is a commit that changed the number of a question's occurrences in a file.
type Change struct {
	Question
	Commit        string
	Date          time.Time // the committer's
	Path          string
	Before, After int64
	// Version is the number of a document with the occurrences: the one after the change, unless that has none.
	Version int64
	// These are the author's name, and the message's first paragraph as one line. An old index has neither.
	Author, Subject string
}

// A Trend has a question's occurrences in all files, at HEAD and at each of its first parents that changed them. The
// changes of all commits do not add up to that, as one may be made on both sides of a merge.
type Trend struct {
	Question
	Steps []TrendStep // oldest first
	// IsRough says that the index is too old to know the merges, so that the steps do just add up all changes.
	IsRough bool
}

// A TrendStep is a commit's first change, which may be a merge's, with the total after all of them.
type TrendStep struct {
	Change
	Total int64
}

// History is Changes without its further options.
func (c *Corpus) History(ctx context.Context, r Request) iter.Seq2[Change, error] {
	return c.Changes(ctx, HistoryRequest{Request: r})
}

// Changes yields the changes to each question's occurrences, oldest first. They are those that git log --no-renames -S
// finds. The corpus must be an index that was built with Input.GitHistory. The last notices say what is still there at
// HEAD.
func (c *Corpus) Changes(ctx context.Context, r HistoryRequest) iter.Seq2[Change, error] {
	needs := source.Needs{History: true, Whole: true, Judges: true} // A row that says "removed" is a "none" too.
	return rowsOf(ctx, c, func(j *job.Job, use func(Change) error) error {
		if r.EachMatch && len(r.All)+len(r.Not) > 0 {
			return option.Errorf("{each-match} goes with neither {and} nor {not}")
		}
		h := &historyJob{request: r, use: use}
		if err := c.ask(j, r.Request, needs, h.run); err != nil {
			return err
		}
		h.atHead.Say(j, h.timeline)
		return nil
	})
}

// HasHistory reports whether the corpus is an index that was built with Input.GitHistory.
func (c *Corpus) HasHistory() bool { return c.corpus.HasHistory() }

// A historyJob is one run of Changes.
type historyJob struct {
	*inquiry.Inquiry
	request  HistoryRequest
	use      func(Change) error
	timeline *timeline.Timeline
	atHead   timeline.AtHead
}

func (h *historyJob) run(q *inquiry.Inquiry) error {
	table, err := q.History()
	if err != nil {
		return err
	}
	if h.request.Long && table.Trunk == nil {
		q.Say(job.Warning, "%s is too old to have authors and subjects; update it", q.Corpus)
	}
	h.Inquiry, h.timeline = q, timeline.New(table, q.Corpus.HasAllRefs())
	return q.EachBatch(h.answer)
}

// answer asks a question with several terms twice: for the versions that match, and for the occurrences in all.
func (h *historyJob) answer(batch []source.Question) (err error) {
	if h.request.EachMatch {
		if batch, err = h.timeline.EachMatch(h.Inquiry, batch); err != nil {
			return err
		}
	}
	steps := 1
	if len(h.All)+len(h.Not) > 0 {
		steps = 2
	}
	var asked []source.Question
	for _, one := range batch {
		bare := one
		bare.Any, bare.All, bare.Not = slices.Concat(one.Any, one.All), nil, nil
		asked = append(asked, []source.Question{one, bare}[:steps]...)
	}
	add := func(i int, r *source.Row) error {
		h.timeline.Add(r.Number, r.Occurrences, i%steps == 0)
		return nil
	}
	return h.Rows(asked, source.RowOptions{Kind: source.EachTally}, add, func(i int) error {
		if i%steps < steps-1 {
			return nil
		}
		defer h.timeline.Reset()
		return h.tell(batch[i/steps])
	})
}

// tell passes on the changes of the question whose occurrences have been added.
func (h *historyJob) tell(asked source.Question) error {
	t, question := h.timeline, questionOf(h.Inquiry, asked)
	changes, steps := t.Changed()
	isMerge := func(c history.Change) bool { return t.Commits[c.Commit].IsMerge() }
	rows := slices.DeleteFunc(slices.Clone(changes), isMerge)
	for i, c := range rows {
		if h.Limit > 0 && i == h.Limit {
			h.WarnOfLimit(asked)
			break
		}
		if err := h.use(h.rowOf(question, c)); err != nil {
			return err
		}
	}
	if len(changes) > 0 && isMerge(changes[0]) { // It came in while a conflict was resolved, which git's search misses.
		h.Say(job.Warning, "%.60q first appears in a merge, which has no row: see %s:%s", question.Pattern,
			t.Commits[changes[0].Commit].ID(), t.Path(changes[0]))
	}
	switch matching := t.Matching(); {
	case len(matching) == 0:
		h.NoteZero(asked)
	case len(rows) == 0:
		h.Say(job.Finding, "%.60q has no row, but a version of %s holds it; docfreq list shows which", question.Pattern,
			t.Versions[matching[0]].Path)
	}
	h.atHead.Add(question.Pattern, steps, len(t.Matching()) > 0)
	if h.request.Watch != nil {
		trendStep := func(s timeline.Step) TrendStep { return TrendStep{h.rowOf(question, s.Change), s.Total} }
		h.request.Watch(Trend{question, lists.Map(steps, trendStep), t.IsRough})
	}
	return nil
}

func (h *historyJob) rowOf(question Question, c history.Change) Change {
	t := h.timeline
	commit := &t.Commits[c.Commit]
	row := Change{
		Question: question, Commit: commit.ID(), Date: commit.Date(), Path: t.Path(c), Author: commit.Author,
		Subject: commit.Subject, Before: t.Occurrences(c.Before), After: t.Occurrences(c.After),
		Version: int64(c.After),
	}
	if row.After == 0 {
		row.Version = int64(c.Before)
	}
	return row
}
