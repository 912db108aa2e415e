package timeline

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// EachMatch makes a literal question of each different match of some questions, in the order in which those first
// appear. A question without any match stays as it is, to be explained like any zero.
func (t *Timeline) EachMatch(q *inquiry.Inquiry, batch []source.Question) (split []source.Question, _ error) {
	const mostMatches = 1_000_000
	firstCommits, isAsked := map[string]int32{}, map[string]bool{}
	add := func(_ int, r *source.Row) error {
		first, isKnown := firstCommits[string(r.Snippet.Match)]
		if own := t.FirstCommit(r.Number); !isKnown || own < first {
			firstCommits[string(r.Snippet.Match)] = own
		}
		if len(firstCommits) > mostMatches {
			return option.Errorf("there are over %d different matches; make the expression more specific, or leave "+
				"out {each-match}", mostMatches)
		}
		return nil
	}
	err := q.Rows(batch, source.RowOptions{Kind: source.EachMatch, Snippets: true}, add, func(i int) error {
		if len(firstCommits) == 0 {
			split = append(split, batch[i])
		}
		for _, match := range slices.SortedFunc(maps.Keys(firstCommits), func(a, b string) int {
			return cmp.Or(cmp.Compare(firstCommits[a], firstCommits[b]), strings.Compare(a, b))
		}) {
			if !isAsked[match] {
				literal := docfreq.Query{Any: [][]byte{[]byte(match)}, WholeWords: batch[i].WholeWords}
				split, isAsked[match] = append(split, source.Question{Query: literal, Name: batch[i].Name}), true
			}
		}
		clear(firstCommits)
		return nil
	})
	return split, err
}
