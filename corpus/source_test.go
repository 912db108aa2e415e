package corpus_test

import (
	"fmt"
	"iter"
	"os"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func writeFruit(t *testing.T) {
	t.Chdir(t.TempDir())
	const records = `{"id":"a","kind":"x","text":"pear and plum"}
{"id":"b","kind":"y","text":"pear"}
{"id":"c","kind":"x","text":"plum and pear"}
`
	fixture.Must(t, os.WriteFile("fruit.jsonl", []byte(records), 0o666))
}

func names(rows iter.Seq2[corpus.Match, error]) (all string) {
	for m, err := range rows {
		if err != nil {
			return err.Error()
		}
		all += m.Name
	}
	return all
}

func TestAQueryOfOnlyAllIsAQuestion(t *testing.T) {
	writeFruit(t)
	c := open(t, corpus.Options{}, "fruit.jsonl")
	both := [][]byte{[]byte("pear"), []byte("plum")}
	for want, q := range map[string]docfreq.Query{
		"ac": {All: both}, "b": {All: both[:1], Not: both[1:]},
		"Not only drops documents; give a pattern that they must hold too": {Not: both},
		"Mismatches must be a whole number from 0 to 3":                    {All: both, Mismatches: 4},
	} {
		if got := names(c.List(t.Context(), corpus.Request{Query: q})); got != want {
			t.Errorf("%+v gives %q", q, got)
		}
	}
}

type unusedCluster struct{ corpus.Cluster }

func TestKeepHoldsOrIsRefused(t *testing.T) {
	writeFruit(t)
	r := corpus.Request{Patterns: corpus.Texts("plum")}
	r.Keep = func(number int64) bool { return number > 0 }
	c := open(t, corpus.Options{Cluster: unusedCluster{}}, "fruit.jsonl")
	for _, err := range c.Count(t.Context(), r) {
		if err == nil || !strings.Contains(err.Error(), "Keep") {
			t.Errorf("a count on a cluster gives %v", err)
		}
	}
	for row, err := range c.Matrix(t.Context(), r, corpus.Presence) {
		if err != nil || fmt.Sprint(row.Columns.Names, row.Cells) != "[b c] [{1 1}]" {
			t.Errorf("the matrix has %v, %v", row, err)
		}
	}
}

func TestAnUpdateKeepsTheBuildsSelection(t *testing.T) {
	writeFruit(t)
	files, err := corpus.Open(corpus.Input{Paths: []string{"fruit.jsonl"}, Where: map[string][]string{"kind": {"x"}}},
		corpus.Options{})
	fixture.Must(t, err)
	fixture.Must(t, files.Build(t.Context(), "index", docfreq.Options{}))
	const later = `[{"id":"d","kind":"y","text":"pear"}, {"id":"e","kind":"x","text":"pear"}]`
	fixture.Must(t, os.WriteFile("fruit.jsonl",
		[]byte(later), 0o666))
	fixture.Must(t, open(t, corpus.Options{}).Update(t.Context(), "index", docfreq.EditOptions{}))
	if got := names(open(t, corpus.Options{}, "index").List(t.Context(),
		corpus.Request{Patterns: corpus.Texts("pear")})); got != "e" {
		t.Errorf("the index has %q", got)
	}
}
