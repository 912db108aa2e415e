package repeats

import (
	"bytes"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/query/phrases"
)

// Exact cuts end anywhere, and leave shreds and glued words. So they can also serve as a mere measure: a document that
// they would mostly take is dropped, and the others keep their text, or lose only whole lines.

// A Whole says what is taken out only as a whole. It is that of package corpus.
type Whole int

// The wholes, after none.
const (
	Documents Whole = iota + 1
	Lines
)

// keepWhole turns a document's cuts into those that its unit allows.
func (f *Finder) keepWhole(e *copier.Entry, start int64, isCopy bool) error {
	size, cut := total(e.Sizes), total(lists.Map(e.Cuts, func(span docfreq.Span) int { return span.End - span.Start }))
	share := float64(cut) / float64(max(size, 1))
	if isCopy {
		share = 1
	}
	f.Summary.Shares[int(share*float64(len(f.Summary.Shares)-1))]++
	e.IsDropped = share >= f.MinShare
	switch {
	case e.IsDropped:
		f.noteDropped(e, start, share)
		e.Cuts = nil
		for part, size := range e.Sizes {
			e.Cuts = append(e.Cuts, docfreq.Span{Part: part, End: size})
		}
	case f.Whole == Documents || len(e.Sizes) > 1:
		e.Cuts = nil
	case e.Cuts != nil || f.boilerplate != nil:
		return f.keepLines(e, start)
	}
	return nil
}

func total(sizes []int) (sum int) {
	for _, size := range sizes {
		sum += size
	}
	return sum
}

// keepLines cuts the lines of a document's one part that lie within a cut, or are boilerplate.
func (f *Finder) keepLines(e *copier.Entry, start int64) error {
	text, err := f.text.View(start, e.Sizes[0], &f.buffer)
	if err != nil {
		return err
	}
	exact, at := e.Cuts, 0
	e.Cuts = nil
	for line := range bytes.Lines(text) {
		span := docfreq.Span{Start: at, End: at + len(line)}
		at = span.End
		for len(exact) > 0 && exact[0].End < span.End {
			exact = exact[1:]
		}
		isCut := len(exact) > 0 && exact[0].Start <= span.Start
		if !isCut && !f.boilerplate.has(line) {
			continue
		}
		if last := len(e.Cuts) - 1; last >= 0 && e.Cuts[last].End == span.Start {
			e.Cuts[last].End = span.End
		} else {
			e.Cuts = append(e.Cuts, span)
		}
		if core := phrases.CoreOf(line); f.Tallies && core != nil {
			f.tally.add(core, start+int64(span.Start+bytes.Index(line, core)), e.Document)
		}
	}
	return nil
}
