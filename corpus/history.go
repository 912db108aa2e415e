package corpus

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/source"

	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/platform/lists"
)

// A Change is a commit that changed the number of a question's occurrences in a file.
type Change struct {
	Question
	Commit        string
	Date          time.Time // the committer's
	Path          string
	Before, After int64
	// Version is the number of a document with the occurrences: the one after the change, unless that has none.
	Version int64
}

// History yields the changes to each question's occurrences, oldest first. They are those that
// git log --no-renames -S finds. The corpus must be an index that was built with Input.GitHistory.
func (c *Corpus) History(ctx context.Context, r Request) iter.Seq2[Change, error] {
	needs := source.Needs{History: true, Whole: true, Judges: true} // A row that says "removed" is a "none" too.
	return rowsOf(ctx, c, func(j *job.Job, use func(Change) error) error {
		return c.ask(j, r, needs, func(q *inquiry.Inquiry) error {
			table, err := q.History()
			if err != nil {
				return err
			}
			t := newTimeline(table)
			return q.EachBatch(func(batch []source.Question) error { return t.answer(q, batch, use) })
		})
	})
}

// HasHistory reports whether the corpus is an index that was built with Input.GitHistory.
func (c *Corpus) HasHistory() bool { return c.corpus.HasHistory() }

// A timeline joins one question's occurrences in each version with the table of changes. Its time goes by the
// versions that match, not by the length of the history.
type timeline struct {
	*history.Table
	// These two go by a version plus one, which gives history.None a place too.
	touching    lists.Lists // the changes to it and from it
	occurrences []int64
	// A version that fails a question's other terms still has its occurrences, so it is counted but does not match.
	matching, counted []int32
}

func newTimeline(table *history.Table) *timeline {
	pairs := make([][2]int32, 0, 2*len(table.Changes))
	for i, c := range table.Changes {
		pairs = append(pairs, [2]int32{c.Before + 1, int32(i)}, [2]int32{c.After + 1, int32(i)})
	}
	keys := len(table.Versions) + 1
	return &timeline{Table: table, touching: lists.New(keys, pairs), occurrences: make([]int64, keys)}
}

// answer asks a question with several terms twice: for the versions that match, and for the occurrences in all.
func (t *timeline) answer(q *inquiry.Inquiry, batch []source.Question, use func(Change) error) error {
	steps := 1
	if len(q.All)+len(q.Not) > 0 {
		steps = 2
	}
	var asked []source.Question
	for _, one := range batch {
		bare := one
		bare.Any, bare.All, bare.Not = slices.Concat(one.Any, one.All), nil, nil
		asked = append(asked, []source.Question{one, bare}[:steps]...)
	}
	add := func(i int, r *source.Row) error {
		if r.Number >= int64(len(t.Versions)) {
			return nil
		}
		if i%steps == 0 {
			t.matching = append(t.matching, int32(r.Number))
		}
		t.occurrences[r.Number+1], t.counted = r.Occurrences, append(t.counted, int32(r.Number))
		return nil
	}
	return q.Rows(asked, source.RowOptions{Kind: source.EachTally}, add, func(i int) error {
		if i%steps < steps-1 {
			return nil
		}
		return t.tell(q, batch[i/steps], use)
	})
}

// tell passes on the changes of the question whose occurrences have been added, and forgets those.
func (t *timeline) tell(q *inquiry.Inquiry, asked source.Question, use func(Change) error) error {
	if len(t.matching) == 0 {
		q.NoteZero(asked)
	}
	changed := t.changed()
	told := 0
	for _, i := range changed {
		c := t.Changes[i]
		commit := t.Commits[c.Commit]
		if commit.IsMerge() {
			continue
		}
		told++
		if q.Limit > 0 && told > q.Limit {
			q.WarnOfLimit(asked)
			break
		}
		row := Change{
			Question: questionOf(q, asked), Commit: commit.ID(), Date: commit.Date(), Path: t.Path(c),
			Before: t.occurrences[c.Before+1], After: t.occurrences[c.After+1], Version: int64(c.After),
		}
		if row.After == 0 {
			row.Version = int64(c.Before)
		}
		if err := use(row); err != nil {
			return err
		}
	}
	t.warnOfMerge(q, asked, changed)
	if told == 0 && len(t.matching) > 0 {
		q.Say(job.Finding, "%.60q has no row, but a version of %s holds it; docfreq list shows which",
			inquiry.Label(asked),
			t.Versions[t.matching[0]].Path)
	}
	for _, version := range t.counted {
		t.occurrences[version+1] = 0
	}
	t.matching, t.counted = t.matching[:0], t.counted[:0]
	return nil
}

// changed returns, in order, the changes between versions with unequal occurrences.
func (t *timeline) changed() (found []int32) {
	for _, version := range t.matching {
		for _, i := range t.touching.Of(int(version) + 1) {
			if c := t.Changes[i]; t.occurrences[c.Before+1] != t.occurrences[c.After+1] {
				found = append(found, i)
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// warnOfMerge tells of a pattern that came in while a conflict was resolved. Git's own search misses that.
func (t *timeline) warnOfMerge(q *inquiry.Inquiry, asked source.Question, changed []int32) {
	if len(changed) == 0 {
		return
	}
	if first := t.Changes[changed[0]]; t.Commits[first.Commit].IsMerge() {
		q.Say(job.Warning, "%.60q first appears in a merge, which has no row: see %s:%s", inquiry.Label(asked),
			t.Commits[first.Commit].ID(), t.Path(first))
	}
}
