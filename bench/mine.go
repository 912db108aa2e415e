package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// mineSamples are real sequences, laid out as a study has them: a FASTA file for each sample.
var mineSamples = map[string]struct{ samples, contigs, bases, stride int }{
	"rrna":    {100, 100, 1 << 30, 10}, // many similar sequences
	"genomes": {4, 1, 1 << 30, 1},      // few repeats
}

func (b *bench) mine() error {
	return table("Mining (seconds)", "collection | bases | rows | fsm-lite | build and mine | speed-up",
		b.among("rrna", "genomes"), func(name string) (string, error) {
			dir := b.path(name + ".samples")
			bases, err := b.writeSamples(name, dir)
			if err != nil {
				return "", err
			}
			var outcomes [3]outcome
			outputs := [3]string{
				filepath.Join(dir, "theirs"), filepath.Join(dir, "nothing"), filepath.Join(dir, "ours"),
			}
			for i, command := range [][]string{
				{"fsm-lite", "-l", "list", "-t", "temporary"},
				{b.path("docfreq"), "build", "--force", "-o", "index", "--file-list", "list", "--both-strands"},
				{b.path("docfreq"), "mine", "index", "--output-format", "fsm-lite"},
			} {
				cmd := exec.Command(command[0], command[1:]...)
				output, err := os.Create(outputs[i])
				if err != nil {
					return "", err
				}
				cmd.Dir, cmd.Stdout = dir, output
				if outcomes[i], err = runCommand(cmd); cmp.Or(err, output.Close()) != nil {
					return "", fmt.Errorf("%w\nthis needs: apt-get install fsm-lite", err)
				}
			}
			theirs, theirErr := sortedLines(outputs[0])
			ours, err := sortedLines(outputs[2])
			if err = cmp.Or(err, theirErr); err != nil {
				return "", err
			}
			if !slices.Equal(theirs, ours) {
				return "", fmt.Errorf("fsm-lite has %d rows and docfreq %d, and they differ", len(theirs), len(ours))
			}
			seconds := outcomes[1].seconds + outcomes[2].seconds
			return fmt.Sprintf("%d | %d | %.1f | %.2f | **%.1fx**", bases, len(ours), outcomes[0].seconds, seconds,
				outcomes[0].seconds/seconds), nil
		})
}

func (b *bench) writeSamples(name, dir string) (bases int, err error) {
	shape := mineSamples[name]
	samples := make([][]byte, shape.samples)
	err = b.eachDocument(name, func(number int, document []byte) error {
		// fsm-lite takes only the four bases.
		document = document[:min(len(document), shape.bases)]
		if number%shape.stride == 0 && len(bytes.Trim(document, "ACGT")) == 0 && shape.contigs*shape.samples > 0 {
			if sample := slices.IndexFunc(samples, func(s []byte) bool {
				return bytes.Count(s, []byte(">")) < shape.contigs
			}); sample >= 0 {
				samples[sample] = fmt.Appendf(samples[sample], ">%d\n%s\n", number, document)
				bases += len(document)
			} else {
				shape.contigs = 0
			}
		}
		return nil
	})
	err = cmp.Or(err, os.MkdirAll(dir, 0o777))
	var list []byte
	for i, sample := range samples {
		list = fmt.Appendf(list, "s%d s%[1]d.fa\n", i)
		err = cmp.Or(err, os.WriteFile(filepath.Join(dir, fmt.Sprintf("s%d.fa", i)), sample, 0o666))
	}
	return bases, cmp.Or(err, os.WriteFile(filepath.Join(dir, "list"), list, 0o666))
}

func sortedLines(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	return slices.Sorted(strings.Lines(string(text))), err
}
