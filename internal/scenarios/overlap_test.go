package scenarios

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var wordPattern = regexp.MustCompile(`[\p{Han}]|[\p{Latin}\d]+`)

// units cuts a text into words or bytes, and returns each with its place.
func units(text []byte, words bool) (texts []string, places [][]int) {
	if words {
		places = wordPattern.FindAllIndex(text, -1)
	}
	for at := 0; !words && at < len(text); at++ {
		places = append(places, []int{at, at + 1})
	}
	for _, place := range places {
		texts = append(texts, strings.ToLower(string(text[place[0]:place[1]])))
	}
	return texts, places
}

// holders returns the numbers of the documents that hold a window.
func (c corpus) holders(window []string, words bool) (numbers []int) {
	holds := func(part []byte) bool {
		if !words {
			own := []byte(strings.ToUpper(strings.Join(window, "")))
			return bytes.Contains(part, own) || c.bothStrands && bytes.Contains(reverseComplement(part), own)
		}
		texts, _ := units(part, true)
		return strings.Contains("|"+strings.Join(texts, "|")+"|", "|"+strings.Join(window, "|")+"|")
	}
	for number, parts := range c.documents {
		if slices.ContainsFunc(parts, holds) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// overlap asks every document about every window.
func (c corpus) overlap(item docfreq.Item, o docfreq.OverlapOptions) (want docfreq.Overlap) {
	held, covered, total := make([]int, len(c.documents)), 0, 0
	for k, part := range item.Parts {
		texts, places := units(part, o.Words > 0)
		width, reach := min(len(texts), o.Words+o.Bytes), -1
		total += len(texts)
		want.Short = want.Short || len(texts) > 0 && width < o.Words+o.Bytes
		for at := 0; width > 0 && at+width <= len(texts); at++ {
			want.Windows++
			numbers := c.holders(texts[at:at+width], o.Words > 0)
			if len(numbers) == 0 || o.MaxDocuments > 0 && int64(len(numbers)) > o.MaxDocuments {
				want.Common += min(1, len(numbers))
				continue
			}
			want.Found++
			for _, number := range numbers {
				held[number]++
			}
			if at > reach {
				want.Spans = append(want.Spans, docfreq.Span{Part: k, Start: places[at][0]})
			}
			covered += at + width - max(at, reach)
			reach = at + width
			want.Spans[len(want.Spans)-1].End = places[reach-1][1]
		}
	}
	for number, windows := range held {
		holder := docfreq.Holder{
			Document: docfreq.Document{Number: int64(number), Name: strconv.Itoa(number)}, Windows: windows,
		}
		if windows > want.Best.Windows {
			want.Best = holder
		}
		if windows > 0 {
			want.Documents++
			want.Holders = append(want.Holders, holder)
		}
	}
	want.Short = want.Short || total == 0
	want.Share = float64(covered) / float64(max(total, 1))
	return want
}

func (c corpus) checkOverlap(t *testing.T, items []docfreq.Item, o docfreq.OverlapOptions, build docfreq.Options) {
	t.Helper()
	o.Pairs = true
	indexed, err := c.build(t, build).Overlap(t.Context(), items, o)
	fixture.Must(t, err)
	build.CountOnly = true
	counted, err := c.build(t, build).Overlap(t.Context(), items, docfreq.OverlapOptions{
		Words: o.Words, Bytes: o.Bytes, MaxDocuments: o.MaxDocuments,
	})
	fixture.Must(t, err)
	documents := func(yield func(string, []docfreq.Part) bool) {
		for number := 0; number < len(c.documents) && yield(strconv.Itoa(number), c.parts(number)); {
			number++
		}
	}
	text := docfreq.ScanOptions{Sequences: build.Sequences, BothStrands: c.bothStrands}
	scanned, err := docfreq.ScanOverlap(t.Context(), documents, text, items, o)
	fixture.Must(t, err)
	for i, item := range items {
		want := c.overlap(item, o)
		for way, got := range map[string]docfreq.Overlap{"an index": indexed[i], "a scan": scanned[i]} {
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("for %q with %+v, %s gives\n%+v, not\n%+v", item.Parts, o, way, got, want)
			}
		}
		if got := counted[i]; got.Found != want.Found || got.Share != want.Share || got.Documents != -1 {
			t.Fatalf("for %q, a count-only index gives %+v, not %+v", item.Parts, got, want)
		}
	}
}

func TestOverlapOnEveryTinyCollection(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	var items []docfreq.Item
	for text := range brute.Strings("ab ", 4) {
		items = append(items, docfreq.Item{Parts: [][]byte{text}})
	}
	for documents := range brute.Tiny("ab ", 3) {
		plain(documents).checkOverlap(t, items, docfreq.OverlapOptions{Words: 2},
			docfreq.Options{Fold: docfreq.FoldWords})
	}
}

func TestOverlap(t *testing.T) {
	t.Parallel()
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 6))
		pieces := []string{"to ", "To, ", "be ", "BE\n", "or", " ", "é ", "É.", "7 ", "字", "— "}
		o, build := docfreq.OverlapOptions{Words: 1 + int(seed)}, docfreq.Options{Fold: docfreq.FoldWords}
		if seed%3 == 2 {
			pieces = []string{"A", "C", "G", "T"}
			o, build = docfreq.OverlapOptions{Bytes: 2 * int(seed)}, docfreq.Options{Sequences: true}
		}
		c := randomCorpus(rng, pieces, 8, 90)
		c.bothStrands = seed%6 == 5
		o.MaxDocuments, build.ShardBytes = int64(rng.IntN(4)), 2500
		items := []docfreq.Item{{}}
		for range 12 {
			copied := bytes.ToValidUTF8(c.piece(rng, 5+rng.IntN(80)), nil)
			edited := slices.Concat(copied, joinRandom(rng, pieces, rng.IntN(9)), copied[:len(copied)*rng.IntN(2)])
			items = append(items, docfreq.Item{Parts: [][]byte{edited,
				joinRandom(rng, pieces, rng.IntN(9))}[:1+rng.IntN(2)]})
		}
		c.checkOverlap(t, items, o, build)
	}
}
