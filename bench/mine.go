package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/fold"
)

// mineSamples are real sequences, laid out as a study has them: a FASTA file for each sample.
var mineSamples = map[string]struct{ samples, contigs, bases, stride int }{
	"rrna":    {100, 100, 1 << 30, 10}, // many similar sequences
	"genomes": {4, 1, 1 << 30, 1},      // few repeats
}

func (b *bench) mine() error {
	return table("Mining (seconds)", "collection | bases | rows | fsm-lite | build and mine | speed-up", b.among("rrna", "genomes"), func(name string) (string, error) {
		dir := b.path(name + ".samples")
		bases, err := b.writeSamples(name, dir)
		if err != nil {
			return "", err
		}
		var outcomes [3]outcome
		for i, command := range [][]string{
			{"fsm-lite", "-l", "list", "-t", "temporary"},
			{b.path("docfreq"), "build", "--force", "-o", "index", "--file-list", "list", "--both-strands"},
			{b.path("docfreq"), "mine", "index", "--output-format", "fsm-lite"},
		} {
			cmd := exec.Command(command[0], command[1:]...)
			cmd.Dir = dir
			if outcomes[i], err = runCommand(cmd); err != nil {
				return "", fmt.Errorf("%w\nthis needs: apt-get install fsm-lite", err)
			}
		}
		theirs, ours := canonicalRows(outcomes[0].stdout), canonicalRows(outcomes[2].stdout)
		if !slices.Equal(theirs, ours) {
			return "", fmt.Errorf("fsm-lite has %d rows and docfreq %d, and they differ", len(theirs), len(ours))
		}
		seconds := outcomes[1].seconds + outcomes[2].seconds
		return fmt.Sprintf("%d | %d | %.1f | %.2f | **%.1fx**", bases, len(ours), outcomes[0].seconds, seconds, outcomes[0].seconds/seconds), nil
	})
}

func (b *bench) writeSamples(name, dir string) (bases int, err error) {
	shape := mineSamples[name]
	samples := make([][]byte, shape.samples)
	err = b.eachDocument(name, func(number int, document []byte) error {
		// fsm-lite takes only the four bases.
		if document = document[:min(len(document), shape.bases)]; number%shape.stride == 0 && len(bytes.Trim(document, "ACGT")) == 0 && shape.contigs*shape.samples > 0 {
			if sample := slices.IndexFunc(samples, func(s []byte) bool { return bytes.Count(s, []byte(">")) < shape.contigs }); sample >= 0 {
				samples[sample], bases = fmt.Appendf(samples[sample], ">%d\n%s\n", number, document), bases+len(document)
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

// canonicalRows puts each row on its smaller strand, and orders its samples and then the rows.
func canonicalRows(text []byte) (rows []string) {
	for line := range bytes.Lines(text) {
		fields := bytes.Fields(line)
		if other, err := fold.AppendReverseComplement(nil, fields[0]); err == nil && bytes.Compare(other, fields[0]) < 0 {
			fields[0] = other
		}
		slices.SortFunc(fields[1:], bytes.Compare)
		rows = append(rows, string(bytes.Join(fields, []byte(" "))))
	}
	slices.Sort(rows)
	return rows
}
