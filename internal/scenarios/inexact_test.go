package scenarios

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// joinRandom joins some of the pieces.
func joinRandom(rng *rand.Rand, pieces []string, count int) (text []byte) {
	for range count {
		text = append(text, pieces[rng.IntN(len(pieces))]...)
	}
	return text
}

func randomCorpus(rng *rand.Rand, pieces []string, documents, length int) (c corpus) {
	for range documents {
		parts := make([][]byte, 1+rng.IntN(3))
		for k := range parts {
			parts[k] = joinRandom(rng, pieces, rng.IntN(length))
		}
		c.documents = append(c.documents, parts)
	}
	return c
}

func (c corpus) parts(number int) (parts []docfreq.Part) {
	for k, text := range c.documents[number] {
		parts = append(parts, docfreq.Part{Name: partName(k), Text: text})
	}
	return parts
}

// piece returns a stretch of the corpus.
func (c corpus) piece(rng *rand.Rand, length int) []byte {
	text := slices.Concat(slices.Concat(c.documents...)...)
	start := rng.IntN(len(text) - length)
	return text[start : start+length]
}

// checkScanner holds one scanner of all the queries to brute force.
func (c corpus) checkScanner(t *testing.T, queries []docfreq.Query) {
	t.Helper()
	scanner, err := docfreq.NewScanner(docfreq.ScanOptions{BothStrands: c.bothStrands}, queries...)
	fixture.Must(t, err)
	got := make([][]docfreq.Match, len(queries))
	for number := range c.documents {
		found, err := scanner.Scan(c.parts(number)...)
		fixture.Must(t, err)
		for i, matches := range found {
			got[i] = append(got[i], matches...)
		}
	}
	for i, q := range queries {
		q.Keep = nil
		_, matches := c.answer(q)
		want := slices.Concat(matches...)
		for k := range want {
			want[k].Document = docfreq.Document{}
		}
		if !slices.Equal(got[i], want) {
			t.Fatalf("a scan finds %d matches, not %d, for any %q all %q not %q",
				len(got[i]), len(want), q.Any, q.All, q.Not)
		}
	}
}

func (c corpus) checkBothWays(t *testing.T, options docfreq.Options, queries []docfreq.Query) {
	t.Helper()
	index := c.build(t, options)
	for _, q := range queries {
		c.check(t, index, q)
	}
	c.checkScanner(t, queries)
	c.checkScanner(t, queries[:1])
}

func TestInexactPatternsOnEveryTinyCollection(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	var queries []docfreq.Query
	for _, pattern := range slices.Collect(brute.Strings("a ", 3))[1:] {
		for mismatches := range len(pattern) {
			q := docfreq.Query{Any: [][]byte{pattern}, Mismatches: mismatches}
			queries = append(queries, q)
			q.WholeWords = true
			queries = append(queries, q)
		}
	}
	for _, expression := range []string{"a+", "^a", "a$", `a\b`, "a ?a", "aa|a ", ". "} {
		queries = append(queries, docfreq.Query{Any: [][]byte{[]byte(expression)}, Regexp: true})
	}
	for documents := range brute.Tiny("a ", 5) {
		plain(documents).checkBothWays(t, docfreq.Options{ShardBytes: 4}, queries)
	}
}

func TestMismatches(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 3))
		pieces := []string{"A", "C", "G", "T", "A", "C", "G", "T", "ACGGTCA", "N"}
		if seed%4 == 3 {
			pieces = strings.Split("a b A B c _ , ab", " ")
		}
		c := randomCorpus(rng, pieces, 12, 50<<(seed%5))
		c.bothStrands = seed%4 < 2
		var queries []docfreq.Query
		for range 25 {
			iupac := seed%4 < 3 && rng.IntN(2) == 0
			q := randomQuery(rng, func() []byte {
				pattern := c.piece(rng, 4+rng.IntN(30))
				for range rng.IntN(3) {
					pattern[rng.IntN(len(pattern))] = "ACGTRB"[rng.IntN(map[bool]int{true: 6, false: 4}[iupac])]
				}
				return pattern
			})
			q.IUPAC, q.Mismatches = iupac, rng.IntN(4)
			q.IgnoreCase, q.WholeWords = seed%4 == 3 && rng.IntN(2) == 0, seed%4 == 3 && rng.IntN(3) == 0
			queries = append(queries, q)
		}
		c.checkBothWays(t, docfreq.Options{ShardBytes: 6000, SamplePeriod: 1 + int(seed)*5}, queries)
	}
}

func TestEditsOnEveryTinyText(t *testing.T) {
	t.Parallel()
	var queries []docfreq.Query
	for _, pattern := range []string{"aaa", "a a", "aa ", " a aa", "aaaaa"} {
		for _, whole := range []bool{false, true} {
			q := docfreq.Query{Any: [][]byte{[]byte(pattern)}, Edits: len(pattern) / 2, WholeWords: whole}
			queries = append(queries, q)
		}
	}
	plain(slices.Collect(brute.Strings("ab ", 5))).checkBothWays(t, docfreq.Options{}, queries)
}

func TestEditsInText(t *testing.T) {
	t.Parallel()
	for seed := range fixture.Seeds(3) {
		rng := rand.New(rand.NewPCG(seed, 5))
		c := randomCorpus(rng, strings.Split("a.b.A.B.c.d.e.f._.,. .ab.abcdabcdabcdabcd", "."), 4, 100<<seed)
		var queries []docfreq.Query
		for range 8 {
			pattern := append(c.piece(rng, []int{4, 8, 20, 140}[rng.IntN(4)]), "abcdabc"[rng.IntN(7):]...)
			edits := min(1+rng.IntN(3), (len(pattern)-1)/2)
			queries = append(queries, docfreq.Query{
				Any: [][]byte{pattern}, Edits: edits, IgnoreCase: rng.IntN(2) == 0, WholeWords: rng.IntN(3) == 0,
			})
		}
		c.checkBothWays(t, docfreq.Options{SamplePeriod: 1 + int(seed)}, queries)
	}
}

func randomExpression(rng *rand.Rand, depth int) string {
	atoms := []string{
		"func", "err", "Err", "a", "k", "é", " ", `\(`, `\n`, `\w`, `\s`, `\d`, ".", "[a-e]", `[^\n]`, "[^a]", "^", "$",
		`\b`,
		"(?i:err)", "(?s:.)", `\A`, `\z`, `\B`, "func ", "nil",
	}
	if depth == 0 {
		return atoms[rng.IntN(len(atoms))]
	}
	a, b := randomExpression(rng, rng.IntN(depth)), randomExpression(rng, depth-1)
	switch rng.IntN(6) {
	case 0:
		return "(" + a + "|" + b + ")"
	case 1:
		return a + "(?:" + b + ")" + []string{"*", "+", "?", "{2}", "{1,3}", "*?"}[rng.IntN(6)]
	}
	return a + b
}

var sourcePieces = []string{
	"func", "func ", "err", "Err", "ERR", "nil", " ", " ", "\n", "(", "a", "_", "7", "é", "É", "K", "k", "\xff",
}

func TestRegularExpressions(t *testing.T) {
	t.Parallel()
	seeds := uint64(6)
	if testing.Short() {
		seeds = 2 // The larger texts take minutes under the race detector.
	}
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(seed, 4))
		c := randomCorpus(rng, sourcePieces, 10, 20<<seed)
		var queries []docfreq.Query
		for len(queries) < 40 {
			expression := randomExpression(rng, 1+rng.IntN(4))
			q := docfreq.Query{
				Any: [][]byte{[]byte(expression)}, Regexp: true, IgnoreCase: rng.IntN(4) == 0,
				WholeWords: rng.IntN(6) == 0,
			}
			_, err := docfreq.NewScanner(docfreq.ScanOptions{}, q)
			switch {
			case err == nil && regexp.MustCompile(expression).MatchString(""):
				t.Fatalf("%s can match the empty string, and is not refused", expression)
			case err == nil:
				queries = append(queries, q)
			case !strings.Contains(err.Error(), "empty"):
				t.Fatalf("%s: %v", expression, err)
			}
		}
		c.checkBothWays(t, docfreq.Options{ShardBytes: 8000}, queries)
	}
}

// An index answers an expression of a few rare words without reading its text.
func TestExpressionsOfPlainWords(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 7))
	c := plain(nil)
	for range 6 {
		filler := randomText(rng, strings.Split("0123456789\n", ""), 30000)
		c.documents = append(c.documents,
			[][]byte{slices.Concat(joinRandom(rng, []string{"a", "b", "aa", "k", "K", "\u212a", "é", "\xc3"}, 14),
				filler)})
	}
	var queries []docfreq.Query
	for _, expression := range []string{
		"aa", "aba", "ab|ba", "a|ab", "ab|a", "ab?a", "ab?", "ab??", "(?i)ak", "(?i:k)a", "[ab]é", "a(a|k)?b", "b(a|a)",
		"^a", `a\b`,
	} {
		queries = append(queries, docfreq.Query{Any: [][]byte{[]byte(expression)}, Regexp: true})
	}
	c.checkBothWays(t, docfreq.Options{}, queries)

	var plan string
	queries[0].Explain = func(step string) { plan += step }
	_, err := build(t, "", slices.Concat(c.documents...), docfreq.Options{}).CountQuery(t.Context(), queries[0])
	if err != nil || !strings.Contains(plan, "plain words") {
		t.Errorf("the plan is %q (%v)", plan, err)
	}
}

func TestLiteralsWordsAndKeep(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 5))
		pieces := sourcePieces[:len(sourcePieces)-1]
		c := randomCorpus(rng, pieces, 20, 20<<seed)
		var queries []docfreq.Query
		for range 60 {
			q := randomQuery(rng, func() []byte { return joinRandom(rng, pieces, 1+rng.IntN(3)) })
			q.IgnoreCase, q.WholeWords = rng.IntN(3) == 0, rng.IntN(2) == 0
			if rng.IntN(3) == 0 {
				q.Keep = func(number int64) bool { return number%3 > 0 }
			}
			queries = append(queries, q)
		}
		c.checkBothWays(t, docfreq.Options{ShardBytes: 8000}, queries)
	}
}
