package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
)

var pyseerFormats = []string{"fsm-lite", "rtab"}

// startPyseer checks that the names can be sample IDs, and returns what writes a row.
func startPyseer(ctx context.Context, index *docfreq.Index, f mineFlags, r *results) (func(docfreq.Repeat), error) {
	if !index.Info().Sequences {
		return nil, errors.New("the formats for pyseer need an index of FASTA or FASTQ; " +
			"build it with --file-list and --both-strands")
	}
	mined := slices.Sorted(slices.Values(slices.Concat(f.Group, f.Against)))
	header := []byte("Gene")
	columns := map[int64]int{}
	seen := map[string]bool{}
	for d, err := range index.Documents(ctx) {
		if _, listed := slices.BinarySearch(mined, d.Number); err == nil && f.Against != nil && !listed {
			continue
		}
		switch {
		case err != nil:
			return nil, err
		case d.Name == "" || strings.ContainsFunc(d.Name, func(c rune) bool {
			return unicode.IsSpace(c) || unicode.IsControl(c) || c == ':' || c == '|'
		}):
			return nil, fmt.Errorf("the ID %q is empty or holds white space, : or |, which pyseer would misread; "+
				"give others with build --file-list", d.Name)
		case seen[d.Name]:
			return nil, fmt.Errorf("the ID %q belongs to several documents; give each its own with build --file-list",
				d.Name)
		}
		header = append(append(header, '\t'), d.Name...)
		columns[d.Number] = len(columns)
		seen[d.Name] = true
	}
	r.Style, r.Buffer = output.Piped, nil
	if f.format == "fsm-lite" {
		return func(repeat docfreq.Repeat) {
			out := append(append(r.Buffer, repeat.Text...), " |"...)
			for _, hit := range repeat.Holders {
				out = strconv.AppendInt(append(append(append(out, ' '), hit.Name...), ':'), hit.Occurrences, 10)
			}
			out = append(out, '\n')
			r.Buffer = out
		}, nil
	}
	absent := strings.Repeat("\t0", len(columns)) + "\n"
	return func(repeat docfreq.Repeat) {
		r.Buffer = append(append(r.Buffer, repeat.Text...), absent...)
		for _, hit := range repeat.Holders {
			r.Buffer[len(r.Buffer)-len(absent)+2*columns[hit.Number]+1] = '1'
		}
	}, r.app.write(append(header, '\n'))
}
