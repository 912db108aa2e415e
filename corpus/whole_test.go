package corpus_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// pages returns documents of ASCII lines that are often shared, with some chats and some copies.
func pages(rng *rand.Rand) (documents [][]string) {
	lines := []string{"", " ", "}", "Prev Up Next", "  Prev Up Next\r", "a\tb"}
	for range 8 {
		lines = append(lines, sentence(rng, 1+rng.IntN(12)))
	}
	text := func() string {
		return each(make([]string, rng.IntN(7)), "\n", func(int, string) string {
			return []string{"", "", "", fmt.Sprint(rng.Uint64())}[rng.IntN(4)] + lines[rng.IntN(len(lines))]
		}) + "\n"[:rng.IntN(2)]
	}
	for range 30 {
		switch kind := rng.IntN(8); {
		case kind == 0 && len(documents) > 0:
			documents = append(documents, documents[rng.IntN(len(documents))])
		case kind == 1:
			documents = append(documents, []string{"Q: " + text(), "A: " + text()})
		default:
			documents = append(documents, []string{text()})
		}
	}
	return documents
}

// repeatedBytes marks those of one part that a repeated window covers.
func repeatedBytes(documents [][]string, number int, text string, r corpus.DedupRequest) []bool {
	isCut := make([]bool, len(text))
	for at := 0; at+r.Bytes <= len(text); at++ {
		var holders []int
		for other, parts := range documents {
			if strings.Contains(strings.Join(parts, "\x00"), text[at:at+r.Bytes]) {
				holders = append(holders, other)
			}
		}
		for k := at; k < at+r.Bytes && len(holders) >= r.MinDocuments && (r.KeepNone || holders[0] < number); k++ {
			isCut[k] = true
		}
	}
	return isCut
}

func isBoilerplate(documents [][]string, line string, least int) bool {
	line, holders := strings.TrimSpace(line), 0
	for _, parts := range documents {
		if slices.Contains(lists.Map(strings.Split(strings.Join(parts, "\n"), "\n"), strings.TrimSpace), line) {
			holders++
		}
	}
	return least > 0 && holders >= least && len(strings.Fields(line)) > 1
}

// bruteWhole returns a document's rows, and what is left of it.
func bruteWhole(documents [][]string, number int, r corpus.DedupRequest) (rows []docfreq.Span, left []string) {
	parts := documents[number]
	isCut := slices.Concat(lists.Map(parts, func(text string) []bool {
		return repeatedBytes(documents, number, text, r)
	})...)
	cut := len(slices.DeleteFunc(slices.Clone(isCut), func(is bool) bool { return !is }))
	isCopy := slices.ContainsFunc(documents[:number], func(other []string) bool { return slices.Equal(other, parts) })
	if isCopy || float64(cut)/float64(len(isCut)) >= r.MinShare {
		for part, text := range parts {
			rows = append(rows, docfreq.Span{Part: part, End: len(text)})
		}
		return rows, nil
	}
	if r.Whole == corpus.WholeDocuments || len(parts) > 1 {
		return nil, parts
	}
	kept, at := "", 0
	for line := range strings.Lines(parts[0]) {
		switch last := len(rows) - 1; {
		case slices.Contains(isCut[at:at+len(line)], false) && !isBoilerplate(documents, line, r.Boilerplate):
			kept += line
		case last >= 0 && rows[last].End == at:
			rows[last].End += len(line)
		default:
			rows = append(rows, docfreq.Span{Start: at, End: at + len(line)})
		}
		at += len(line)
	}
	if rows != nil && strings.TrimSpace(kept) == "" {
		return rows, nil
	}
	return rows, []string{kept}
}

func asRecords(documents [][]string) []byte {
	return []byte(strings.Join(lists.Map(documents, func(parts []string) string {
		turns := lists.Map(parts, func(text string) string { return `{"content": ` + quoted(text) + "}" })
		return `{"messages": [` + strings.Join(turns, ", ") + "]}\n"
	}), ""))
}

func TestWholeModesEqualBruteForce(t *testing.T) {
	for seed := range fixture.Seeds(60) {
		t.Chdir(t.TempDir())
		rng := rand.New(rand.NewPCG(seed, 33))
		documents := pages(rng)
		fixture.Must(t, os.WriteFile("a.jsonl", asRecords(documents[:11]), 0o666))
		fixture.Must(t, os.WriteFile("b.jsonl", asRecords(documents[11:]), 0o666))
		r := corpus.DedupRequest{
			Bytes: 32, MinDocuments: 2 + rng.IntN(4)/3, KeepNone: rng.IntN(5) == 0, Output: "out",
			Whole: corpus.WholeLines, MinShare: []float64{0.5, 0.8, 1}[rng.IntN(3)], Summary: new(corpus.DedupSummary),
		}
		switch seed % 3 {
		case 0:
			r.Whole = corpus.WholeDocuments
		case 1:
			r.Boilerplate = 2 + rng.IntN(8)
		}
		var want []string
		var wantLeft [][]string
		for number := range documents {
			rows, left := bruteWhole(documents, number, r)
			want = append(want, lists.Map(rows, func(s docfreq.Span) string { return fmt.Sprint(number, s) })...)
			if left != nil {
				wantLeft = append(wantLeft, left)
			}
		}
		options := corpus.Options{Cluster: []corpus.Cluster{nil, inProcess{2}}[seed%2]}
		cuts := collect(t, open(t, options, "a.jsonl", "b.jsonl").Dedup(t.Context(), r))
		got := lists.Map(cuts, func(cut corpus.Cut) string { return fmt.Sprint(cut.Number, cut.Span) })
		first, _ := os.ReadFile("out/a.jsonl")
		second, _ := os.ReadFile("out/b.jsonl")
		if !slices.Equal(got, want) || string(first)+string(second) != string(asRecords(wantLeft)) {
			t.Fatalf("seed %d, %+v: got\n%v, not\n%v, or a wrong copy:\n%s%s", seed, r, got, want, first, second)
		}
		if dropped := len(documents) - len(wantLeft); r.Summary.DroppedDocuments != int64(dropped) {
			t.Errorf("seed %d: the summary has %d dropped documents, not %d", seed, r.Summary.DroppedDocuments, dropped)
		}
	}
}

func TestAnExampleStandsBesideItsBestSource(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(1, 33))
	long, short := sentence(rng, 300), sentence(rng, 40)
	documents := [][]string{{short}, {"First " + long}, {long + short + " and a little more"}, {long}}
	fixture.Must(t, os.WriteFile("a.jsonl", asRecords(documents), 0o666))
	var found corpus.DedupSummary
	r := corpus.DedupRequest{Whole: corpus.WholeDocuments, Summary: &found}
	collect(t, open(t, corpus.Options{}, "a.jsonl").Dedup(t.Context(), r))
	got := lists.Map(found.Examples, func(e corpus.NearCopy) string { return e.Name + " " + e.EarlierName })
	if !slices.Equal(got, []string{"a.jsonl:3 a.jsonl:2", "a.jsonl:4 a.jsonl:2"}) || found.WindowBytes != 100 ||
		found.Shares != [11]int64{0: 2, 9: 1, 10: 1} {
		t.Errorf("the examples are %q, and the shares %v", got, found.Shares)
	}
}
