package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
)

type pcrJob struct {
	corpus.PCRRequest
	fasta, why bool
	plot       string
}

func (a *app) pcrCommand() *cobra.Command {
	j, at := new(pcrJob), new(place)
	var one corpus.PrimerPair
	cmd := &cobra.Command{
		Use:   "pcr CORPUS -f PAIRS",
		Short: "Print every product of some pairs of primers",
		Long: `Pcr prints document, contig, start, end, strand, the mismatches of the forward and of
the reverse primer, and the pair's name, for each product on either strand. PAIRS is
a table with the columns name, forward and reverse, both written 5' to 3', and perhaps
probe. It may also be a scheme's BED, TSV or FASTA, with names such as 7_LEFT.

With --why it prints document, reason and name wherever a pair gives no product.`,
		Example: `  docfreq pcr genomes/ --per-file --forward GTGYCAGCMGCCGCGGTAA --reverse GGACTACNVGGGTWTCTAAT
  docfreq pcr genomes.idx -f assays.csv --mismatches 2 --exact-end 3 --labels strains.csv --by species
  docfreq pcr genomes.fa -f scheme.primer.bed --why --plot dropouts.svg`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case (one.Forward == "") != (one.Reverse == ""):
				return usageError(cmd, "give --forward and --reverse together")
			case j.fasta && (a.json || j.By != "" || j.why):
				return usageError(cmd, "--fasta goes with neither --json nor --by nor --why")
			case one.Forward != "":
				j.Pairs = append(j.Pairs, one)
			}
			at.Paths, j.Sequences = args, j.fasta
			return a.runJob(cmd.Context(), at, j)
		},
	}
	flags, o := cmd.Flags(), optionsOf(cmd, &j.PCRRequest)
	o.addAs("file", "f", o.table.Find("pair-files"), "read pairs from `FILE`: a table, or a scheme's BED or FASTA")
	flags.StringVar(&one.Forward, "forward", "", "the forward `PRIMER` of one pair")
	flags.StringVar(&one.Reverse, "reverse", "", "its reverse `PRIMER`")
	o.add("mismatches", "allow up to `N` in each primer, from 0 to 3")
	o.add("probe", "count a product only if `PROBE` lies between its primers")
	o.add("probe-mismatches", "allow up to `N` in a probe (default: as --mismatches)")
	flags.BoolVar(&j.why, "why", false, "print why each document that gives no product fails")
	flags.StringVar(&j.plot, "plot", "", "draw each pair's outcome in each document or group to `FILE` (.svg or .png)")
	o.add("anneal", "let only a primer's last `N` bases count, so that it may have a tail")
	o.add("exact-end", "allow none in a primer's last `N` bases")
	o.add("max-length", "keep the products of up to `N` bases")
	o.add("circular", circularHelp)
	flags.BoolVar(&j.fasta, "fasta", false, "write the products' sequences")
	o.add("by", "count the documents with a product for each value of `LABEL`")
	at.addFlags(cmd, &j.Selection)
	a.addJSONFlag(cmd)
	return cmd
}

const circularHelp = "take each contig for a circle, so that a match may cross its origin"

func (j *pcrJob) outputs() ([]string, error) { return plotOutputs(j.plot) }

func (j *pcrJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	var outcomes *report.Outcomes
	if j.plot != "" {
		outcomes = report.WatchOutcomes(&j.PCRRequest)
	}
	return a.savePlot(j.plot, outcomes, j.print(ctx, a.newResults(), c))
}

func (j *pcrJob) print(ctx context.Context, r *results, c *corpus.Corpus) error {
	switch {
	case j.why && j.By != "":
		return j.printFailureGroups(ctx, r, c)
	case j.why:
		return j.printFailures(ctx, r, c)
	case j.By != "":
		return j.printGroups(ctx, r, c)
	case j.fasta:
		r.Style = output.Piped
		return printRows(r, c.PCR(ctx, j.PCRRequest), fixed[corpus.Product](), func(p corpus.Product) {
			r.Buffer = fmt.Appendf(r.Buffer, ">%s:%d-%d(%s) %s %s\n%s\n", output.Line(p.Contig), p.Start, p.End,
				output.Strand(p.Reverse), output.Line(p.Pair.Name), output.Line(p.Name),
				output.Line(string(p.Sequence)))
		})
	}
	columns := []output.Column{
		{Name: "document"}, {Name: "contig"}, output.Numbers("start", 9_999_999), output.Numbers("end", 9_999_999),
		{Name: "strand"}, output.Numbers("forward_mismatches", 0), output.Numbers("reverse_mismatches", 0),
		{Name: "name"},
	}
	showsPrimers := r.Style != output.Piped
	if showsPrimers {
		columns = append(columns, output.Column{Name: "forward"}, output.Column{Name: "reverse"})
	}
	return printRows(r, c.PCR(ctx, j.PCRRequest), fixed[corpus.Product](columns...), func(p corpus.Product) {
		r.Text([]byte(p.Name))
		r.Text([]byte(p.Contig))
		r.Int(p.Start)
		r.Int(p.End)
		r.Text([]byte(output.Strand(p.Reverse)))
		r.Int(int64(len(p.ForwardMismatches)))
		r.Int(int64(len(p.ReverseMismatches)))
		if p.Pair.Probe != "" {
			r.Aside("probe_mismatches", int64(p.ProbeMismatches))
		}
		if j.Sequences {
			r.AsideText("sequence", p.Sequence)
		}
		r.Text([]byte(p.Pair.Name))
		if showsPrimers {
			forward, reverse := p.MarkedPrimers()
			r.Text([]byte(forward))
			r.Text([]byte(reverse))
		}
	})
}

func (j *pcrJob) printGroups(ctx context.Context, r *results, c *corpus.Corpus) error {
	columns := fixed[corpus.Count](output.Numbers("documents", 0), output.Numbers("products", 0),
		output.Numbers("size", 0), output.Column{Name: "value"}, output.Column{Name: "name"})
	none := errNoMatch
	err := printRows(r, c.PCRGroups(ctx, j.PCRRequest), columns, func(row corpus.Count) {
		r.Int(row.Documents)
		r.Int(row.Occurrences)
		r.Int(row.Size)
		r.Text([]byte(row.Value))
		r.Text([]byte(row.PatternName))
		if row.Documents > 0 {
			none = nil
		}
	})
	return cmp.Or(err, none)
}
