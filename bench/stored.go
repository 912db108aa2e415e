package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
)

// A question is a command for [bench.inBoth], on one collection.
type question struct{ work, collection, command string }

// askInBoth prints how much faster this code answers some questions than the release, and checks the answers.
func (b *bench) askInBoth(title string, questions ...question) error {
	var works []string
	for _, q := range questions {
		works = append(works, q.collection+": "+q.work)
	}
	return table("Beside "+b.oldRelease+": "+title, "work | its ms | ours | times as fast", works,
		func(string) (string, error) {
			q := questions[0]
			questions = questions[1:]
			command := shell("PROGRAM " + q.command)
			old, ours, err := b.inBoth(3, q.collection, command...)
			if err == nil && old.seconds < 0.2 { // The best of three short runs is mostly chance.
				old, ours, err = b.inBoth(30, q.collection, command...)
			}
			if err == nil && (len(ours.stdout) == 0 || !bytes.Equal(old.stdout, ours.stdout)) {
				err = errors.New("the answers differ, or there are none")
			}
			speedUp := old.seconds / ours.seconds
			return fmt.Sprintf("%.0f | %.0f | **%.2f**", 1e3*old.seconds, 1e3*ours.seconds, speedUp), err
		})
}

func textQuestions(name, document, rare, common string) []question {
	return []question{
		{"`show`", name, "show INDEX.full " + document},
		{"lines of a rare string", name, "locate INDEX.full -n " + rare},
		{"lines of a common one", name, "locate INDEX.full -n " + common},
		{"snippets", name, "locate INDEX.full --snippets " + rare},
		{"an expression with a literal", name, "count INDEX.full --regex '" + rare + `\W+\w+'`},
		{"one without", name, `count INDEX.full --regex '[0-9]+\.[0-9]+\.[0-9]+\.[0-9]'`},
	}
}

// readingText times the jobs that read stored text, and those that list the documents of many windows.
func (b *bench) readingText() error {
	var questions []question
	for _, name := range b.among("revision", "prose") {
		questions = append(questions, textQuestions(name, "4000", "deadlock", "interface")...)
	}
	if slices.Contains(b.names, "strains") {
		genomes, err := os.ReadFile(b.path("strains.docs"))
		if err != nil {
			return err
		}
		genes := drawFrom([][]byte{genomes}, 1000, 1000)
		if err := os.WriteFile(b.path("genes"), genes, 0o666); err != nil {
			return err
		}
		questions = append(questions, question{"`show`", "strains", "show INDEX.full s50"},
			question{"`matrix --share` of 1,000 genes", "strains", "matrix INDEX.full --share -f genes"})
	}
	return b.askInBoth("stored text and windows", questions...)
}

// versions measures the index of 60 versions of a large file, each with some lines edited.
func (b *bench) versions() error {
	const count, fileBytes, edits = 60, 1_500_000, 40
	prose, err := os.ReadFile(b.path("prose.docs"))
	if err := cmp.Or(err, b.buildRelease()); err != nil {
		return err
	}
	prose = bytes.ReplaceAll(prose, []byte{0}, nil)
	lines, others := slices.Collect(bytes.Lines(prose[:fileBytes])), slices.Collect(bytes.Lines(prose[fileBytes:]))
	rng := rand.New(rand.NewPCG(31, 2))
	var all []byte
	for range count {
		for range edits {
			at, from := rng.IntN(len(lines)-5), rng.IntN(len(others)-5)
			lines = slices.Replace(lines, at, at+rng.IntN(5), others[from:from+rng.IntN(5)]...)
		}
		all = append(append(all, bytes.Join(lines, nil)...), 0)
	}
	if err := os.WriteFile(b.path("versions.docs"), all, 0o666); err != nil {
		return err
	}
	if err := table("Beside "+b.oldRelease+": versions of a file", buildColumns, []string{"versions"},
		b.buildBoth); err != nil {
		return err
	}
	return b.askInBoth("their text", textQuestions("versions", "40", "deadlock", "interface")...)
}
