package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/docfreq/docfreq/internal/app/report"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/study/chart"
)

type matrixJob struct {
	query
	counts, share bool
	plot          string

	out     *results
	names   []string // of the columns
	absent  []byte   // a piped row of zeros
	matched bool
}

func (a *app) matrixCommand() *cobra.Command {
	j := new(matrixJob)
	cmd := &cobra.Command{
		Use:   "matrix CORPUS -f PATTERNS",
		Short: "Print a table of which documents hold which patterns",
		Long: `Matrix prints a header with the documents' names, and then for each pattern its name
and 0 or 1 for each document. R and pandas read that as it is, and pyseer as an Rtab.`,
		Example: `  docfreq matrix genomes.idx -f probes.fa --mismatches 1 > presence.Rtab
  docfreq matrix genomes.idx -f probes.fa --labels strains.csv --by species --plot probes.svg`,
	}
	cmd.Flags().BoolVar(&j.counts, "counts", false, "give the occurrences in place of 0 or 1")
	cmd.Flags().BoolVar(&j.share, "share", false, "give the share of the pattern's windows that the document holds")
	o := optionsOf(cmd, &j.Request)
	o.add("bytes", "with --share, make a window `N` bytes (default 31)")
	cmd.Flags().StringVar(&j.plot, "plot", "", "draw a heat map to `FILE` (.svg or .png)")
	o.add("by", "order the heat map by `LABEL` (default: the first label, if there is one)")
	j.addFlags(a, cmd, j)
	return cmd
}

func (j *matrixJob) outputs() ([]string, error) {
	if j.plot == "" {
		return nil, nil
	}
	return []string{j.plot}, chart.CheckPath(j.plot)
}

func (j *matrixJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	j.out = a.newResults()
	measure, err := report.MeasureOf(j.counts, j.share, j.WindowBytes)
	if err != nil {
		return err
	}
	heat := report.NewHeat(measure)
	var unread error
	for row, err := range c.Matrix(ctx, j.request(j.out), measure) {
		if errors.Is(err, corpus.ErrUnread) {
			unread = err
			break
		}
		if err == nil {
			err = j.writeRow(row)
		}
		if err == nil && j.plot != "" {
			err = heat.Add(row)
		}
		if err != nil {
			return j.out.end(err)
		}
	}
	if j.plot != "" {
		if err := heat.Save(j.plot); err != nil {
			return err
		}
	}
	if !j.matched {
		return cmp.Or(j.out.flush(), unread, errNoMatch)
	}
	return j.out.end(unread)
}

func (j *matrixJob) writeRow(row corpus.MatrixRow) error {
	if j.out.rows == 0 {
		j.names = row.Columns.Names
		j.writeHeader()
	}
	j.matched = j.matched || len(row.Cells) > 0
	if j.out.Style != output.Piped || j.counts || j.share {
		j.writeValues(report.RowName(row), report.RowValues(row, j.share))
		return j.out.endRow()
	}
	// Most rows come this way, and need no formatting.
	out := append(output.AppendPiped(j.out.Buffer, []byte(report.RowName(row))), j.absent...)
	for _, cell := range row.Cells {
		out[len(out)-len(j.absent)+2*cell.Column+1] = '1'
	}
	j.out.Buffer = out
	return j.out.endRow()
}

// appendValue takes a share in thousandths.
func (j *matrixJob) appendValue(out []byte, value int64) []byte {
	if !j.share {
		return strconv.AppendInt(out, value, 10)
	}
	return append(out, '0'+byte(value/1000), '.', '0'+byte(value/100%10), '0'+byte(value/10%10), '0'+byte(value%10))
}

// cellWidth is that of a terminal's grid, whose columns are numbered, with their names above it.
func (j *matrixJob) cellWidth() int {
	if j.counts || j.share {
		return max(6, 1+len(strconv.Itoa(len(j.names))))
	}
	return 1 + len(strconv.Itoa(len(j.names)))
}

func (j *matrixJob) writeHeader() {
	out, names := j.out.Buffer, j.names
	switch j.out.Style {
	case output.Piped:
		out = append(out, "pattern"...)
		for _, name := range names {
			out = output.AppendPiped(append(out, '\t'), []byte(name))
		}
		j.absent = append(bytes.Repeat([]byte("\t0"), len(names)), '\n')
	case output.JSON:
		out = append(out, `{"documents":[`...)
		for i, name := range names {
			out = append(append(out, ","[:min(i, 1)]...), output.JSONString(name)...)
		}
		out = append(out, "]}"...)
	case output.Terminal:
		for i, name := range names {
			out = fmt.Appendf(out, "%*d  %s\n", j.cellWidth(), i+1, output.Line(name))
		}
		out = append(out, '\n')
		for i := range names {
			out = fmt.Appendf(out, "%*d", j.cellWidth(), i+1)
		}
		out = append(out, "  pattern"...)
	}
	j.out.Buffer = append(out, '\n')
}

func (j *matrixJob) writeValues(name string, values []int64) {
	out := j.out.Buffer
	switch j.out.Style {
	case output.Piped:
		out = output.AppendPiped(out, []byte(name))
		for _, value := range values {
			out = j.appendValue(append(out, '\t'), value)
		}
	case output.JSON:
		out = append(output.AppendJSON(append(out, '{'), "pattern", []byte(name)), `,"values":[`...)
		for i, value := range values {
			out = j.appendValue(append(out, ","[:min(i, 1)]...), value)
		}
		out = append(out, "]}"...)
	case output.Terminal:
		for _, value := range values {
			text := string(j.appendValue(nil, value))
			if value == 0 {
				text = "·"
			} else if !j.counts && !j.share {
				text = "■"
			}
			out = fmt.Appendf(out, "%*s", j.cellWidth(), text)
		}
		out = append(append(out, "  "...), output.Line(name)...)
	}
	j.out.Buffer = append(out, '\n')
}
