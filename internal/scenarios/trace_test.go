package scenarios

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// bruteStretches goes by the definition.
func bruteStretches(documents [][]byte, text []byte, least int) (found []docfreq.Stretch) {
	count := func(start, end int) (c docfreq.Count) {
		for _, document := range documents {
			before := c.Occurrences
			for at := range document {
				if bytes.HasPrefix(document[at:], text[start:end]) {
					c.Occurrences++
				}
			}
			c.Documents += min(1, c.Occurrences-before)
		}
		return c
	}
	holds := func(piece []byte) bool {
		return slices.ContainsFunc(documents, func(document []byte) bool { return bytes.Contains(document, piece) })
	}
	var borders []int
	for at := range string(text) + " " {
		borders = append(borders, at)
	}
	for i, start := range borders {
		last := i
		for last+1 < len(borders) && holds(text[start:borders[last+1]]) {
			last++
		}
		end := borders[last]
		if end-start >= least && (i == 0 || !holds(text[borders[i-1]:end])) {
			found = append(found, docfreq.Stretch{Start: start, End: end, Count: count(start, end)})
		}
	}
	return found
}

func checkTrace(t *testing.T, documents, texts [][]byte, options docfreq.Options, lengths ...int) {
	index := build(t, "", documents, options)
	for _, least := range lengths {
		got, err := index.Trace(t.Context(), texts, docfreq.TraceOptions{MinLength: least})
		fixture.Must(t, err)
		for i, text := range texts {
			if want := bruteStretches(documents, text, least); !reflect.DeepEqual(got[i], want) {
				t.Fatalf("%q in %q from %d bytes gives %v, not %v", text, documents, least, got[i], want)
			}
		}
	}
}

func TestTraceOnEveryTinyCollection(t *testing.T) {
	texts := [][]byte{{}}
	for i := 0; len(texts[i]) < 5; i++ {
		texts = append(texts, append(bytes.Clone(texts[i]), 'a'), append(bytes.Clone(texts[i]), 'b'))
	}
	for i, first := range texts[:15] {
		for _, second := range texts[:min(i+1, 15)] {
			checkTrace(t, [][]byte{first, second}, texts, docfreq.Options{CountOnly: true}, 1, 2, 3)
		}
	}
}

func TestTraceOnRandomCollections(t *testing.T) {
	for seed := range fixture.Seeds(12) {
		rng := rand.New(rand.NewPCG(seed, 3))
		documents := [][]byte{joinRandom(rng, []string{"a", "b", "ab", "é", "è", "©"}, 300)}
		mixed := func() (text []byte) {
			for range 4 {
				from := documents[rng.IntN(len(documents))]
				at := rng.IntN(len(from))
				text = append(append(text, from[at:min(len(from), at+rng.IntN(200))]...), "abx"[rng.IntN(3)])
			}
			return text
		}
		for range 4 {
			documents = append(documents, mixed())
		}
		checkTrace(t, documents, [][]byte{mixed(), mixed(), documents[0]}, docfreq.Options{ShardBytes: 700}, 5, 32, 70)
	}
}

func TestTraceGivesOffsetsInTheTextAsGiven(t *testing.T) {
	index := plain([][]byte{[]byte("the quick brown fox")}).build(t, docfreq.Options{Fold: docfreq.FoldWords})
	text := []byte("Ｏh: QUICK,  brown!! Yes")
	got, err := index.Trace(t.Context(), [][]byte{text}, docfreq.TraceOptions{MinLength: 8, Names: 1})
	if err != nil || len(got[0]) != 1 || string(text[got[0][0].Start:got[0][0].End]) != "QUICK,  brown" ||
		len(got[0][0].Names) != 1 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAskingForAStretchGivesItsCount(t *testing.T) {
	pieces := []string{"cr", "è", "ê", "e\u0300", " ", " ", ",\n", "ß", "s", "S", "ﬁ", "f", "½", "1", "中", "丮", "-"}
	folds := []docfreq.Fold{
		0, docfreq.FoldCase, docfreq.FoldUnicode, docfreq.FoldSpace | docfreq.FoldCase, docfreq.FoldWords,
		docfreq.FoldGaps,
	}
	for seed := range fixture.Seeds(24) {
		rng := rand.New(rand.NewPCG(seed, 28))
		documents := [][]byte{joinRandom(rng, pieces, 900), joinRandom(rng, pieces, 900)}
		index := plain(documents).build(t, docfreq.Options{Fold: folds[seed%uint64(len(folds))]})
		text := append(joinRandom(rng, pieces, 300), documents[0]...)
		got, err := index.Trace(t.Context(), [][]byte{text}, docfreq.TraceOptions{MinLength: 3})
		fixture.Must(t, err)
		for i, s := range got[0] {
			piece := text[s.Start:s.End]
			count, err := index.Count(piece)
			isInside := i > 0 && (s.Start <= got[0][i-1].Start || s.End <= got[0][i-1].End)
			if err != nil || count != s.Count || count.Documents == 0 || !utf8.Valid(piece) || isInside {
				t.Fatalf("seed %d: %q has the count %v, and its stretch is %v: %v", seed, piece, count, s, err)
			}
		}
		if len(got[0]) == 0 {
			t.Errorf("seed %d gives no stretch", seed)
		}
	}
}

func TestTraceOfTextThatLoops(t *testing.T) {
	for seed := range fixture.Seeds(30) {
		rng := rand.New(rand.NewPCG(seed, 29))
		letters := []string{"a", "b", "é", "è", " "}
		round := append(joinRandom(rng, letters, 1+rng.IntN(40)), 'a')
		loop := func(least int) []byte {
			return append(bytes.Repeat(round, (least+rng.IntN(60))/len(round)+1), joinRandom(rng, letters, 3)...)
		}
		texts := [][]byte{slices.Concat(loop(300), loop(200)), bytes.Repeat(round, 400/len(round))}
		checkTrace(t, [][]byte{loop(70), loop(90)[rng.IntN(2)*len(round):], loop(0)}, texts, docfreq.Options{}, 20, 70)
	}
}
