package source

import (
	"context"
	"errors"
	"iter"
	"math"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// indexed are the documents of an index that a job is kept to.
type indexed struct {
	ctx     context.Context
	index   *docfreq.Index
	keep    func(number int64) bool // nil for all
	groups  []int32                 // of each document, or -1 if it is not kept; nil if all are alike
	letters *fold.Letters           // once they are counted
}

func (s *Source) openIndex() error {
	c := s.Corpus
	if len(c.Paths) > 0 {
		if err := s.WillReadFolder(c.Paths[0]); err != nil {
			return err
		}
	}
	if s.IsHeard() {
		for _, caveat := range c.index.Caveats() {
			s.Say(job.Warning, "%s: %s", c, caveat)
		}
	}
	if err := s.selectIn(c.index); err != nil || !s.needs.OnlyKept || !s.Narrows() {
		return err
	}
	return s.indexKept()
}

// selectIn makes an index the source, and decides on each of its documents.
func (s *Source) selectIn(index *docfreq.Index) (err error) {
	d, info := s.selector, index.Info()
	x := &indexed{ctx: s.Ctx, index: index, keep: d.Keep}
	s.indexed, s.files, s.Documents = x, nil, info.Documents
	if !d.looksAtEach() {
		return nil
	}
	if d.needsNames && d.By == "" && d.table == nil && len(info.Labels) > 0 {
		d.By, d.own = info.Labels[0], append(d.own, info.Labels[0])
	}
	labelsOf, err := storedLabels(index, d.own)
	if err != nil {
		return err
	}
	x.groups = make([]int32, 0, info.Documents)
	for document, err := range x.documents(d.readsNames()) {
		if err != nil {
			return err
		}
		group, isKept := s.Admit(document, labelsOf(document.Number))
		if !isKept {
			group = -1
		}
		x.groups = append(x.groups, int32(group))
	}
	if d.narrows() {
		x.keep = func(number int64) bool { return x.groups[number] >= 0 }
	}
	return d.report()
}

// storedLabels returns a function that gives a document's values of some labels, which are valid until its next call.
func storedLabels(index *docfreq.Index, labels []string) (_ func(number int64) []string, err error) {
	values, of := make([][]string, len(labels)), make([][]int32, len(labels))
	for i, label := range labels {
		if values[i], of[i], err = index.Groups(label); err != nil {
			return nil, option.Errorf("%w; store it at the build with {label}, "+
				"or give a file that has it with {labels}", err)
		}
	}
	own := make([]string, len(labels))
	return func(number int64) []string {
		for i := range own {
			own[i] = values[i][of[i][number]]
		}
		return own
	}, nil
}

// documents yields all, whether they are kept or not. Without names that is much faster.
func (x *indexed) documents(withNames bool) iter.Seq2[docfreq.Document, error] {
	if withNames {
		return x.index.Documents(x.ctx)
	}
	return func(yield func(docfreq.Document, error) bool) {
		for number := range x.index.Info().Documents {
			if !yield(docfreq.Document{Number: number}, nil) {
				return
			}
		}
	}
}

func (x *indexed) settings() fold.Settings { return index.Behind(x.index).Fold }

func (x *indexed) isKept(number int64) bool { return x.keep == nil || x.keep(number) }

// GroupOf returns the place in the roster's values of a kept document of [Source.Index].
func (s *Source) GroupOf(number int64) int {
	if s.indexed.groups == nil {
		return 0
	}
	return int(s.indexed.groups[number])
}

// KeptNumbers returns those of the kept documents of [Source.Index] that a test accepts. It is never nil.
func (s *Source) KeptNumbers(accepts func(number int64) bool) []int64 {
	numbers := []int64{}
	for number := range s.Documents {
		if s.indexed.isKept(number) && accepts(number) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// stored returns a document as it was written, or if that is not wanted or not known, as it is searched.
func (x *indexed) stored(number int64, asSearched bool) (*input.Document, error) {
	info, err := x.index.Describe(number)
	if err != nil {
		return nil, err
	}
	ctx := work.OnOneCore(x.ctx)
	d := &input.Document{Name: info.Name, Parts: make([]input.Part, len(info.Parts)), IsFolded: asSearched}
	for k := range d.Parts {
		part := &d.Parts[k]
		part.Name = info.Parts[k].Name
		if !asSearched {
			part.Text, err = x.index.Original(ctx, number, k)
		}
		if asSearched || errors.Is(err, index.ErrNoOriginal) {
			d.IsFolded = true
			part.Text, err = x.index.Extract(ctx, number, k, 0, math.MaxInt64)
		}
		if err != nil {
			return nil, err
		}
	}
	return d, nil
}

// AsSearched returns where a stretch of a judged document lies in the text that the source's offsets refer to. For an
// index that is the folded text.
func (s *Source) AsSearched(d *input.Document, span docfreq.Span) docfreq.Span {
	if s.indexed != nil && !d.IsFolded && s.Settings() != 0 {
		span.Start, span.End = fold.NewFolder(s.Settings()).FoldedSpan(d.Parts[span.Part].Text, span.Start, span.End)
	}
	return span
}
