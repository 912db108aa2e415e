package corpus_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// pickAndMerge makes one change on two branches, as a cherry-pick does, and merges them.
func (r *repository) pickAndMerge(rng *rand.Rand) {
	base := len(r.trees) - 1
	picked := maps.Clone(r.trees[base])
	picked["a.go"] = strings.Repeat("one ", rng.IntN(4))
	side := r.commit(picked, base)
	ahead := maps.Clone(picked)
	ahead["dir/b.go"] = strings.Repeat("two\n", rng.IntN(3))
	r.commit(ahead, r.commit(ahead, base), side)
	r.flush()
}

// grep counts a word in a commit, in all its regular files.
func (r *repository) grep(word, commit string) int64 {
	return int64(strings.Count(r.git("", "grep", "-h", "-o", "-F", "-e", word, "-e", "anchor", commit), word))
}

func TestTrendsEqualGitGrepAndEachMatchEqualsGitLog(t *testing.T) {
	const expression = "one|two|three"
	for seed := range fixture.Seeds(6) {
		rng, r := rand.New(rand.NewPCG(seed, 35)), newRepository(t)
		r.commit(map[string]string{"a.go": "one two", "always": "anchor"}) // git grep fails if it finds nothing.
		r.flush()
		index, _ := r.build(corpus.Input{})
		for range 4 {
			r.grow(rng, 4)
			r.pickAndMerge(rng)
			fixture.Must(t, open(t, corpus.Options{}).Update(t.Context(), index, docfreq.EditOptions{}))
		}
		trends, rows := map[string]corpus.Trend{}, map[string][]string{}
		request := corpus.HistoryRequest{
			Request:   corpus.Request{Query: docfreq.Query{Any: [][]byte{[]byte(expression)}, Regexp: true}},
			EachMatch: true,
			Watch:     func(trend corpus.Trend) { trends[string(trend.Pattern)] = trend },
		}
		for _, c := range collect(t, open(t, corpus.Options{}, index).Changes(t.Context(), request)) {
			row := fmt.Sprintf("%s %s %q %d %d", c.Commit, c.Date.Format(words.CommitDate), c.Path, c.Before, c.After)
			rows[string(c.Pattern)] = append(rows[string(c.Pattern)], row)
			if want := r.git("", "log", "-1", "--format=%an: %s", c.Commit); c.Author+": "+c.Subject+"\n" != want {
				t.Fatalf("seed %d: %s is %q by %q, and git says %q", seed, c.Commit, c.Subject, c.Author, want)
			}
		}
		for _, word := range regexp.MustCompile(`\w+`).FindAllString(expression, -1) {
			if want := r.pickaxe(word); !slices.Equal(rows[word], want) {
				t.Fatalf("seed %d, %q: the rows are %q, and git's %q", seed, word, rows[word], want)
			}
			var last int64
			for _, step := range trends[word].Steps {
				last = step.Total
				if want := r.grep(word, step.Commit); step.Total != want {
					t.Fatalf("seed %d, %q: %d at %s, and git finds %d", seed, word, step.Total, step.Commit, want)
				}
			}
			if want := r.grep(word, "HEAD"); last != want {
				t.Fatalf("seed %d, %q: the trend ends at %d, and git finds %d", seed, word, last, want)
			}
		}
	}
}

func TestAnOldIndexOfHistorySaysWhatItLacks(t *testing.T) {
	for dir, want := range map[string]string{"history": ": ", "history-2": "Zoë: Begin"} {
		var said string
		options := corpus.Options{Notify: func(n corpus.Notice) { said += n.Text }}
		request := corpus.HistoryRequest{Request: corpus.Request{Query: docfreq.Pattern([]byte("not"))}, Long: true}
		first := collect(t, open(t, options, "../testdata/stored/"+dir).Changes(t.Context(), request))[0]
		got := first.Author + ": " + first.Subject
		if got != want || strings.Contains(said, "too old") != (dir == "history") {
			t.Errorf("%s begins with %q, and says %q", dir, got, said)
		}
	}
}
