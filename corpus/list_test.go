package corpus_test

import (
	"bytes"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// writeVersions fills a folder with versions of one text, which one shard locates by phi, and returns them.
func writeVersions(t *testing.T, rng *rand.Rand, dir string) (texts [][]byte) {
	const versions, length = 300, 500
	letter := func() byte { return "aaaaaabcd"[rng.IntN(9)] }
	text := make([]byte, length)
	for i := range text {
		text[i] = letter()
	}
	for version := range versions {
		text[rng.IntN(length)] = letter()
		texts = append(texts, slices.Clone(text))
		fixture.Must(t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%03d", version)), text, 0o666))
	}
	return texts
}

// A place is what a row of List or Locate says.
type place struct {
	pattern        string
	number, offset int64
}

func placesOf(t *testing.T, batches iter.Seq2[[]corpus.Match, error]) (places []place) {
	for batch, err := range batches {
		fixture.Must(t, err)
		for _, m := range batch {
			if !bytes.Equal(m.Pattern, batch[0].Pattern) || filepath.Base(m.Name) != fmt.Sprintf("%03d", m.Number) {
				t.Fatalf("a batch for %q has %+v", batch[0].Pattern, m)
			}
			places = append(places, place{string(m.Pattern), m.Number, m.Offset})
		}
		if len(batch) == 0 {
			t.Fatal("a batch is empty")
		}
	}
	return places
}

func TestBatchesOfRowsEqualBruteForce(t *testing.T) {
	rng, dir := rand.New(rand.NewPCG(31, 3)), t.TempDir()
	texts := writeVersions(t, rng, dir)
	patterns := []string{"a", "none", "dd"} // The first has rows for many batches.
	for range 40 {
		patterns = append(patterns, string(texts[rng.IntN(len(texts))][rng.IntN(400):][:6+rng.IntN(30)]))
	}
	var listed, located []place
	for _, pattern := range patterns {
		for number, text := range texts {
			if bytes.Contains(text, []byte(pattern)) {
				listed = append(listed, place{pattern, int64(number), 0})
			}
			for at := range text {
				if bytes.HasPrefix(text[at:], []byte(pattern)) {
					located = append(located, place{pattern, int64(number), int64(at)})
				}
			}
		}
	}
	oneShard := filepath.Join(t.TempDir(), "index")
	fixture.Must(t, open(t, corpus.Options{}, dir).Build(t.Context(), oneShard, docfreq.Options{}))
	for _, path := range []string{dir, oneShard, buildIndex(t, corpus.Input{Paths: []string{dir}})} {
		c := open(t, corpus.Options{}, path)
		for _, count := range []int{len(patterns), 1} {
			r := corpus.Request{Patterns: corpus.Texts(patterns[:count]...)}
			isOther := func(p place) bool { return count == 1 && p.pattern != patterns[0] }
			for want, batches := range map[*[]place]iter.Seq2[[]corpus.Match, error]{
				&listed: c.ListBatches(t.Context(), r), &located: c.LocateBatches(t.Context(), r),
			} {
				if got := placesOf(t, batches); !slices.Equal(got, slices.DeleteFunc(slices.Clone(*want), isOther)) {
					t.Errorf("%s has %d other rows for %d patterns", path, len(got), count)
				}
			}
		}
	}
}
