package source

import (
	"cmp"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
)

// findTogether returns the rows of the next questions for as long as those are literal patterns, whose cache misses can
// overlap. It returns none if they are too few, or if one fails: that fails again in its turn.
func (x *indexed) findTogether(batch []Question, o RowOptions) []finding {
	const questionsPerCore = 512
	lists := o.Kind == EachDocument
	inner := index.Behind(x.index)
	if !lists && o.Kind != EachMatch || o.Snippets || o.Lines || o.Limit > 0 || x.keep != nil || x.groups != nil ||
		inner.CountOnly {
		return nil
	}
	batch = batch[:min(len(batch), questionsPerCore*work.Cores(x.ctx))]
	if other := slices.IndexFunc(batch, func(q Question) bool { return q.Explain != nil || !q.IsPlain() }); other >= 0 {
		batch = batch[:other]
	}
	if len(batch) < 2 {
		return nil
	}
	found := make([]finding, len(batch))
	size := (len(batch)-1)/work.Cores(x.ctx) + 1
	err := inner.Iterate(func() error {
		return work.Share(x.ctx, (len(batch)-1)/size+1, func(task int) error {
			lo, hi := task*size, min(len(batch), (task+1)*size)
			return x.answerTogether(batch[lo:hi], lists, found[lo:hi])
		})
	})
	if err != nil {
		return nil
	}
	for i := range found {
		found[i].isReady = found[i].pass != nil
		if !found[i].isReady {
			found[i].rows = x.find(x.query(batch[i]), o)
		}
	}
	return found
}

func (x *indexed) answerTogether(batch []Question, lists bool, found []finding) error {
	inner := index.Behind(x.index)
	nucleotides, err := inner.HoldsNucleotides()
	compiler, queries := query.NewCompiler(inner.Fold, nucleotides), make([]*query.Query, len(batch))
	for i := 0; err == nil && i < len(batch); i++ {
		queries[i], err = compiler.Compile(query.Request{Any: batch[i].Any, All: batch[i].All})
	}
	if err != nil {
		return err
	}
	if lists {
		answers, err := query.ListTogether(x.ctx, inner, queries)
		for i, answer := range answers {
			found[i].pass = readyRows(inner, answer,
				func(r *Row, d *index.Document) { r.Document = docfreq.Document(*d) })
		}
		return err
	}
	answers, err := query.LocateTogether(x.ctx, inner, queries)
	for i, answer := range answers {
		found[i].pass = readyRows(inner, answer, func(r *Row, m *query.Match) {
			r.Document, r.Part, r.PartName = docfreq.Document(m.Document), m.Part, m.PartName
			r.Offset, r.Length, r.Reverse = m.Offset, m.Length, m.Reverse
		})
	}
	return err
}

func readyRows[T any](x *index.Index, answer query.Answer[T], set func(*Row, *T)) func(*Row, func(*Row) error) error {
	if answer == nil {
		return nil
	}
	return func(r *Row, use func(*Row) error) (failure error) {
		err := x.Iterate(func() error {
			return answer(func(result *T) bool {
				set(r, result)
				failure = use(r)
				return failure == nil
			})
		})
		return cmp.Or(failure, err)
	}
}
