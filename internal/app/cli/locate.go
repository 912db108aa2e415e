package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
)

type locateFlags struct {
	listFlags
	bed, lines, vimgrep bool
	showsMismatches     bool
}

func (a *app) locateCommand() *cobra.Command {
	var f locateFlags
	cmd := &cobra.Command{
		Use:   "locate CORPUS PATTERN...",
		Short: "Print where a pattern occurs",
		Long: `Locate prints the name and the byte offset, from 0, of each occurrence: in document
order, then by offset. For sequences it adds the contig and the strand, and the
offset is on the contig's forward strand.`,
		Example: `  docfreq locate src/ -n --regex 'func \w+Reader'
  docfreq locate src.idx --snippets 'panic('
  docfreq locate genomes.idx --iupac --mismatches 1 --bed GTGYCAGCMGCCGCGGTAA > sites.bed`,
		RunE: func(cmd *cobra.Command, args []string) error {
			f.lines, f.showsMismatches = f.lines || f.vimgrep, cmd.Flags().Changed("mismatches")
			switch {
			case f.bed && (a.json || f.snippets):
				return usageError(cmd, "--bed goes with neither --json nor --snippets")
			case f.lines && (f.bed || f.snippets) || f.vimgrep && a.json:
				return usageError(cmd, "-n goes with neither --bed nor --snippets, and --vimgrep not with --json")
			}
			return a.ask(cmd, args, &f.queryFlags, f.locate)
		},
	}
	cmd.Flags().BoolVar(&f.bed, "bed", false, "write BED: contig, start, end, document, 0 and strand")
	cmd.Flags().BoolVarP(&f.lines, "line-number", "n", false,
		"write the name, the line's number, the column and the line")
	cmd.Flags().BoolVar(&f.vimgrep, "vimgrep", false, "write those with colons between them, for an editor")
	f.add(a, cmd)
	return cmd
}

func (f *locateFlags) columns(run *queryRun) []output.Column {
	name, contig, strand := output.Column{Name: "name"}, output.Column{Name: "contig"}, output.Column{Name: "strand"}
	offsets := func(title string) output.Column { return output.Numbers(title, run.info.TextBytes) }
	columns := []output.Column{name, offsets("offset")}
	switch {
	case f.bed:
		columns = []output.Column{contig, offsets("start"), offsets("end"), name, output.Numbers("score", 0), strand}
	case f.lines:
		columns = []output.Column{name, output.Numbers("line", 99999), output.Numbers("column", 0), {Name: "text"}}
	case run.info.Sequences:
		columns = append(columns, contig, strand)
	}
	columns = slices.Concat(columns, f.snippetColumns(run.style()), run.queryColumns())
	if f.showsMismatches {
		columns = append(columns, output.Numbers("mismatches", 0))
	}
	return columns
}

func (f *locateFlags) locate(run *queryRun) error {
	r, w := run.newResults(f.columns(run)...), f.want(eachMatch)
	w.lines = f.lines
	if f.vimgrep {
		r.Style, r.Buffer = output.Piped, nil
	}
	return run.printRows(r, w, func(q question, found *row) error {
		if f.vimgrep {
			r.Buffer = appendVimgrep(r.Buffer, found, run.stdoutTerm)
			return nil
		}
		f.writePlace(r, found, run.info.Sequences)
		f.writeSnippet(r, found)
		run.writeQuery(r, q)
		if f.showsMismatches {
			r.Int(int64(found.Mismatches))
		}
		return nil
	})
}

// appendVimgrep leaves the line as it is, since an editor shows it and reads nothing from it.
func appendVimgrep(out []byte, found *row, toTerminal bool) []byte {
	out = fmt.Appendf(out, "%s:%d:%d:", output.Line(found.Name), found.line.Number, found.line.Column)
	if toTerminal {
		return append(output.AppendPage(out, found.line.Text), '\n')
	}
	return append(append(out, found.line.Text...), '\n')
}

func (f *locateFlags) writePlace(r *results, m *row, isSequence bool) {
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
		return
	}
	r.Text([]byte(m.Name))
	if m.Part > 0 && !isSequence {
		r.Aside("part", int64(m.Part))
	}
	if f.lines {
		r.Int(m.line.Number)
		r.Int(m.line.Column)
		r.Text(m.line.Text)
		return
	}
	r.Int(m.Offset)
	if isSequence {
		r.Text(contig)
		r.Text(strand)
	}
}
