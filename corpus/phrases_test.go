package corpus_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestPhrasesEqualBruteForceOnEverySource(t *testing.T) {
	for seed := range fixture.Seeds(36) {
		documents, q := brute.RandomPhraseCase(1000 + seed)
		dir, files := t.TempDir(), make([][]byte, 3)
		for i, parts := range documents {
			group := slices.Concat(q.Groups, make([]int, len(documents)))[i]
			line, _ := json.Marshal(map[string]any{"a": parts[0], "b": strings.Join(parts[1:], ""), "kind": group})
			file := &files[i*len(files)/len(documents)]
			*file = append(append(*file, line...), '\n')
		}
		in := corpus.Input{Format: "jsonl", Text: []string{"a", "b"}, Labels: []string{"kind"}}
		for i, file := range files {
			if len(file) > 0 {
				in.Paths = append(in.Paths, filepath.Join(dir, strconv.Itoa(i)))
				fixture.Must(t, os.WriteFile(in.Paths[len(in.Paths)-1], file, 0o666))
			}
		}
		var options corpus.Options
		switch seed % 6 {
		case 1:
			in.Paths, options.Stdin = []string{"-"}, bytes.NewReader(bytes.Join(files, nil))
		case 2, 3, 4:
			in.Fold = [][]string{nil, {"words"}, {"case"}}[seed%3]
			in = corpus.Input{Paths: []string{buildIndex(t, in)}}
		}
		if seed%6 != 1 && seed%4 < 2 {
			options.Cluster = inProcess{3}
		}
		checkPhrases(t, in, options, q, brute.Phrases(documents, q))
	}
}

// Only the text beside a rare anchor is read, and long words there need a wider margin.
func TestPhrasesBesideARareAnchor(t *testing.T) {
	for seed := range fixture.Seeds(20) {
		rng, path := rand.New(rand.NewPCG(seed, 32)), filepath.Join(t.TempDir(), "a.jsonl")
		words := []string{"a", "bb", strings.Repeat("c", 40), strings.Repeat("d", 700)}
		word := func(int, string) string { return words[rng.IntN(len(words))] + " " }
		text := func() string {
			return each(make([]string, rng.IntN(3)), "rare ", func(int, string) string {
				return each(make([]string, rng.IntN(7)), "", word)
			}) + "rare "[:5*rng.IntN(2)]
		}
		documents := [][]string{{text(), text()}, {text(), text()}, {text()}, {text()}, {text()}}
		fixture.Must(t, os.WriteFile(path, asRecords(documents), 0o666))
		in := corpus.Input{Paths: []string{buildIndex(t, corpus.Input{Paths: []string{path}, Fold: []string{"words"}})}}
		for _, q := range []brute.PhraseQuestion{{After: "rare"}, {Before: "rare"}} {
			q.Shortest, q.Longest, q.Least = 1, 1+rng.IntN(4), 1
			checkPhrases(t, in, corpus.Options{}, q, brute.Phrases(documents, q))
		}
	}
}

func buildIndex(t *testing.T, in corpus.Input) string {
	c, err := corpus.Open(in, corpus.Options{})
	fixture.Must(t, err)
	dir := filepath.Join(t.TempDir(), "index")
	fixture.Must(t, c.Build(t.Context(), dir, docfreq.Options{ShardBytes: 2000}))
	return dir
}

func checkPhrases(t *testing.T, in corpus.Input, options corpus.Options, q brute.PhraseQuestion, want []brute.Phrase) {
	c, err := corpus.Open(in, options)
	fixture.Must(t, err)
	defer c.Close()
	r := corpus.PhraseRequest{
		Words: [2]int{q.Shortest, q.Longest}, Limit: q.Limit, MinDocuments: int64(q.Least), MaxDocuments: int64(q.Most),
		After: q.After, Before: q.Before, Regexp: q.Regexp, Lines: q.Lines,
	}
	if q.Groups != nil {
		r.By = "kind"
	}
	var got, wanted []string
	for p, err := range c.Phrases(t.Context(), r) {
		fixture.Must(t, err)
		got = append(got, fmt.Sprint(p.Text, p.Count, p.Value, p.Others, math.Round(100*p.Score)))
	}
	for _, p := range want {
		value, score := "", 0.0
		if q.Groups != nil {
			value, score = strconv.Itoa(p.Group), math.Round(100*p.Score)
		}
		count := docfreq.Count{Documents: int64(p.Documents), Occurrences: int64(p.Occurrences)}
		wanted = append(wanted, fmt.Sprint(p.Text, count, value, p.Others, score))
	}
	if !slices.Equal(got, wanted) {
		t.Errorf("%+v on %v, cluster %v, gives\n%.60q\nwant\n%.60q", r, in, options.Cluster != nil, got, wanted)
	}
}
