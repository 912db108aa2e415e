package cli

import (
	"cmp"
	"iter"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
)

type locateFlags struct {
	listFlags
	bed bool
}

func (a *app) locateCommand() *cobra.Command {
	var f locateFlags
	cmd := &cobra.Command{
		Use:   "locate INDEX PATTERN...",
		Short: "Print where a pattern occurs",
		Long: `Locate prints the name and the byte offset, from 0, of each occurrence: in document
order, then by offset. For sequences it adds the contig and the strand, and the
offset is on the contig's forward strand.`,
		Example: `  docfreq locate src.idx --snippets 'panic('
  docfreq locate genomes.idx --iupac --bed GTGYCAGCMGCCGCGGTAA > sites.bed`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.bed && (a.json || f.snippets) {
				return usageError(cmd, "--bed goes with neither --json nor --snippets")
			}
			return a.ask(cmd, args, &f.queryFlags, docfreq.Options{}, func(run *queryRun) error {
				r := run.newRows(f.columns(run)...)
				return r.end(run.eachQuery(func(q docfreq.Query) error { return f.locate(run, r, q) }, r.flush))
			})
		},
	}
	cmd.Flags().BoolVar(&f.bed, "bed", false, "write BED: contig, start, end, document, 0 and strand")
	f.add(a, cmd)
	return cmd
}

func (f *locateFlags) columns(run *queryRun) []output.Column {
	name := output.Column{Name: "name"}
	contig := output.Column{Name: "contig"}
	strand := output.Column{Name: "strand"}
	offsets := func(title string) output.Column { return output.Numbers(title, run.info.TextBytes) }
	if f.bed {
		return []output.Column{contig, offsets("start"), offsets("end"), name, output.Numbers("score", 0), strand}
	}
	columns := []output.Column{name, offsets("offset")}
	if run.info.Sequences {
		columns = append(columns, contig, strand)
	}
	return append(columns, f.snippetColumns(run.style())...)
}

func (f *locateFlags) locate(run *queryRun, r *results, q docfreq.Query) error {
	results := func(q docfreq.Query) iter.Seq2[docfreq.Match, error] { return run.index.Locate(run.ctx, q) }
	more, err := limited(f.limit, q, results, func(m docfreq.Match) error {
		contig := []byte(cmp.Or(m.PartName, m.Name))
		strand := []byte{'+'}
		if m.Reverse {
			strand[0] = '-'
		}
		if f.bed {
			r.Text(contig)
			r.Int(m.Offset)
			r.Int(m.Offset + m.Length)
			r.Text([]byte(m.Name))
			r.Int(0)
			r.Text(strand)
			return run.endRow(r, q)
		}
		r.Text([]byte(m.Name))
		r.Int(m.Offset)
		if run.info.Sequences {
			r.Text(contig)
			r.Text(strand)
		}
		return cmp.Or(f.writeSnippet(run, r, m), run.endRow(r, q))
	})
	if err == nil && more {
		return f.sayMore(run, r, q)
	}
	return err
}
