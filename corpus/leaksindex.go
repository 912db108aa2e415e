package corpus

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/leak"
)

// findInIndex judges documents as a scan does, from the index's own text. An index of folded words can say which
// documents are worth a look. Any other cannot find a copy whose case or spacing differs, so all its text is read.
func (l *leaking) findInIndex() error {
	info := l.Info()
	if info.CountOnly {
		return docfreq.ErrCountOnly
	}
	if err := l.beginOnIndex(); err != nil {
		return err
	}
	selected, err := l.newIndexSearcher(l.index, l.selector, docfreq.Query{})
	if err != nil {
		return err
	}
	var candidates []int64
	if info.Fold&docfreq.FoldWords != 0 {
		if candidates, err = l.findCandidates(); err != nil {
			return err
		}
	} else {
		l.notify(Warning, "%s does not fold words, so all its text must be read; its files, or an index built with "+
			"--fold words, answer faster", l.String())
		for number := range info.Documents {
			candidates = append(candidates, number)
		}
	}
	if keep := selected.template.Keep; keep != nil {
		candidates = slices.DeleteFunc(candidates, func(number int64) bool { return !keep(number) })
	}
	err = l.judgeStored(candidates, func(v *verdict[leakFinding]) {
		source := ""
		if selected.groups != nil {
			source = selected.selected.values[selected.groups[v.Number]]
		}
		l.add(v, source)
	})
	l.total = info.Documents
	l.sources = l.sources.withSizesOf(&selected.selected)
	if err == nil {
		l.sumUp()
	}
	return err
}

// findCandidates returns the documents that hold enough of some item's grams, in order. A document that holds k of n
// grams holds one of the n-k+1 rarest, so only those are listed.
func (l *leaking) findCandidates() ([]int64, error) {
	var mu sync.Mutex
	found := map[int64]bool{}
	err := work.Share(l.ctx, len(l.task.Items), func(item int) error {
		grams, least := l.items.Grams(item)
		counts := make([]docfreq.Count, len(grams))
		if err := l.index.CountBatch(l.ctx, grams, counts); err != nil {
			return err
		}
		var present []int
		for i, count := range counts {
			if count.Documents > 0 {
				present = append(present, i)
			}
		}
		if len(present) == 0 || len(present) < least {
			return nil
		}
		slices.SortFunc(present, func(a, b int) int { return cmp.Compare(counts[a].Documents, counts[b].Documents) })
		rarest := convertAll(present[:len(present)-least+1], func(i int) []byte { return grams[i] })
		for d, err := range l.index.List(work.OnOneCore(l.ctx), docfreq.Query{Any: rarest}) {
			if err != nil {
				return err
			}
			mu.Lock()
			found[d.Number] = true
			mu.Unlock()
		}
		return nil
	})
	return slices.Sorted(maps.Keys(found)), err
}

// judgeStored passes use the verdicts with a finding, in order.
func (l *leaking) judgeStored(numbers []int64, use func(*verdict[leakFinding])) error {
	const round = 512
	defer l.endStage()
	newJudge := leakJudges(l.items, l.Passages)
	judges := sync.Pool{New: func() any { return newJudge() }}
	for lo := 0; lo < len(numbers); lo += round {
		l.progress("read", float64(lo)/float64(len(numbers)))
		found := make([]verdict[leakFinding], min(round, len(numbers)-lo))
		err := work.Share(l.ctx, len(found), func(i int) error {
			d, err := l.stored(numbers[lo+i])
			if err != nil {
				return err
			}
			look := judges.Get().(judge[leakFinding])
			defer judges.Put(look)
			found[i].Document = docfreq.Document{Number: numbers[lo+i], Name: d.Name}
			found[i].Finding, err = look(d)
			if err != nil || found[i].Finding == nil || !l.Passages {
				return err
			}
			return l.showAsWritten(numbers[lo+i], d, found[i].Finding)
		})
		if err != nil {
			return err
		}
		for i := range found {
			if found[i].Finding != nil {
				use(&found[i])
			}
		}
	}
	return nil
}

// showAsWritten takes a finding's passages from the text before folding, where the index has that. It changes d.
func (j *job) showAsWritten(number int64, d *input.Document, found *leakFinding) error {
	written := map[int]*facts.Written{}
	move := func(span *leak.Span) (err error) {
		if _, known := written[span.Part]; !known {
			written[span.Part], err = facts.AsWritten(work.OnOneCore(j.ctx), j.index, number, span.Part)
		}
		if w := written[span.Part]; w != nil {
			moved := w.Spans(docfreq.Span{Start: span.Start, End: span.End})[0]
			d.Parts[span.Part].Text, span.Start, span.End = w.Text, moved.Start, moved.End
		}
		return err
	}
	for i, one := range found.Copies {
		one.All = slices.Clone(one.All)
		err := move(&one.Question)
		for k := 0; err == nil && k < len(one.All); k++ {
			err = move(&one.All[k])
		}
		if err != nil {
			return err
		}
		found.Passages[i] = passageOf(d, &one)
	}
	return nil
}

// stored returns a document as the index holds it.
func (j *job) stored(number int64) (*input.Document, error) {
	info, err := j.index.Describe(number)
	d := &input.Document{Name: info.Name, Parts: make([]input.Part, len(info.Parts))}
	for k := 0; err == nil && k < len(d.Parts); k++ {
		d.Parts[k].Name = info.Parts[k].Name
		d.Parts[k].Text, err = j.index.Extract(work.OnOneCore(j.ctx), number, k, 0, math.MaxInt64)
	}
	return d, err
}

// withSizesOf returns the roster with the groups that it lacks after its own, and all with their sizes in another.
func (r roster) withSizesOf(all *roster) roster {
	for group, value := range all.values {
		own := r.add(docfreq.Document{}, value, false)
		r.sizes[own] = all.sizes[group]
	}
	return r
}
