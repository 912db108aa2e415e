package source_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/job/source"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// With little memory, later questions wait for further scans. The rows must not change, and an index has the same.
func TestPostponedQuestionsGiveTheSameRows(t *testing.T) {
	rng, dir := rand.New(rand.NewPCG(5, 0)), t.TempDir()
	for i := range 30 {
		var text []byte
		for range rng.IntN(400) {
			text = append(text, []string{"a", "b", "ab", "é", "\n", "\r\n", "0123456789012345"}[rng.IntN(7)]...)
		}
		fixture.Must(t, os.WriteFile(filepath.Join(dir, strconv.Itoa(i)), text, 0o666))
	}
	rows := func(c *corpus.Corpus, r corpus.Request) (all []string) {
		for m, err := range c.Locate(t.Context(), r) {
			fixture.Must(t, err)
			all = append(all, fmt.Sprintf("%+v", m))
		}
		return all
	}
	files, err := corpus.Open(corpus.Input{Paths: []string{dir}}, corpus.Options{})
	fixture.Must(t, err)
	index, err := files.Index(t.Context())
	fixture.Must(t, err)
	indexed, err := corpus.OnIndex(index, corpus.Input{}, corpus.Options{})
	fixture.Must(t, err)
	defer func(usual int) { *source.MaxKeptBytes = usual }(*source.MaxKeptBytes)
	for _, *source.MaxKeptBytes = range []int{1, 20_000, 1 << 30} {
		for _, r := range []corpus.Request{{Lines: true}, {Snippets: true, Context: 3},
			{Lines: true, Snippets: true, Context: 9}} {
			r.Patterns, r.Limit = corpus.Texts("ab", "bab", "é\n", "aaa", "x"), 200*rng.IntN(2)
			if got, want := rows(files, r), rows(indexed, r); len(want) == 0 || !slices.Equal(got, want) {
				t.Fatalf("%+v gives %d rows, and an index %d", r, len(got), len(want))
			}
		}
	}
}
