package corpus

import (
	"context"
	"iter"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/source"

	"github.com/docfreq/docfreq"
)

// A Count is a row of [Corpus.Count] or [Corpus.Groups].
type Count struct {
	Question
	docfreq.Count
	// These are only for Groups: a value of the label, and how many documents have it.
	Value string
	Size  int64
}

// Counts are the answers to some questions, in their order.
type Counts struct {
	Patterns [][]byte
	Names    []string // nil unless the patterns come from records
	Counts   []docfreq.Count
}

var countNeeds = source.Needs{Splits: source.SplitsAny}

// Count yields the documents and the occurrences of each pattern.
func (c *Corpus) Count(ctx context.Context, r Request) iter.Seq2[Count, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Count) error) error {
		return c.ask(j, r, countNeeds, func(q *inquiry.Inquiry) error {
			return q.CountInOrder(func(answered inquiry.Counts) error {
				for i, count := range answered.Counts {
					row := Count{Question: Question{Pattern: answered.Patterns[i], Named: q.Named}, Count: count}
					if q.Named {
						row.PatternName = answered.Names[i]
					}
					if err := use(row); err != nil {
						return err
					}
				}
				return nil
			})
		})
	})
}

// CountBatches is Count for millions of patterns. All cores call prepare, each with some answers that are valid
// during that call. The functions that it returns are called one at a time, in the order of the patterns.
func (c *Corpus) CountBatches(ctx context.Context, r Request, prepare func(Counts) (finish func() error)) error {
	return c.run(ctx, func(j *job.Job) error {
		return c.ask(j, r, countNeeds, func(q *inquiry.Inquiry) error {
			return q.CountBatches(func(answered inquiry.Counts) func() error { return prepare(Counts(answered)) })
		})
	})
}

// Groups yields, for each pattern, its count in each group of documents that share a value of the label r.By.
func (c *Corpus) Groups(ctx context.Context, r Request) iter.Seq2[Count, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Count) error) error {
		if r.By == "" {
			return errNoGroups
		}
		return c.ask(j, r, source.Needs{}, func(q *inquiry.Inquiry) error {
			return q.EachBatch(func(batch []source.Question) error { return countGroups(q, batch, use) })
		})
	})
}

func countGroups(q *inquiry.Inquiry, batch []source.Question, use func(Count) error) error {
	counts, holders := map[int]docfreq.Count{}, int64(0)
	add := func(_ int, found *source.Row) error {
		sum := counts[found.Group]
		sum.Documents++
		sum.Occurrences += found.Occurrences
		counts[found.Group] = sum
		holders++
		return nil
	}
	return q.Rows(batch, source.RowOptions{Kind: source.EachTally}, add, func(i int) (err error) {
		groups, asked, documents := q.Roster(), questionOf(q, batch[i]), int64(0)
		for group := 0; err == nil && group < len(groups.Values); group++ {
			documents += groups.Sizes[group]
			err = use(Count{asked, counts[group], groups.Values[group], groups.Sizes[group]})
		}
		q.NoteAbsence(batch[i], holders, documents)
		clear(counts)
		holders = 0
		return err
	})
}
