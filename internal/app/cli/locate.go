package cli

import (
	"cmp"
	"context"
	"strconv"
	"sync"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

type locateJob struct {
	listing
	showsMismatches, showsEdits bool

	bed, vimgrep bool
	// info waits for the walk of a folder, which lines need not.
	info func() docfreq.Info
	grep grepFlags
}

func (a *app) locateCommand() *cobra.Command {
	j := new(locateJob)
	cmd := &cobra.Command{
		Use:   "locate CORPUS PATTERN...",
		Short: "Print where a pattern occurs",
		Long: `Locate prints the name and the byte offset, from 0, of each occurrence: in document
order, then by offset. For sequences it adds the contig and the strand, and the
offset is on the contig's forward strand.`,
		Example: `  docfreq locate src/ -n --regex 'func \w+Reader'
  docfreq locate src.idx --grep -C 2 TODO
  docfreq locate src.idx --snippets 'panic('
  docfreq locate genomes.idx --iupac --mismatches 1 --bed GTGYCAGCMGCCGCGGTAA > sites.bed`,
	}
	optionsOf(cmd, &j.Request).add("line-number,n", "write the name, the line's number, the column and the line")
	j.addFlags(a, cmd, j)
	j.grep.add(cmd)
	cmd.Flags().BoolVar(&j.vimgrep, "vimgrep", false, "as -n, with colons between the fields, for an editor")
	cmd.Flags().BoolVar(&j.bed, "bed", false, "write BED: contig, start, end, document, 0 and strand")
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		cmd.PreRun(cmd, args)
		j.Lines, j.showsMismatches = j.Lines || j.vimgrep, cmd.Flags().Changed("mismatches")
		j.showsEdits = cmd.Flags().Changed("edits")
		j.grep.settle(cmd)
		switch {
		case j.grep.isOn && (j.bed || j.vimgrep || j.Snippets || a.json):
			return usageError(cmd, "--grep, -A, -B and -C go with none of --bed, --vimgrep, --snippets and --json")
		case j.bed && (a.json || j.Snippets):
			return usageError(cmd, "--bed goes with neither --json nor --snippets")
		case j.Lines && (j.bed || j.Snippets) || j.vimgrep && a.json:
			return usageError(cmd, "-n goes with neither --bed nor --snippets, and --vimgrep not with --json")
		}
		return nil
	}
	return cmd
}

func (j *locateJob) columns(r *results, first corpus.Question) []output.Column {
	name, contig, strand := output.Column{Name: "name"}, output.Column{Name: "contig"}, output.Column{Name: "strand"}
	offsets := func(title string) output.Column { return output.Numbers(title, j.info().TextBytes) }
	var columns []output.Column
	switch {
	case j.bed:
		columns = []output.Column{contig, offsets("start"), offsets("end"), name, output.Numbers("score", 0), strand}
	case j.Lines:
		columns = []output.Column{name, output.Numbers("line", 99999), output.Numbers("column", 0), {Name: "text"}}
	case j.info().Sequences:
		columns = []output.Column{name, offsets("offset"), contig, strand}
	default:
		columns = []output.Column{name, offsets("offset")}
	}
	columns = append(columns, j.lastColumns(r, first)...)
	if j.showsMismatches {
		columns = append(columns, output.Numbers("mismatches", 0))
	}
	if j.showsEdits && !j.bed {
		columns = append(columns, offsets("end"))
	}
	if j.showsEdits {
		columns = append(columns, output.Numbers("edits", 0))
	}
	return columns
}

func (j *locateJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	r := a.newResults()
	if j.grep.isOn {
		return j.grep.print(ctx, r, c, j.request(r))
	}
	if j.vimgrep {
		r.Style = output.Piped
	}
	j.info = sync.OnceValue(c.Info)
	columns := func(first []corpus.Match) []output.Column { return j.columns(r, first[0].Question) }
	return printRows(r, c.LocateBatches(ctx, j.request(r)), columns, func(batch []corpus.Match) {
		for k := range batch {
			j.write(r, &batch[k], k)
		}
	})
}

// write writes row k of a batch.
func (j *locateJob) write(r *results, m *corpus.Match, k int) {
	if j.vimgrep {
		r.Buffer = appendVimgrep(r.Buffer, m, r.app.stdoutTerm)
		return
	}
	j.writePlace(r, m)
	j.writeLast(r, m, k)
	if j.showsMismatches {
		r.Int(int64(m.Mismatches))
	}
	if j.showsEdits && !j.bed {
		r.Int(m.Offset + m.Length)
	}
	if j.showsEdits {
		r.Int(int64(m.Mismatches))
	}
}

func appendVimgrep(out []byte, m *corpus.Match, toTerminal bool) []byte {
	out = append(append(out, output.Line(m.Name)...), ':')
	out = append(strconv.AppendInt(out, m.Line, 10), ':')
	out = append(strconv.AppendInt(out, m.Column, 10), ':')
	return appendLineText(out, m.LineText, toTerminal)
}

func (j *locateJob) writePlace(r *results, m *corpus.Match) {
	contig := []byte(cmp.Or(m.PartName, m.Name))
	if j.bed {
		r.Text(contig)
		r.Int(m.Offset)
		r.Int(m.Offset + m.Length)
		r.Text([]byte(m.Name))
		r.Int(0)
		r.Text([]byte(output.Strand(m.Reverse)))
		return
	}
	r.Text([]byte(m.Name))
	if m.Part > 0 && !j.info().Sequences {
		r.Aside("part", int64(m.Part))
	}
	if j.Lines {
		r.Int(m.Line)
		r.Int(m.Column)
		r.Text(m.LineText)
		return
	}
	r.Int(m.Offset)
	if j.info().Sequences {
		r.Text(contig)
		r.Text([]byte(output.Strand(m.Reverse)))
	}
}
