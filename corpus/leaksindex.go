package corpus

import (
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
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
	candidates, err := l.findCandidates(info)
	if err != nil {
		return err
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

// findCandidates returns the documents that are worth judging, in order.
func (l *leaking) findCandidates(info docfreq.Info) (candidates []int64, err error) {
	if info.Fold&docfreq.FoldWords == 0 {
		l.notify(Warning, "%s does not fold words, so all its text must be read; its files, or an index built with "+
			"--fold words, answer faster", l.String())
	} else if found, canTell, err := l.items.Candidates(l.ctx, index.Behind(l.index)); canTell || err != nil {
		return found, err
	}
	for number := range info.Documents {
		candidates = append(candidates, number)
	}
	return candidates, nil
}

// judgeStored passes use the verdicts with a finding, in order.
func (l *leaking) judgeStored(numbers []int64, use func(*verdict[leakFinding])) error {
	const round = 512
	defer l.endStage()
	var hasFolded atomic.Bool
	forFolded := sync.OnceValue(func() *leak.Items {
		hasFolded.Store(true)
		return leak.NewItems(l.task.Items, leak.Options{Answers: l.Answers, Folded: index.Behind(l.index).Fold})
	})
	judges := map[bool]*sync.Pool{
		true:  {New: func() any { return leakJudges(l.items, l.Passages)() }},
		false: {New: func() any { return leakJudges(forFolded(), l.Passages)() }},
	}
	for lo := 0; lo < len(numbers); lo += round {
		l.progress("read", float64(lo)/float64(len(numbers)))
		found := make([]verdict[leakFinding], min(round, len(numbers)-lo))
		err := work.Share(l.ctx, len(found), func(i int) error {
			d, isAsWritten, err := l.stored(numbers[lo+i])
			if err != nil {
				return err
			}
			look := judges[isAsWritten].Get().(judge[leakFinding])
			defer judges[isAsWritten].Put(look)
			found[i].Document = docfreq.Document{Number: numbers[lo+i], Name: d.Name}
			found[i].Finding, err = look(d)
			if found[i].Finding != nil && isAsWritten {
				l.placeInStoredText(d, found[i].Finding.Copies)
			}
			return err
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
	if hasFolded.Load() {
		l.notify(Warning, "%s keeps some documents only as folded text, so a copy there may differ in what folding "+
			"drops, such as its symbols; build it again to compare those", l.String())
	}
	return nil
}

// placeInStoredText moves the questions of some copies from a document as it was written to its folded text, which
// is what all offsets into an index refer to.
func (j *job) placeInStoredText(d *input.Document, copies []leak.Copy) {
	settings := index.Behind(j.index).Fold
	if settings == 0 {
		return
	}
	folder := fold.NewFolder(settings)
	for i := range copies {
		span := &copies[i].Question
		span.Start, span.End = folder.FoldedSpan(d.Parts[span.Part].Text, span.Start, span.End)
	}
}

// stored returns a document as it was written. Of an index that is too old to know that, it returns the folded text.
func (j *job) stored(number int64) (d *input.Document, isAsWritten bool, err error) {
	info, err := j.index.Describe(number)
	if err != nil {
		return nil, false, err
	}
	ctx := work.OnOneCore(j.ctx)
	d, isAsWritten = &input.Document{Name: info.Name, Parts: make([]input.Part, len(info.Parts))}, true
	for k := range d.Parts {
		text, err := j.index.Original(ctx, number, k)
		if errors.Is(err, index.ErrNoOriginal) {
			isAsWritten = false
			text, err = j.index.Extract(ctx, number, k, 0, math.MaxInt64)
		}
		if err != nil {
			return nil, false, err
		}
		d.Parts[k] = input.Part{Name: info.Parts[k].Name, Text: text}
	}
	return d, isAsWritten, nil
}

// withSizesOf returns the roster with the groups that it lacks after its own, and all with their sizes in another.
func (r roster) withSizesOf(all *roster) roster {
	for group, value := range all.values {
		own := r.add(docfreq.Document{}, value, false)
		r.sizes[own] = all.sizes[group]
	}
	return r
}
