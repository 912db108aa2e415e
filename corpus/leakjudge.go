package corpus

import (
	"bytes"
	"cmp"
	"slices"
	"sync"
	"unicode"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/query/leak"
)

// A leakTask is all that the judges of leaks need, here or on a cluster.
type leakTask struct {
	Items    []leak.Item
	Options  leak.Options
	Passages bool
}

func (t leakTask) Run(s *source.Source, send func(result any) error) error {
	return source.SendVerdicts(s, t.judges(s, leak.NewItems(t.Items, t.Options)), send)
}

// A leakFinding is what one document holds.
type leakFinding struct {
	Copies   []leak.Copy
	Passages [][]byte        // for each, if they are wanted
	Cuts     [][]format.Span // nil if no word would be left
}

// judges takes the task's items as they have been prepared.
func (t leakTask) judges(s *source.Source, items *leak.Items) func() source.Judge[leakFinding] {
	// An index may have some documents only as folded text, and the items must then be folded too.
	foldedItems := sync.OnceValue(func() *leak.Items {
		return leak.NewItems(t.Items, leak.Options{Answers: t.Options.Answers, Folded: s.Settings()})
	})
	return func() source.Judge[leakFinding] {
		forWritten := items.NewScanner()
		forFolded := sync.OnceValue(func() *leak.Scanner { return foldedItems().NewScanner() })
		return func(d *input.Document) (*leakFinding, error) {
			scanner := forWritten
			if d.IsFolded {
				scanner = forFolded()
			}
			copies := scanner.Find(source.PartsOf(d))
			if copies == nil {
				return nil, nil
			}
			found := &leakFinding{Copies: copies, Cuts: cutsOf(d, copies, scanner)}
			for i := range copies {
				if t.Passages {
					found.Passages = append(found.Passages, passageOf(d, &copies[i]))
				}
				copies[i].Question = leak.Span(s.AsSearched(d, docfreq.Span(copies[i].Question)))
			}
			return found, nil
		}
	}
}

// cutsOf returns what takes the copies out of a document. It returns nil if the document must go: it is a chat,
// nothing is left of it, or what is left still holds an item.
func cutsOf(d *input.Document, copies []leak.Copy, scanner *leak.Scanner) [][]format.Span {
	if d.IsIndivisible {
		return nil
	}
	var spans []leak.Span
	for _, one := range copies {
		spans = append(spans, one.All...)
	}
	slices.SortFunc(spans, func(a, b leak.Span) int { return cmp.Or(a.Part-b.Part, a.Start-b.Start) })
	cuts := make([][]format.Span, len(d.Parts))
	for _, span := range spans {
		own := cuts[span.Part]
		if last := len(own) - 1; last >= 0 && own[last].End >= span.Start {
			own[last].End = max(own[last].End, span.End)
		} else {
			cuts[span.Part] = append(own, format.Span{Start: span.Start, End: span.End})
		}
	}
	left, hasWords := make([][]byte, len(d.Parts)), false
	for i, part := range d.Parts {
		left[i] = format.Without(part.Text, cuts[i])
		hasWords = hasWords || bytes.ContainsFunc(left[i], unicode.IsLetter)
	}
	if !hasWords || scanner.Find(len(left), func(i int) []byte { return left[i] }) != nil {
		return nil
	}
	return cuts
}

// passageOf returns the best copy with its answer, and a little on either side.
func passageOf(d *input.Document, one *leak.Copy) (passage []byte) {
	const margin, most = 120, 4000
	first := slices.IndexFunc(one.All, func(s leak.Span) bool {
		return s.Part == one.Question.Part && s.End >= one.Question.End
	})
	first = max(0, first)
	for i, span := range one.All[first:] {
		if i > 0 && span.Part == one.All[first+i-1].Part {
			break
		}
		s := snippet.Around(d.Parts[span.Part].Text, span.Start, min(span.End, span.Start+most), margin)
		if i > 0 {
			passage = append(passage, "\n\n"...)
		}
		passage = slices.Concat(passage, s.Before, s.Match, s.After)
		if len(passage) > most {
			break
		}
	}
	return passage
}
