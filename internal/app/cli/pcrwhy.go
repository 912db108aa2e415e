package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/job/assay"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (j *pcrJob) printFailures(ctx context.Context, r *results, c *corpus.Corpus) error {
	j.Nearest = r.Style != output.Piped
	columns := fixed[corpus.Outcome](output.Column{Name: "document"}, output.Column{Name: "reason"},
		output.Column{Name: "name"})
	return printRows(r, c.PCRFailures(ctx, j.PCRRequest), columns, func(o corpus.Outcome) {
		if r.Style == output.JSON {
			r.Buffer = append(append(r.Buffer, output.Failure(o)...), "}\n"...)
			return
		}
		r.Text([]byte(o.Name))
		r.Text([]byte(o.Reason))
		r.Text([]byte(o.PairName))
		for _, near := range o.Nearest {
			for _, line := range describeNear(near) {
				// The tabs keep the lines under the last column, and so the rows around them aligned.
				r.Buffer = append(output.AppendVisible(append(r.Buffer, "\t\t  "...), []byte(line)), '\n')
			}
		}
	})
}

// describeNear returns a sentence, and any site under its primer.
func describeNear(n corpus.Near) []string {
	place := fmt.Sprintf("%s:%s-%s (%s)", n.Contig, humanize.Comma(n.Start), humanize.Comma(n.End),
		output.Strand(n.Reverse))
	what := words.Plural(n.Edits, "edit") + " at " + place
	switch {
	case n.Kind == "n" && n.Site == "":
		return []string{fmt.Sprintf("%s: a run of %s N at %s may hide it", n.Of, humanize.Comma(n.End-n.Start), place)}
	case n.Site == "":
		bases := words.Plural(n.End-n.Start, "base")
		return []string{fmt.Sprintf("%s: %s ends %s from the other primer's site", n.Of, n.Contig, bases)}
	case n.Kind == "n":
		what = "N under it at " + place
	case n.Kind != "edits":
		what = "it runs off the contig's end at " + place
	}
	return []string{
		n.Of + ": " + what, "  5' " + n.Primer + " 3'", strings.TrimRight("     "+assay.Bars(n.Primer, n.Site), " "),
		"     " + n.Site,
	}
}

func (j *pcrJob) printFailureGroups(ctx context.Context, r *results, c *corpus.Corpus) error {
	columns := fixed[corpus.FailureCount](output.Numbers("documents", 0), output.Column{Name: "reason"},
		output.Numbers("size", 0), output.Column{Name: "value"}, output.Column{Name: "name"})
	return printRows(r, c.PCRFailureGroups(ctx, j.PCRRequest), columns, func(row corpus.FailureCount) {
		r.Int(row.Documents)
		r.Text([]byte(row.Reason))
		r.Int(row.Size)
		r.Text([]byte(row.Value))
		r.Text([]byte(row.PairName))
	})
}
