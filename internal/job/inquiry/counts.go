package inquiry

import (
	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/job/source"
)

// Counts are the answers to some questions, in their order.
type Counts struct {
	Patterns [][]byte
	Names    []string // nil unless the patterns come from records
	Counts   []docfreq.Count
}

// CountBatches has all cores call prepare, each with some answers that are valid during that call. The functions that
// it returns are called one at a time, in the order of the patterns.
func (q *Inquiry) CountBatches(prepare func(Counts) (finish func() error)) error {
	if q.WholeIndex() != nil && q.MatchesLiterally() && len(q.Any) == 0 && q.Explain == nil {
		return q.countLiterals(prepare)
	}
	return q.CountInOrder(func(answered Counts) error { return prepare(answered)() })
}

// CountInOrder passes use the answers on the calling goroutine.
func (q *Inquiry) CountInOrder(use func(Counts) error) error {
	return q.EachBatch(func(batch []source.Question) error {
		counts, err := q.Count(batch)
		for lo := 0; err == nil && lo < len(batch); lo += shard.Batch {
			hi := min(len(batch), lo+shard.Batch)
			err = use(q.answered(batch[lo:hi], counts[lo:hi]))
		}
		return err
	})
}

func (q *Inquiry) answered(batch []source.Question, counts []docfreq.Count) Counts {
	answered := Counts{Counts: counts}
	for i, asked := range batch {
		answered.Patterns = append(answered.Patterns, Label(asked))
		if q.Named {
			answered.Names = append(answered.Names, asked.Name)
		}
		if counts[i].Documents == 0 {
			q.NoteZero(asked)
		}
	}
	return answered
}
