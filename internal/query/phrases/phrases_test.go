package phrases_test

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/query/phrases"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

type census struct {
	phrases.Local
	sizes  []int64
	rounds int
}

func (c *census) Sizes() []int64 { return c.sizes }

func (c *census) Count(filter phrases.Filter) (phrases.Sums, error) {
	c.rounds++
	return c.Local.Count(filter)
}

// check holds a search in so much memory to brute force, and returns its rounds.
func check(t *testing.T, documents [][]string, q brute.PhraseQuestion, memory int) int {
	t.Helper()
	folder := fold.NewFolder(fold.NewWords)
	rule := &phrases.Rule{
		Shortest: q.Shortest, Longest: q.Longest, Regexp: q.Regexp, Lines: q.Lines,
		After: folder.Append(nil, []byte(q.After)), Before: folder.Append(nil, []byte(q.Before)),
	}
	cutter, err := rule.NewCutter(t.Context())
	fixture.Must(t, err)
	groups := slices.Concat(q.Groups, make([]int, len(documents)))
	c, cut := &census{sizes: make([]int64, slices.Max(groups)+1)}, make([]phrases.Document, len(documents))
	for i, parts := range documents {
		cut[i] = phrases.Document{Number: int64(i), Group: groups[i]}
		if q.Groups != nil {
			cut[i].Salt = phrases.Hash([]byte{byte(groups[i])})
		}
		for _, part := range parts {
			cut[i].Pieces = cutter.Append(cut[i].Pieces, []byte(part), false)
		}
		c.sizes[groups[i]]++
	}
	means := phrases.Means{Ctx: t.Context(), Space: new(spool.Space), Memory: memory}
	defer means.Space.Close()
	c.Local = phrases.Local{Means: means, Rule: rule, Read: func(workers []func(phrases.Document)) error {
		var running sync.WaitGroup
		for first, use := range workers {
			running.Go(func() {
				for i := first; i < len(cut); i += len(workers) {
					use(cut[i])
				}
			})
		}
		running.Wait()
		return nil
	}}
	search := phrases.Search{
		Means: means, Rule: rule, Census: c, HasGroups: q.Groups != nil, Limit: int64(q.Limit),
		MinDocuments: int64(q.Least), MaxDocuments: int64(q.Most), TextBytes: 1 << 10,
	}
	var got []brute.Phrase
	fixture.Must(t, search.Run(func(r *phrases.Row) error {
		got = append(got, brute.Phrase{Text: string(r.Text), Group: r.Group, Documents: int(r.Documents),
			Occurrences: int(r.Occurrences), Others: int(r.Others), Score: r.Score})
		return nil
	}))
	want := brute.Phrases(documents, q)
	isSame := func(a, b brute.Phrase) bool {
		a.Score, b.Score = math.Round(1e3*(a.Score-b.Score)), 0
		return a == b
	}
	if !slices.EqualFunc(got, want, isSame) {
		t.Fatalf("%+v in %d bytes, of %.200q, gives\n%.500v\nwant\n%.500v", q, memory, documents, got, want)
	}
	return c.rounds
}

func TestEveryTinyCollection(t *testing.T) {
	fixture.Long(t)
	for tiny := range brute.Tiny("ab", 5) {
		var documents [][]string
		for _, letters := range tiny {
			text := ""
			for _, letter := range letters {
				text += string(letter) + " "
			}
			documents = append(documents, []string{text})
		}
		check(t, documents, brute.PhraseQuestion{Shortest: 1, Longest: 3, Least: 1, Limit: 2}, 1<<12)
		check(t, documents, brute.PhraseQuestion{Shortest: 1, Longest: 2, Least: 1, After: "a"}, 1<<12)
	}
}

// Little memory makes the sketch tiny, and empties the tallies in the middle of documents.
func TestRandomCasesInAnyMemory(t *testing.T) {
	for seed := range fixture.Seeds(160) {
		documents, q := brute.RandomPhraseCase(seed)
		phrases.ForceCollisions(t, []uint64{math.MaxUint64, 0xf << 60, math.MaxUint64, 0xff << 56, 0}[seed%5])
		check(t, documents, q, []int{1 << 13, 1 << 16, 1 << 24}[seed%3])
	}
}

// Phrases that are left out for longer ones fill the cells above the first bar.
func TestABarThatIsTooHighIsLowered(t *testing.T) {
	footer := ""
	for word := range 40 {
		footer += string(rune('a'+word%26)) + string(rune('a'+word/26)) + " "
	}
	documents := slices.Repeat([][]string{{footer}}, 9)
	documents = append(documents, []string{"rare"}, []string{"rare"})
	q := brute.PhraseQuestion{Shortest: 1, Longest: 100, Least: 2, Limit: 2}
	if rounds := check(t, documents, q, 1<<20); rounds < 2 {
		t.Errorf("it took %d rounds", rounds)
	}
}

// A core's cells tell documents apart by 16 bits.
func TestMoreDocumentsThanACellCounts(t *testing.T) {
	fixture.Long(t)
	documents := slices.Repeat([][]string{{"a"}}, 1<<16+9)
	documents[0], documents[1<<16-1], documents[1<<16] = []string{"a b"}, []string{"a b"}, []string{"b"}
	check(t, documents, brute.PhraseQuestion{Shortest: 1, Longest: 1, Least: 3}, 1<<12)
}
