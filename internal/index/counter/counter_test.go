package counter_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

type checker struct {
	searcher csa.Searcher
	scratch  counter.Scratch
}

// check holds every method, through a save and a load, to a scan for each pattern.
func (c *checker) check(t *testing.T, documents, patterns [][]byte) {
	t.Helper()
	sorted, built := fixture.Sort(t, documents), section.NewSet()
	fixture.Must(t, csa.Build(work.Background(), built, sorted, csa.Options{Locate: true, SamplePeriod: 4}))
	text, source := csa.Open(built), counter.NewSource(work.Background(), sorted)
	var matches []kernel.Match
	var want []uint32
	for batch := range slices.Chunk(patterns, kernel.Lanes) {
		matches = append(matches, text.Find(&c.searcher, batch)...)
	}
	for _, pattern := range patterns {
		holders, _ := brute.Count(documents, pattern)
		want = append(want, uint32(holders))
	}
	got := make([]uint32, len(matches))
	for _, method := range counter.Methods {
		s := section.NewSet()
		fixture.Must(t, method.Build(source, s))
		opened, _, err := counter.Open(fixture.Reload(t, s), text)
		fixture.Must(t, err)
		for lo := 0; lo < len(matches); lo += kernel.Lanes {
			counter.CountAll(opened, &c.scratch, matches[lo:min(lo+kernel.Lanes, len(matches))], got[lo:])
		}
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("%s counts %d documents for %q, not %d, in %.60q",
					method.Name, got[i], patterns[i], want[i], documents)
			}
		}
		if !method.Lifted && !method.Baseline && method.Name != "ilcp" {
			c.checkRoot(t, method, opened, sorted)
		}
	}
}

// No pattern reaches the root, but it is the one node that holds both the first row and the last.
func (c *checker) checkRoot(t *testing.T, method *counter.Method, opened counter.Counter, sorted *suffix.Sorted) {
	t.Helper()
	var got [1]uint32
	counter.CountAll(opened, &c.scratch, []kernel.Match{{Hi: uint32(sorted.Len())}}, got[:])
	if int(got[0]) != sorted.Documents() {
		t.Fatalf("%s counts %d documents at the root of %.60q", method.Name, got[0], sorted.Text)
	}
}

// Every node below the root is the range of some substring.
func TestEveryNodeOfEveryTinyCollection(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	c := new(checker)
	for documents := range brute.Tiny("ab", 6) {
		c.check(t, documents, brute.Substrings(documents))
	}
}

func TestEveryNodeOfSmallCollections(t *testing.T) {
	t.Parallel()
	c := new(checker)
	for seed := range uint64(84) {
		documents := brute.Random(seed, 80)
		c.check(t, documents, brute.Substrings(documents))
	}
}

// These are large enough for several blocks, samples and stored lists in every structure.
func TestRandomCollections(t *testing.T) {
	t.Parallel()
	c := new(checker)
	for seed := range uint64(28) {
		documents := brute.Random(seed*5, 12000)
		c.check(t, documents, brute.Patterns(seed, documents, 300))
	}
}

func TestPredictionsAreWithinATenth(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	for _, seed := range []uint64{16, 17} {
		source := counter.NewSource(work.Background(), fixture.Sort(t, brute.Random(seed, 400000)))
		sizes := map[string]int{}
		for _, method := range counter.Methods {
			predicted, err := method.Predict(source)
			fixture.Must(t, err)
			if predicted == 0 {
				continue
			}
			s := section.NewSet()
			fixture.Must(t, method.Build(source, s))
			sizes[method.Name] = s.Size()
			if math.Abs(float64(predicted-s.Size())) > 0.1*float64(s.Size())+1000 {
				t.Errorf("seed %d: %s takes %d bytes, predicted %d", seed, method.Name, s.Size(), predicted)
			}
		}
		chosen, err := counter.Choose(source)
		fixture.Must(t, err)
		for name, size := range sizes {
			if float64(size) < 0.95*float64(sizes[chosen.Name]) {
				t.Errorf("seed %d: auto chose %s, but %s is smaller", seed, chosen.Name, name)
			}
		}
	}
}

func TestUnknownMethodListsTheNames(t *testing.T) {
	_, err := counter.ForName("sada-x")
	for _, name := range append(counter.Names(), counter.Auto) {
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Fatalf("%v does not offer %s", err, name)
		}
	}
}
