package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
)

// recordsOf returns some documents as JSON Lines, with their numbers as ids.
func recordsOf(documents [][]byte) (out []byte) {
	for i, document := range documents {
		line, _ := json.Marshal(map[string]any{"id": fmt.Sprint(i), "text": string(document)}) // Texts cannot fail.
		out = append(append(out, line...), '\n')
	}
	return out
}

func (b *bench) everyNth(name string, n int) (documents [][]byte, _ error) {
	err := b.eachDocument(name, func(number int, document []byte) error {
		if number%n == 0 {
			documents = append(documents, bytes.Clone(document))
		}
		return nil
	})
	return documents, err
}

// withEditedCopies adds a copy of every fifth document, in which up to one word in 40 is replaced, lost or new.
func withEditedCopies(documents [][]byte) [][]byte {
	rng := rand.New(rand.NewPCG(33, 0))
	for i, count := 0, len(documents); i < count; i += 5 {
		words := bytes.SplitAfter(documents[i], []byte(" "))
		for range rng.IntN(1 + len(bytes.Fields(documents[i]))/40) {
			at, other := rng.IntN(len(words)-1), [][]byte{fmt.Appendf(nil, "w%d ", rng.IntN(1000))}
			words = slices.Replace(words, at, at+rng.IntN(2), other[:rng.IntN(2)]...)
		}
		documents = append(documents, bytes.Join(words, nil))
	}
	return documents
}

// nearCopies sets dedup --whole beside MinHash.
func (b *bench) nearCopies() error {
	python, err := b.python()
	if err := cmp.Or(err, b.layOut("prose"), b.layOut("revision")); err != nil {
		return err
	}
	revisions, err1 := b.everyNth("revision", 10)
	manuals, err2 := b.everyNth("prose", 3)
	err = cmp.Or(err1, err2, os.WriteFile(b.path("revisions.jsonl"), recordsOf(revisions), 0o666),
		os.WriteFile(b.path("edited.jsonl"), recordsOf(withEditedCopies(manuals)), 0o666),
		b.onceFrom("prose.jsonl", func() ([]byte, error) { return b.asJSONLines("prose") }))
	for _, file := range []string{"revisions.jsonl", "edited.jsonl"} {
		commands := map[string][]string{
			"docfreq": b.docfreq("dedup", file, "--whole", "documents", "-o", "deduped"),
			"MinHash": shell("rm -rf minhash; " + python + " peers/near.py minhash " + file + " minhash"),
		}
		const columns = "tool | seconds | dropped | near copies among them | less than half old"
		err = cmp.Or(err, table("Near copies in "+file, columns, []string{"docfreq", "MinHash"},
			func(tool string) (string, error) {
				ran, err := b.timed(commands[tool])
				if err := cmp.Or(err, os.WriteFile(b.path("dropped"), ran.stdout, 0o666)); err != nil {
					return "", err
				}
				scored, err := b.timed([]string{python, "peers/near.py", "score", file, "dropped"})
				return fmt.Sprintf("%.3g | %s", ran.seconds, scored.stdout), err
			}))
	}
	dedup := b.docfreq("dedup", "prose.jsonl", "--bytes", "100", "-o", "deduped")
	return cmp.Or(err, b.costs("Whole lines in prose", 7, []cost{
		{"`dedup -o`", dedup},
		{"`--whole lines --boilerplate 100`", append(slices.Clone(dedup), "--whole", "lines", "--boilerplate", "100")},
	}))
}

// judge sets Python's TestSets beside the command, on the corpus that the part leaks has planted.
func (b *bench) judge(sets []string) error {
	python, err := b.python()
	root, rootErr := os.Getwd()
	if err := cmp.Or(err, rootErr); err != nil {
		return err
	}
	command := b.docfreq("leaks", "planted/corpus/web.jsonl", "--threads", "1")
	for _, set := range sets {
		command = append(command, "-f", set)
	}
	inPython := append([]string{python, "peers/judge.py", "planted/corpus/web.jsonl"}, sets...)
	if err := b.all([]string{python, "-m", "pip", "install", "-q", "--force-reinstall", root}); err != nil {
		return err
	}
	best, err := b.inTurns(5, command, inPython)
	if err != nil {
		return err
	}
	seconds, leaks := figure(best[1].stdout, "seconds"), figure(best[1].stdout, "leaks")
	if rows := bytes.Count(best[0].stdout, []byte("\n")); float64(rows) != leaks {
		return fmt.Errorf("the command finds %d leaks, and TestSets %v", rows, leaks)
	}
	fmt.Printf("\nOn one thread, `leaks` takes %.2f s, and `TestSets.find` in batches of 1,000 takes %.2f s (%.2fx).\n",
		best[0].seconds, seconds, seconds/best[0].seconds)
	return nil
}
