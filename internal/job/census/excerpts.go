package census

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/phrases"
)

// excerpts is the short cut for an anchor that is rare in an index of words: only the text beside its occurrences is
// read.
type excerpts struct {
	ctx  context.Context
	rule *phrases.Rule
	// These have, for each document, its excerpts as parts. They lack one that must be read whole.
	documents map[int64]*input.Document
}

// isRare reports whether an anchor's excerpts take less time to read than the documents that they lie in may.
func isRare(x *docfreq.Index, anchor []byte) bool {
	const bytesOfExcerpt, fewest, most = 4 << 10, 16, 100_000 // The first is what the text of equal cost has.
	count, err := x.Count(anchor)
	return err == nil && count.Occurrences <= min(fewest+x.Info().TextBytes/bytesOfExcerpt, most)
}

// read gives each occurrence a margin on the side of its phrases, and joins those that overlap. So each lies in just
// one excerpt.
func (e *excerpts) read(x *docfreq.Index) (numbers []int64, canTell bool, _ error) {
	const usualWord = 16 // bytes, generously
	margin := int64(usualWord * (e.rule.Longest + 1))
	before, after := margin*int64(work.Bit(len(e.rule.Before) > 0)), margin*int64(work.Bit(len(e.rule.After) > 0))
	var all []index.Excerpt
	for m, err := range x.Locate(e.ctx, docfreq.Pattern(e.rule.Anchor())) {
		if err != nil {
			return nil, false, err
		}
		own := index.Excerpt{Number: m.Number, Part: m.Part}
		own.From, own.To = max(0, m.Offset-before), m.Offset+m.Length+after
		last := len(all) - 1
		if last >= 0 && all[last].Number == own.Number && all[last].Part == own.Part && own.From < all[last].To {
			all[last].To = own.To
		} else {
			all, numbers = append(all, own), append(numbers, own.Number)
		}
	}
	inner := index.Behind(x)
	if err := inner.Iterate(func() error { return inner.ExtractEach(e.ctx, all) }); err != nil {
		return nil, false, err
	}
	e.gather(all, int(margin))
	return slices.Compact(numbers), true, nil
}

func (e *excerpts) gather(all []index.Excerpt, margin int) {
	e.documents = map[int64]*input.Document{}
	for _, one := range all {
		d := cmp.Or(e.documents[one.Number], &input.Document{IsFolded: true})
		d.Parts, e.documents[one.Number] = append(d.Parts, input.Part{Text: one.Text}), d
	}
	for _, one := range all {
		if !e.isWideEnough(one, margin) {
			delete(e.documents, one.Number)
		}
	}
}

// isWideEnough reports whether an excerpt's outer margin has a longest phrase's words, or reaches its part's end.
func (e *excerpts) isWideEnough(one index.Excerpt, margin int) bool {
	outer, isAtEnd := one.Text[:min(margin, len(one.Text))], one.From == 0
	if len(e.rule.After) > 0 {
		outer, isAtEnd = one.Text[max(0, len(one.Text)-margin):], int64(len(one.Text)) < one.To-one.From
	}
	return isAtEnd || bytes.Count(outer, []byte(" ")) >= e.rule.Longest
}

func (e *excerpts) of(number int64) *input.Document { return e.documents[number] }
