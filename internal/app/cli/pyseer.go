package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/docfreq/docfreq/corpus"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
)

var pyseerFormats = []string{"fsm-lite", "rtab"}

// printPyseer prints the repeats in one of those formats.
func printPyseer(ctx context.Context, r *results, c *corpus.Corpus, request corpus.MineRequest, format string) error {
	r.Style = output.Piped
	columns, absent := map[int64]int{}, ""
	request.FSMLite, request.Holders = true, true
	request.Begin = func(samples []docfreq.Document) error {
		if err := checkSamples(c.Info(), samples); err != nil || format != "rtab" {
			return err
		}
		header := []byte("Gene")
		for i, sample := range samples {
			header, columns[sample.Number] = append(append(header, '\t'), sample.Name...), i
		}
		absent = strings.Repeat("\t0", len(samples)) + "\n"
		return r.app.write(append(header, '\n'))
	}
	return printRows(r, c.Mine(ctx, request), fixed[docfreq.Repeat](), func(repeat docfreq.Repeat) {
		if format != "rtab" {
			r.Buffer = appendFSMLite(r.Buffer, repeat)
			return
		}
		r.Buffer = append(append(r.Buffer, repeat.Text...), absent...)
		for _, hit := range repeat.Holders {
			r.Buffer[len(r.Buffer)-len(absent)+2*columns[hit.Number]+1] = '1'
		}
	})
}

func appendFSMLite(out []byte, repeat docfreq.Repeat) []byte {
	out = append(append(out, repeat.Text...), " |"...)
	for _, hit := range repeat.Holders {
		out = append(append(out, ' '), hit.Name...)
		out = strconv.AppendInt(append(out, ':'), hit.Occurrences, 10)
	}
	return append(out, '\n')
}

// checkSamples checks that the documents are sequences, and that their names can be sample IDs.
func checkSamples(info docfreq.Info, samples []docfreq.Document) error {
	if !info.Sequences {
		return errors.New("the formats for pyseer need an index of FASTA or FASTQ; " +
			"build it with --file-list and --both-strands")
	}
	isSpecial := func(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) || c == ':' || c == '|' }
	seen := map[string]bool{}
	for _, d := range samples {
		switch {
		case d.Name == "" || strings.ContainsFunc(d.Name, isSpecial):
			return fmt.Errorf("the ID %q is empty or holds white space, : or |, which pyseer would misread; "+
				"give others with build --file-list", d.Name)
		case seen[d.Name]:
			return fmt.Errorf("the ID %q belongs to several documents; give each its own with build --file-list",
				d.Name)
		}
		seen[d.Name] = true
	}
	return nil
}
