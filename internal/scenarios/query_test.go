package scenarios

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func collect[T any](t testing.TB, results iter.Seq2[T, error]) (all []T) {
	t.Helper()
	for result, err := range results {
		fixture.Must(t, err)
		all = append(all, result)
	}
	return all
}

// A corpus is documents of parts, with the scan that every query is held to.
type corpus struct {
	documents   [][][]byte
	bothStrands bool
}

func plain(documents [][]byte) (c corpus) {
	for _, document := range documents {
		c.documents = append(c.documents, [][]byte{document})
	}
	return c
}

func partName(part int) string { return strings.Repeat("p", part) }

func (c corpus) build(t testing.TB, options docfreq.Options) *docfreq.Index {
	options.BothStrands = c.bothStrands
	return c.commit(t, 0)(docfreq.Create("", options))
}

// commit returns a function that gives a builder the documents, named from a number on.
func (c corpus) commit(t testing.TB, first int) func(*docfreq.Builder, error) *docfreq.Index {
	return func(builder *docfreq.Builder, err error) *docfreq.Index {
		fixture.Must(t, err)
		defer builder.Close()
		for i, texts := range c.documents {
			var parts []docfreq.Part
			for k, text := range texts {
				parts = append(parts, docfreq.Part{Name: partName(k), Text: text})
			}
			fixture.Must(t, builder.AddParts(t.Context(), strconv.Itoa(first+i), parts...))
		}
		index, err := builder.Commit(t.Context())
		fixture.Must(t, err)
		t.Cleanup(func() { fixture.Must(t, index.Close()) })
		return index
	}
}

func reverseComplement(text []byte) []byte {
	other := []byte(strings.NewReplacer("A", "T", "T", "A", "C", "G", "G", "C").Replace(string(text)))
	slices.Reverse(other)
	return other
}

// finder returns a function that gives the start, the end and the mismatches of each match in a text.
func finder(q docfreq.Query, pattern []byte) func(text []byte) [][3]int {
	return brute.Finder{
		IgnoreCase: q.IgnoreCase, IUPAC: q.IUPAC, Regexp: q.Regexp, WholeWords: q.WholeWords, Mismatches: q.Mismatches,
		Edits: q.Edits,
	}.For(pattern)
}

// scan returns one pattern's matches in each document.
func (c corpus) scan(q docfreq.Query, pattern []byte) [][]docfreq.Match {
	find, all := finder(q, pattern), make([][]docfreq.Match, len(c.documents))
	for i, parts := range c.documents {
		for k, text := range parts {
			add := func(offset, length, mismatches int, reverse bool) {
				document := docfreq.Document{Number: int64(i), Name: strconv.Itoa(i)}
				all[i] = append(all[i], docfreq.Match{
					Document: document, Part: k, PartName: partName(k), Offset: int64(offset), Length: int64(length),
					Reverse: reverse, Mismatches: mismatches,
				})
			}
			for _, m := range find(text) {
				add(m[0], m[1]-m[0], m[2], false)
			}
			if c.bothStrands {
				for _, m := range find(reverseComplement(text)) {
					add(len(text)-m[1], m[1]-m[0], m[2], true)
				}
			}
		}
	}
	return all
}

// answer returns the matching documents with their BM25 scores, and the matches in each.
func (c corpus) answer(q docfreq.Query) (hits []docfreq.Hit, matches [][]docfreq.Match) {
	scans, positive := map[string][][]docfreq.Match{}, [][]byte(nil)
	for k, pattern := range slices.Concat(q.Any, q.All, q.Not) {
		scans[string(pattern)] = c.scan(q, pattern)
		same := func(p []byte) bool { return bytes.Equal(p, pattern) || q.IgnoreCase && bytes.EqualFold(p, pattern) }
		if k < len(q.Any)+len(q.All) && !slices.ContainsFunc(positive, same) {
			positive = append(positive, pattern)
		}
	}
	n, total, df := float64(len(c.documents)), 0.0, map[string]float64{}
	for i, parts := range c.documents {
		total += float64(len(slices.Concat(parts...)))
		for _, pattern := range positive {
			df[string(pattern)] += float64(min(1, len(scans[string(pattern)][i])))
		}
	}
	for i, parts := range c.documents {
		holds := func(p []byte) bool { return len(scans[string(p)][i]) > 0 }
		lacks := func(p []byte) bool { return !holds(p) }
		if len(q.Any) > 0 && !slices.ContainsFunc(q.Any, holds) || slices.ContainsFunc(q.All, lacks) ||
			slices.ContainsFunc(q.Not, holds) || q.Keep != nil && !q.Keep(int64(i)) {
			continue
		}
		var own []docfreq.Match
		score := 0.0
		for _, pattern := range positive {
			own = append(own, scans[string(pattern)][i]...)
			tf, df := float64(len(scans[string(pattern)][i])), df[string(pattern)]
			score += math.Log(1+(n-df+0.5)/(df+0.5)) * tf * 2.2 / (tf +
				1.2*(0.25+0.75*float64(len(slices.Concat(parts...)))*n/total))
		}
		slices.SortFunc(own, func(a, b docfreq.Match) int {
			return cmp.Or(a.Part-b.Part, int(a.Offset-b.Offset),
				work.Bit(a.Reverse)-work.Bit(b.Reverse), int(a.Length-b.Length))
		})
		hits, matches = append(hits, docfreq.Hit{
			Document: own[0].Document, Occurrences: int64(len(own)), Score: score,
		}), append(matches, own)
	}
	return hits, matches
}

// check holds every query to the scan.
func (c corpus) check(t *testing.T, index *docfreq.Index, q docfreq.Query) {
	t.Helper()
	hits, matches := c.answer(q)
	agree := func(what string, ok bool, err error) {
		t.Helper()
		if !ok || err != nil {
			t.Fatalf("%s differs (%v) for any %q all %q not %q, limit %d, in %.60q",
				what, err, q.Any, q.All, q.Not, q.Limit, c.documents[:min(5, len(c.documents))])
		}
	}
	cut := func(n int) int { return min(n, cmp.Or(q.Limit, n)) }
	all := slices.Concat(matches...)
	count, err := index.CountQuery(t.Context(), q)
	agree("the count", count == docfreq.Count{Documents: int64(len(hits)), Occurrences: int64(len(all))}, err)
	listed := collect(t, index.List(t.Context(), q))
	agree("the list", slices.EqualFunc(listed, hits[:cut(len(hits))], func(d docfreq.Document, h docfreq.Hit) bool {
		return d == h.Document
	}), nil)
	agree("locate", slices.Equal(collect(t, index.Locate(t.Context(), q)), all[:cut(len(all))]), nil)
	firsts, err := index.LocateFirst(t.Context(), q, listed)
	agree("a first match", slices.EqualFunc(firsts, matches[:len(listed)],
		func(m docfreq.Match, own []docfreq.Match) bool {
			return m == own[0]
		}), err)

	byNumber := map[int64]docfreq.Hit{}
	for _, hit := range hits {
		byNumber[hit.Number] = hit
	}
	slices.SortStableFunc(hits, func(a, b docfreq.Hit) int { return int(b.Occurrences - a.Occurrences) })
	top, err := index.Top(t.Context(), q)
	agree("top", slices.EqualFunc(top, hits[:cut(len(hits))], func(a, b docfreq.Hit) bool {
		return a.Document == b.Document && a.Occurrences == b.Occurrences
	}), err)
	slices.SortStableFunc(hits, func(a, b docfreq.Hit) int { return cmp.Compare(b.Score, a.Score) })
	best, err := index.Search(t.Context(), q)
	agree("search", slices.EqualFunc(best, hits[:cut(len(hits))], func(a, b docfreq.Hit) bool {
		own := byNumber[a.Number] // Rounding may swap near ties.
		return math.Abs(a.Score-b.Score)+math.Abs(a.Score-own.Score) < 1e-9 && a.Document == own.Document &&
			a.Occurrences == own.Occurrences
	}), err)
}

func (c corpus) checkTexts(t *testing.T, index *docfreq.Index) {
	t.Helper()
	documents := collect(t, index.Documents(t.Context()))
	for i, parts := range c.documents {
		info, err := index.Describe(int64(i))
		if err != nil || len(info.Parts) != len(parts) || info.Document != documents[i] ||
			info.Name != strconv.Itoa(i) {
			t.Fatalf("document %d is %+v, %v", i, info, err)
		}
		for k, text := range parts {
			got, err := index.Extract(t.Context(), int64(i), k, int64(i%3-1), math.MaxInt64)
			if err != nil || !bytes.Equal(got, text[min(max(0, i%3-1), len(text)):]) ||
				info.Parts[k] != (docfreq.PartInfo{Name: partName(k), Length: int64(len(text))}) {
				t.Fatalf("document %d has %.40q, %v, not %.40q", i, got, err, text)
			}
		}
	}
}

func randomQuery(rng *rand.Rand, pattern func() []byte) (q docfreq.Query) {
	some := func(count int) (patterns [][]byte) {
		for range count {
			patterns = append(patterns, pattern())
		}
		return patterns
	}
	q = docfreq.Pattern(pattern())
	if rng.IntN(2) == 0 {
		q = docfreq.Query{Any: some(rng.IntN(3)), All: some(rng.IntN(3)), Not: some(rng.IntN(2))}
	}
	if len(q.Any)+len(q.All) == 0 {
		q.All = some(1)
	}
	q.Limit = []int{0, 0, 1, 7}[rng.IntN(4)]
	return q
}

func TestQueriesOnEveryTinyCollection(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	patterns := slices.Collect(brute.Strings("ab", 2))[1:]
	rng := rand.New(rand.NewPCG(1, 1))
	for documents := range brute.Tiny("ab", 5) {
		c := plain(documents)
		for _, options := range []docfreq.Options{{SamplePeriod: 2}, {ShardBytes: 3}} {
			index := c.build(t, options)
			c.checkTexts(t, index)
			for _, pattern := range patterns {
				c.check(t, index, docfreq.Pattern(pattern))
				c.check(t, index, randomQuery(rng, func() []byte { return patterns[rng.IntN(len(patterns))] }))
			}
		}
	}
}

func TestQueriesOnRandomCollections(t *testing.T) {
	t.Parallel()
	steps := map[string]bool{}
	for seed := range uint64(28) {
		if testing.Short() && seed != 16 {
			continue
		}
		documents, rng := brute.Random(seed, 16000), rand.New(rand.NewPCG(seed, 3))
		c, patterns := plain(documents), brute.Patterns(seed, documents, 30)
		index := c.build(t, docfreq.Options{ShardBytes: []int64{0, 0, 6000}[seed%3], SamplePeriod: []int{0, 5}[seed%2]})
		c.checkTexts(t, index)
		for range 14 {
			q := randomQuery(rng, func() []byte {
				pattern := patterns[rng.IntN(len(patterns))]
				return pattern[:min(len(pattern), 1<<rng.IntN(5))]
			})
			q.Explain = func(step string) { steps[step] = true }
			c.check(t, index, q)
		}
	}
	for _, method := range []string{"precomputed lists", "locate them", "scan from the first", "that are left",
		"documents hold it"} {
		if !testing.Short() && !strings.Contains(fmt.Sprint(steps), method) {
			t.Errorf("no query came to %q", method)
		}
	}
}

func randomText(rng *rand.Rand, alphabet []string, length int) (text []byte) {
	for range length {
		text = append(text, alphabet[rng.IntN(len(alphabet))]...)
	}
	return text
}

func TestIgnoringCase(t *testing.T) {
	// The Kelvin sign and the long s are longer than their other cases.
	rng, letters := rand.New(rand.NewPCG(2, 2)), strings.Split("kK\u212aſsSσςΣ中.", "")
	var documents [][]byte
	for range 30 {
		documents = append(documents, randomText(rng, letters, rng.IntN(200)))
	}
	for _, shardBytes := range []int64{0, 2000} {
		c := plain(documents)
		index := c.build(t, docfreq.Options{ShardBytes: shardBytes})
		for range 40 {
			q := randomQuery(rng, func() []byte { return randomText(rng, letters, 1+rng.IntN(4)) })
			q.IgnoreCase = true
			c.check(t, index, q)
		}
	}
}

func randomGenomes(rng *rand.Rand, genomes, length int, bothStrands bool) corpus {
	c := corpus{documents: make([][][]byte, genomes), bothStrands: bothStrands}
	for i := range c.documents {
		for range 1 + rng.IntN(3) {
			c.documents[i] = append(c.documents[i], randomText(rng, strings.Split("AAACCGGTTTN", ""), rng.IntN(length)))
		}
	}
	return c
}

func TestContigsStrandsAndDegenerateBases(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for round := range 4 {
		c := randomGenomes(rng, 5, 2500, round%2 == 0)
		index := c.build(t, docfreq.Options{Sequences: true, ShardBytes: int64(round / 2 * 9000)})
		c.checkTexts(t, index)
		for i := range 24 {
			q := randomQuery(rng, func() []byte {
				return randomText(rng, strings.Split("ACGTACGTNRB", ""), 1+rng.IntN(7))
			})
			q.IUPAC = i%2 == 0
			c.check(t, index, q)
		}
	}
}

func TestRefusedQueries(t *testing.T) {
	documents := [][]byte{[]byte("ACGT")}
	small, full := build(t, "", documents, docfreq.Options{CountOnly: true}), build(t, "", documents, docfreq.Options{})
	q := docfreq.Pattern([]byte("A"))
	if count, err := small.CountQuery(t.Context(), q); err != nil || count.Documents != 1 {
		t.Errorf("one pattern counts %v, %v", count, err)
	}
	second := func(_ any, err error) error { return err }
	for i, c := range []struct{ got, want error }{
		{second(small.Top(t.Context(), q)), docfreq.ErrCountOnly},
		{second(small.Describe(0)), docfreq.ErrCountOnly},
		{second(small.CountQuery(t.Context(), docfreq.Query{Any: q.Any, IgnoreCase: true})), docfreq.ErrCountOnly},
		{second(full.Describe(1)), docfreq.ErrNoDocument},
		{second(full.Extract(t.Context(), 0, 1, 0, 1)), docfreq.ErrNoDocument},
		{second(full.Search(t.Context(), docfreq.Query{Any: q.Any, Not: [][]byte{nil}})), docfreq.ErrEmptyPattern},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("case %d gives %v", i, c.got)
		}
	}
}

func TestPatternThatBranchesTooWidely(t *testing.T) {
	fixture.Long(t)
	index := build(t, "", [][]byte{randomText(rand.New(rand.NewPCG(4, 4)), strings.Split("ACGT", ""), 100000)},
		docfreq.Options{})
	_, err := index.CountQuery(t.Context(), docfreq.Query{Any: [][]byte{bytes.Repeat([]byte("N"), 1000)}, IUPAC: true})
	if !errors.Is(err, docfreq.ErrTooBroad) {
		t.Errorf("got %v", err)
	}
}
