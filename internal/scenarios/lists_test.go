package scenarios

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
)

// Both corpora have the same text, which is located by phi. Stored lists pay only where a document has many rows.
func TestHistoriesOfPagesKeepTheirLists(t *testing.T) {
	const pages, versions, length = 40, 40, 400
	rng := rand.New(rand.NewPCG(31, 4))
	var revisions, histories [][]byte
	for range pages {
		text := joinRandom(rng, []string{"a", "b", "c", "d"}, length)
		for range versions {
			text = append(slices.Clone(text), "abcd"[rng.IntN(4)])
			revisions = append(revisions, text)
		}
		histories = append(histories, bytes.Join(revisions[len(revisions)-versions:], nil))
	}
	for wantsLists, documents := range map[bool][][]byte{true: append(histories, nil), false: revisions} {
		index := plain(documents).build(t, docfreq.Options{})
		for _, pattern := range []string{"abc", "dda", "cab"} {
			var plan string
			q := docfreq.Pattern([]byte(pattern))
			q.Explain = func(step string) { plan += step }
			listed := collect(t, index.List(t.Context(), q))
			lacks := func(text []byte) bool { return !bytes.Contains(text, []byte(pattern)) }
			holders := slices.DeleteFunc(slices.Clone(documents), lacks)
			isRight := slices.EqualFunc(listed, holders, func(d docfreq.Document, text []byte) bool {
				return bytes.Equal(documents[d.Number], text)
			})
			if !isRight || strings.Contains(plan, "precomputed lists") != wantsLists {
				t.Errorf("%d documents are listed for %d, by %s", len(listed), len(holders), plan)
			}
		}
	}
}
