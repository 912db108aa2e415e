package corpus_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// Each writer puts some texts into a file of one format.
var writers = map[string]func(texts []string) string{
	"a.jsonl": func(texts []string) string {
		return each(texts, "", func(i int, text string) string {
			return fmt.Sprintf("{\"text\": %s, \"n\": %d}\n", quoted(text), i)
		})
	},
	"a.json": func(texts []string) string {
		return "[" + each(texts, ",\n", func(_ int, text string) string {
			return `{"messages": [{"content": ` + quoted(text) + `}, {"content": " "}]}`
		}) + "]"
	},
	"a.csv": func(texts []string) string {
		return "id,text\r\n" + each(texts, "", func(i int, text string) string {
			return fmt.Sprintf("%d,\"%s\"\r\n", i, strings.ReplaceAll(text, `"`, `""`))
		})
	},
	"a.wet": func(texts []string) string {
		return each(texts, "", func(_ int, text string) string {
			return fmt.Sprintf("WARC/1.0\r\nWARC-Type: conversion\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n", len(text),
				text)
		})
	},
	"a.fa": func(texts []string) string {
		return each(texts, "", func(i int, text string) string { return fmt.Sprintf(">s%d about\n%s\n", i, text) })
	},
	"a.fq": func(texts []string) string {
		return each(texts, "", func(i int, text string) string {
			return fmt.Sprintf("@s%d\n%s\n+\n%s\n", i, text, strings.Repeat("I", len(text)))
		})
	},
	"a.gb": func(texts []string) string {
		return each(texts, "", func(i int, text string) string {
			return fmt.Sprintf("LOCUS       s%d    %d bp    DNA\nORIGIN\n        1 %s\n//\n", i, len(text), text)
		})
	},
}

func each(texts []string, between string, write func(int, string) string) string {
	var records []string
	for i, text := range texts {
		records = append(records, write(i, text))
	}
	return strings.Join(records, between)
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text)
	return strings.ReplaceAll(string(encoded), "😀", `\ud83d\ude00`)
}

func open(t *testing.T, options corpus.Options, paths ...string) *corpus.Corpus {
	c, err := corpus.Open(corpus.Input{Paths: paths}, options)
	fixture.Must(t, err)
	return c
}

func collect[Row any](t *testing.T, rows iter.Seq2[Row, error]) (all []Row) {
	for row, err := range rows {
		fixture.Must(t, err)
		all = append(all, row)
	}
	return all
}

// repetitive returns texts that copy much from each other.
func repetitive(rng *rand.Rand, letters []string) (texts []string) {
	var pieces []string
	for range 6 {
		pieces = append(pieces, each(make([]string, 20+rng.IntN(40)), "", func(int, string) string {
			return letters[rng.IntN(len(letters))]
		}))
	}
	for range 12 {
		texts = append(texts, each(make([]string, 1+rng.IntN(3)), letters[0], func(int, string) string {
			return pieces[rng.IntN(len(pieces))]
		}))
	}
	return texts
}

// An inProcess cluster runs its tasks one after another.
type inProcess struct{ parts int }

func (c inProcess) Run(ctx context.Context, work corpus.Work) error {
	for part := 1; part <= c.parts; part++ {
		var out bytes.Buffer
		if err := corpus.RunTask(ctx, work.Plan, part, c.parts, &out, corpus.Options{}); err != nil {
			return err
		}
		if err := work.Use(&out); err != nil {
			return err
		}
	}
	return nil
}

func TestTheOutputOfDedupIsTheInputWithoutItsCuts(t *testing.T) {
	for name, write := range writers {
		for seed := range fixture.Seeds(8) {
			letters := []string{"a", "é", `"`, ",", "\n", "\\", "😀", "<", " "}
			if slices.Contains([]string{"a.fa", "a.fq", "a.gb"}, name) {
				letters = []string{"A", "C", "G", "T"}
			}
			t.Chdir(t.TempDir())
			texts := repetitive(rand.New(rand.NewPCG(seed, 0)), letters)
			fixture.Must(t, os.WriteFile(name, []byte(write(texts[:7])), 0o666))
			fixture.Must(t, os.WriteFile("b"+name, []byte(write(texts[7:])), 0o666))
			request := corpus.DedupRequest{Bytes: 32, KeepNone: seed%2 == 0, Output: "out"}
			want := collect(t, open(t, corpus.Options{}, name, "b"+name).
				Dedup(t.Context(), corpus.DedupRequest{Bytes: 32, KeepNone: request.KeepNone}))
			options := corpus.Options{Cluster: []corpus.Cluster{nil, inProcess{2}, inProcess{3}}[seed%3]}
			cuts := collect(t, open(t, options, name, "b"+name).Dedup(t.Context(), request))
			if len(cuts) == 0 || !slices.Equal(cuts, want) {
				t.Fatalf("%s, seed %d: the cuts are %v, and on one machine %v", name, seed, cuts, want)
			}
			for _, cut := range slices.Backward(cuts) {
				texts[cut.Number] = texts[cut.Number][:cut.Start] + texts[cut.Number][cut.End:]
			}
			var got []string
			for d, err := range open(t, corpus.Options{}, "out/"+name, "out/b"+name).Read(t.Context()) {
				fixture.Must(t, err)
				got = append(got, string(d.Parts[0].Text))
			}
			texts = slices.DeleteFunc(texts, func(text string) bool { return strings.TrimSpace(text) == "" })
			if left, _ := os.ReadDir("."); !slices.Equal(got, texts) || len(left) != 3 {
				t.Fatalf("%s, seed %d: got\n%q, not\n%q, in %v", name, seed, got, texts, left)
			}
		}
	}
}

func TestAnInputThatChangesBetweenPassesIsAnError(t *testing.T) {
	t.Chdir(t.TempDir())
	text := writers["a.jsonl"](repetitive(rand.New(rand.NewPCG(1, 0)), []string{"a", "b"}))
	fixture.Must(t, os.WriteFile("a.jsonl", []byte(text), 0o666))
	change := sync.OnceFunc(func() { _ = os.WriteFile("a.jsonl", []byte(text+text), 0o666) })
	options := corpus.Options{Notify: func(corpus.Notice) { change() }} // The summary comes before the writing.
	for _, err := range open(t, options, "a.jsonl").Dedup(t.Context(), corpus.DedupRequest{Bytes: 32, Output: "out"}) {
		if left, _ := os.ReadDir("out"); err == nil || !strings.Contains(err.Error(), "changed while") ||
			len(left) > 0 {
			t.Fatalf("got %v, and %v", err, left)
		}
		return
	}
	t.Error("it gives nothing")
}

// Under a cap, workers take turns with large documents. That must change no cut, and leave none of them waiting.
func TestDedupUnderACapOnManyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16))
	t.Chdir(t.TempDir())
	fixture.Must(t, os.Mkdir("in", 0o777))
	rng := rand.New(rand.NewPCG(29, 0))
	shared := bases(rng, 300)
	for i := range 8 {
		var texts []string
		for range 4 {
			texts = append(texts, bases(rng, []int{50, 3000, 700_000}[rng.IntN(3)])+shared)
		}
		name := []string{"a.jsonl", "a.csv"}[i%2]
		fixture.Must(t, os.WriteFile(fmt.Sprint("in/", i, name), []byte(writers[name](texts)), 0o666))
	}
	files := open(t, corpus.Options{}, "in")
	want := collect(t, files.Dedup(t.Context(), corpus.DedupRequest{}))
	capped := corpus.DedupRequest{Memory: 64 << 20, Output: "out"}
	if got := collect(t, files.Dedup(t.Context(), capped)); len(want) != 31 || !slices.Equal(got, want) {
		t.Errorf("the cuts are %v, and without a cap %v", got, want)
	}
	fixture.Must(t, os.WriteFile("in/large.txt", make([]byte, 7<<20), 0o666))
	for _, err := range files.Dedup(t.Context(), capped) {
		if err == nil || !strings.Contains(err.Error(), "raise Memory") {
			t.Errorf("a document that cannot fit gives %v", err)
		}
	}
}
