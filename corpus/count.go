package corpus

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/query"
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

// Count yields the documents and the occurrences of each pattern.
func (c *Corpus) Count(ctx context.Context, r Request) iter.Seq2[Count, error] {
	return rowsOf(ctx, c, func(j *job, use func(Count) error) error {
		return j.ask(r, needsNothing, func(q *inquiry) error {
			return q.countInOrder(func(answered Counts) (err error) {
				for i := 0; err == nil && i < len(answered.Counts); i++ {
					asked := Question{answered.Patterns[i], q.named, nameAt(answered.Names, i)}
					err = use(Count{Question: asked, Count: answered.Counts[i]})
				}
				return err
			})
		})
	})
}

// CountBatches is Count for millions of patterns. All cores call prepare, each with some answers that are valid
// during that call. The functions that it returns are called one at a time, in the order of the patterns.
func (c *Corpus) CountBatches(ctx context.Context, r Request, prepare func(Counts) (finish func() error)) error {
	j := c.newJob(ctx)
	return j.result(j.ask(r, needsNothing, func(q *inquiry) error {
		isPlain := q.questionOf("", []byte("any")).IsPlain() && q.Any == nil && !q.Join && q.Explain == nil
		if isPlain && j.index != nil && j.options.Cluster == nil && !q.selector.looksAtEach() {
			return q.countLiterals(prepare)
		}
		return q.countInOrder(func(answered Counts) error { return prepare(answered)() })
	}))
}

func (q *inquiry) countInOrder(use func(Counts) error) error {
	answer := func(batch []question, counts []docfreq.Count) error {
		for lo := 0; lo < len(batch); lo += shard.Batch {
			hi := min(len(batch), lo+shard.Batch)
			answered := Counts{Counts: counts[lo:hi]}
			for i, asked := range batch[lo:hi] {
				answered.Patterns = append(answered.Patterns, asked.label())
				if q.named {
					answered.Names = append(answered.Names, asked.name)
				}
				if answered.Counts[i].Documents == 0 {
					q.zeros.add(asked.Any...)
				}
			}
			if err := use(answered); err != nil {
				return err
			}
		}
		return nil
	}
	if q.options.Cluster != nil {
		return q.countOnCluster(answer)
	}
	return q.eachBatch(func(batch []question) error {
		counts, err := q.count(batch)
		if err != nil {
			return err
		}
		return answer(batch, counts)
	})
}

// Groups yields, for each pattern, its count in each group of documents that share a value of the label r.By.
func (c *Corpus) Groups(ctx context.Context, r Request) iter.Seq2[Count, error] {
	return rowsOf(ctx, c, func(j *job, use func(Count) error) error {
		if r.By == "" {
			return errors.New("name the label to group by")
		}
		return j.ask(r, needsNothing, func(q *inquiry) error {
			return q.eachBatch(func(batch []question) error { return q.countGroups(batch, use) })
		})
	})
}

func (q *inquiry) countGroups(batch []question, use func(Count) error) error {
	counts, holders := map[int]docfreq.Count{}, int64(0)
	return q.rows(batch, want{kind: eachTally}, func(_ int, found *row) error {
		sum := counts[found.group]
		counts[found.group] = docfreq.Count{Documents: sum.Documents + 1, Occurrences: sum.Occurrences +
			found.Occurrences}
		holders++
		return nil
	}, func(i int) (err error) {
		groups, asked, documents := q.roster(), q.public(batch[i]), int64(0)
		for group := 0; err == nil && group < len(groups.values); group++ {
			documents += groups.sizes[group]
			err = use(Count{asked, counts[group], groups.values[group], groups.sizes[group]})
		}
		q.noteAbsence(batch[i], holders, documents)
		clear(counts)
		holders = 0
		return err
	})
}

// A countTask is what each part of a cluster counts.
type countTask struct {
	Queries   []query.Spec
	Selection Selection
}

// countOnCluster gives each task all questions and some shards or files, and sums the answers.
func (q *inquiry) countOnCluster(use func([]question, []docfreq.Count) error) error {
	var all []question
	task := countTask{Selection: q.Selection}
	err := q.eachBatch(func(batch []question) error {
		all = append(all, batch...)
		return q.ctx.Err()
	})
	if err != nil || len(all) == 0 {
		return err
	}
	for _, asked := range all {
		task.Queries = append(task.Queries, query.Spec(asked.Query))
	}
	sums := make([]docfreq.Count, len(all))
	err = onCluster(q.job, "count", q.files, task, func(counts *[]docfreq.Count) error {
		for i, count := range *counts {
			sums[i].Documents += count.Documents
			sums[i].Occurrences += count.Occurrences
		}
		return nil
	})
	if err != nil {
		return err
	}
	return use(all, sums)
}

func (t countTask) run(j *job, send func(result any) error) error {
	batch := make([]question, len(t.Queries))
	for i, spec := range t.Queries {
		batch[i].Query = docfreq.Query(spec)
	}
	return j.ask(Request{Selection: t.Selection}, needsNothing, func(q *inquiry) error {
		counts, err := q.count(batch)
		if err != nil {
			return err
		}
		if j.index == nil && slices.Contains(counts, docfreq.Count{}) { // Only the tasks see the records.
			j.giveAccount()
		}
		return send(counts)
	})
}
