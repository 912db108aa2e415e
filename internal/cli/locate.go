package cli

import (
	"cmp"
	"iter"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/output"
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
			return a.ask(cmd, args, &f.queryFlags, docfreq.Options{}, func(k *asking) error {
				r := k.newRows(f.columns(k)...)
				return r.end(k.eachQuery(func(q docfreq.Query) error { return f.locate(k, r, q) }, r.flush))
			})
		},
	}
	cmd.Flags().BoolVar(&f.bed, "bed", false, "write BED: contig, start, end, document, 0 and strand")
	f.add(a, cmd)
	return cmd
}

func (f *locateFlags) columns(k *asking) []output.Column {
	name, contig, strand := output.Column{Name: "name"}, output.Column{Name: "contig"}, output.Column{Name: "strand"}
	offsets := func(title string) output.Column { return output.Numbers(title, k.info.TextBytes) }
	if f.bed {
		return []output.Column{contig, offsets("start"), offsets("end"), name, output.Numbers("score", 0), strand}
	}
	columns := []output.Column{name, offsets("offset")}
	if k.info.Sequences {
		columns = append(columns, contig, strand)
	}
	return append(columns, f.snippetColumns(k.style())...)
}

func (f *locateFlags) locate(k *asking, r *results, q docfreq.Query) error {
	run := func(q docfreq.Query) iter.Seq2[docfreq.Match, error] { return k.index.Locate(k.ctx, q) }
	more, err := limited(f.limit, q, run, func(m docfreq.Match) error {
		contig, strand := []byte(cmp.Or(m.PartName, m.Name)), []byte{'+'}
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
			return k.endRow(r, q)
		}
		r.Text([]byte(m.Name))
		if r.Int(m.Offset); k.info.Sequences {
			r.Text(contig)
			r.Text(strand)
		}
		return cmp.Or(f.writeSnippet(k, r, m), k.endRow(r, q))
	})
	if err == nil && more {
		return f.sayMore(k, r, q)
	}
	return err
}
