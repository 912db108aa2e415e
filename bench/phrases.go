package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
)

// labelledProse has its first half as one group, every second document as one, and 1,000 runs of documents.
func (b *bench) labelledProse() ([]byte, error) {
	var texts []string
	err := b.eachDocument("prose", func(_ int, document []byte) error {
		texts = append(texts, string(document))
		return nil
	})
	var out []byte
	for i, text := range texts {
		record := map[string]any{"text": text, "half": 2 * i / len(texts), "odd": i % 2, "run": 1000 * i / len(texts)}
		line, _ := json.Marshal(record) // These are plain values.
		out = append(append(out, line...), '\n')
	}
	return out, err
}

func (b *bench) phrases() error {
	python, err := b.python()
	if err := cmp.Or(err, b.layOut("prose"), b.layOut("kernel")); err != nil {
		return err
	}
	err = cmp.Or(b.onceFrom("labelled.jsonl", b.labelledProse), b.all(
		shell("test -x wimbd/bin/wimbd || cargo install --quiet --root wimbd wimbd@0.3.0"),
		shell("gzip -1 < labelled.jsonl > labelled.json.gz"),
		b.docfreq("build", "--force", "-o", "prose.words", "--fold", "words", "labelled.jsonl")))
	if err != nil {
		return err
	}
	ours := func(more ...string) []string { return append(b.docfreq("phrases", "labelled.jsonl"), more...) }
	for _, words := range []string{"2", "5"} {
		top := []string{"--words", words, "--limit", "1000"}
		kernel := append(b.docfreq("phrases", "kernel.docs", "--format", "nul"), top...)
		err = cmp.Or(err, b.costs("The top 1,000 phrases of "+words+" words in prose", 2, []cost{
			{"docfreq", ours(top...)},
			{"`CountVectorizer`", []string{python, "peers/phrases.py", "labelled.jsonl", words}},
			{"docfreq, from gzip", append(b.docfreq("phrases", "labelled.json.gz"), top...)},
			{"`wimbd topk`", shell("wimbd/bin/wimbd topk labelled.json.gz -q -k 1000 --size 256MiB -n " + words)},
		}), b.costs("The same in kernel", 2, []cost{
			{"no cap", kernel}, {"`--memory 256MiB`", append(slices.Clone(kernel), "--memory", "256MiB")},
		}))
	}
	return cmp.Or(err, b.costs("Phrases of 1 to 3 words in prose", 3, []cost{
		{"no groups", ours()}, {"two halves", ours("--by", "half")}, {"two groups that are alike", ours("--by", "odd")},
		{"1,000 groups, `--memory 256MiB`", ours("--by", "run", "--memory", "256MiB")},
		{"`--after 'is used to'`, on an index", b.docfreq("phrases", "prose.words", "--after", "is used to")},
	}), b.phraseGrowth())
}

func (b *bench) phraseGrowth() error {
	kernel, err := os.ReadFile(b.path("kernel.docs"))
	if err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(32, 0))
	return b.growths("Phrases", "phrases", map[string]func(times int) []byte{
		"kernel": func(times int) []byte { return kernel[:times*len(kernel)/10] },
		"one word repeated": func(times int) []byte {
			return bytes.Repeat(append(bytes.Repeat([]byte("word "), times*1_000_000), 0), 4)
		},
		"up to a million equal documents": func(times int) []byte {
			return bytes.Repeat([]byte("All of these documents have the same words, in this order.\x00"), times*1e5)
		},
		"text in which nothing repeats": func(times int) (text []byte) {
			for i := range times * 500_000 {
				text = append(strconv.AppendUint(text, rng.Uint64(), 36), " \x00"[i%1000/999])
			}
			return text
		},
	})
}
