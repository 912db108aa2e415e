package source

import (
	"cmp"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
)

// Bare rows have a document or a place, and nothing else. They cost so little that passing each on alone would take
// as long as finding it. So they are made and passed on some at a time.
const rowsAtOnce = 64

// areBare reports whether all rows of each question are wanted, and bare.
func (x *indexed) areBare(o RowOptions) bool {
	isListing := o.Kind == EachDocument || o.Kind == EachMatch
	return isListing && !o.Snippets && !o.Lines && o.Limit == 0 && x.groups == nil && !index.Behind(x.index).CountOnly
}

// findTogether returns the rows of the next questions for as long as those are literal patterns, whose cache misses can
// overlap. It returns none if they are too few, or if one fails: that fails again in its turn.
func (x *indexed) findTogether(batch []Question, o RowOptions) []finding {
	if !x.areBare(o) || x.keep != nil {
		return nil
	}
	batch = batch[:min(len(batch), shard.Batch*work.Cores(x.ctx))]
	if other := slices.IndexFunc(batch, func(q Question) bool { return q.Explain != nil || !q.IsPlain() }); other >= 0 {
		batch = batch[:other]
	}
	if len(batch) < 2 {
		return nil
	}
	found := make([]finding, len(batch))
	size := (len(batch)-1)/work.Cores(x.ctx) + 1
	err := index.Behind(x.index).Iterate(func() error {
		return work.Share(x.ctx, (len(batch)-1)/size+1, func(task int) error {
			lo, hi := task*size, min(len(batch), (task+1)*size)
			return x.answerTogether(batch[lo:hi], o, found[lo:hi])
		})
	})
	if err != nil {
		return nil
	}
	return found
}

func (x *indexed) answerTogether(batch []Question, o RowOptions, found []finding) error {
	inner := index.Behind(x.index)
	nucleotides, err := inner.HoldsNucleotides()
	compiler, queries := query.NewCompiler(inner.Fold, nucleotides), make([]*query.Query, len(batch))
	for i := 0; err == nil && i < len(batch); i++ {
		queries[i], err = compiler.Compile(query.Request{Any: batch[i].Any, All: batch[i].All})
	}
	if err != nil {
		return err
	}
	findAll := query.ListTogether
	if o.Kind == EachMatch {
		findAll = query.LocateTogether
	}
	answers, err := findAll(x.ctx, inner, queries)
	for i, answer := range answers {
		found[i].answer = answer
	}
	return err
}

// answerAlone returns the bare rows of any query, which are found when they are asked for.
func (x *indexed) answerAlone(q docfreq.Query, o RowOptions) query.Answer {
	return func(room []query.Match, use func([]query.Match) bool) error {
		inner := index.Behind(x.index)
		compiled, err := query.CompileFor(query.Spec(q).Request(), inner)
		if err != nil {
			return err
		}
		if o.Kind == EachMatch {
			return compiled.Located(x.ctx, inner)(room, use)
		}
		return compiled.Listed(x.ctx, inner)(room, use)
	}
}

func (x *indexed) passAnswer(answer query.Answer, room []query.Match, use func([]query.Match) error) (failure error) {
	err := index.Behind(x.index).Iterate(func() error {
		return answer(room, func(matches []query.Match) bool {
			failure = use(matches)
			return failure == nil
		})
	})
	return cmp.Or(failure, err)
}

// manyOrEach returns what takes the bare rows of a question: Many, or else a function that passes each to use.
func (o RowOptions) manyOrEach(q int, use func(q int, r *Row) error) func([]query.Match) error {
	if many := o.Many; many != nil {
		return func(matches []query.Match) error { return many(q, matches) }
	}
	row := new(Row)
	return func(matches []query.Match) (err error) {
		for k := 0; k < len(matches) && err == nil; k++ {
			SetMatch(&row.Match, &matches[k])
			err = use(q, row)
		}
		return err
	}
}

// SetMatch copies a match into the library's own type.
func SetMatch(to *docfreq.Match, m *query.Match) {
	to.Document, to.Part, to.PartName = docfreq.Document(m.Document), m.Part, m.PartName
	to.Offset, to.Length, to.Reverse, to.Mismatches = m.Offset, m.Length, m.Reverse, m.Mismatches
}
