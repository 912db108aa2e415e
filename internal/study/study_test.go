package study

import (
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func newStudy(t *testing.T, documents ...string) *Study {
	t.Helper()
	var collection suffix.Collection
	for _, document := range documents {
		fixture.Must(t, collection.Add([]byte(document)))
	}
	s, err := New(work.Background(), &collection, 0)
	fixture.Must(t, err)
	t.Cleanup(s.Free)
	return s
}

func sortedStrings(patterns [][]byte) (texts []string) {
	for _, pattern := range patterns {
		texts = append(texts, string(pattern))
	}
	slices.Sort(texts)
	return texts
}

func TestRecipes(t *testing.T) {
	s := newStudy(t, "three little words, three", "näköä two äiti")
	if got := sortedStrings(s.Recipe("", 0)); !slices.Equal(got, []string{"little", "näköä", "three", "words"}) {
		t.Errorf("the words are %q", got)
	}
	terms := strings.Join(sortedStrings(s.Recipe("terms", 0)), " ")
	if ratio := float64(strings.Count(terms, "three")) / float64(strings.Count(terms, "two")); ratio < 1.8 ||
		ratio > 2.2 {
		t.Errorf("a word twice as common is drawn %.2f times as often", ratio)
	}
	if got := sortedStrings(newStudy(t, "AAAAAC", "CGCGT", "AC").kmers(2, 1000, 2)); !slices.Equal(got,
		[]string{"AA", "CG"}) {
		t.Errorf("the k-mers with the largest occ/docc are %q", got)
	}
}

func TestDisagreementIsAnError(t *testing.T) {
	s := newStudy(t, "abab", "ab")
	s.Ask([][]byte{[]byte("ab"), []byte("x")}, [][]byte{[]byte("b")})
	if s.Patterns != 1 || s.AverageOcc != 3 || s.AverageDocc != 2 {
		t.Errorf("the statistics are %+v", s.Statistics)
	}
	s.answers[1]++
	if _, err := s.Measure(counter.Methods[3]); err == nil {
		t.Error("a wrong answer for an untimed pattern passes")
	}
}

// A string's node has a nonzero cell if some document holds it with two different next symbols.
func TestRunsEqualAScan(t *testing.T) {
	point, err := CountRuns(t.Context(), 1<<10, 1<<6, 0.1)
	fixture.Must(t, err)
	branching := map[string]bool{}
	for document := range mutants(point) {
		text, next := string(document)+"$", map[string]byte{}
		for lo := range document {
			for hi := lo; hi <= len(document); hi++ {
				if seen, found := next[text[lo:hi]]; found && seen != text[hi] {
					branching[text[lo:hi]] = true
				}
				next[text[lo:hi]] = text[hi]
			}
		}
	}
	if point.Runs != len(branching)+1 || point.Bound != 3*64*4 {
		t.Errorf("got %+v, want %d runs", point, len(branching)+1)
	}
}
