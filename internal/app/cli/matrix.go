package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// A matrixRun is one run of the matrix command.
type matrixRun struct {
	*queryRun
	counts bool
	plot   string

	documents *roster
	out       *results
	absent    []byte // a piped row of zeros
	cells     []cell // of the row at hand
	matched   bool
	heat      chart.Heat
}

func (a *app) matrixCommand() *cobra.Command {
	f, m := queryFlags{selectFlags: selectFlags{named: true}}, new(matrixRun)
	cmd := &cobra.Command{
		Use:   "matrix CORPUS -f PATTERNS",
		Short: "Print a table of which documents hold which patterns",
		Long: `Matrix prints a header with the documents' names, and then for each pattern its name
and 0 or 1 for each document. R and pandas read that as it is, and pyseer as an Rtab.`,
		Example: `  docfreq matrix genomes.idx -f probes.fa --mismatches 1 > presence.Rtab
  docfreq matrix genomes.idx -f probes.fa --labels strains.csv --by species --plot probes.svg`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if m.plot != "" {
				if err := chart.CheckPath(m.plot); err != nil {
					return err
				}
			}
			a.willWrite(m.plot)
			return a.ask(cmd, args, &f, m.run)
		},
	}
	cmd.Flags().BoolVar(&m.counts, "counts", false, "give the occurrences in place of 0 or 1")
	cmd.Flags().StringVar(&m.plot, "plot", "", "draw a heat map to `FILE` (.svg or .png)")
	cmd.Flags().StringVar(&f.by, "by", "", "order the heat map by `LABEL` (default: the first label, if there is one)")
	f.add(a, cmd)
	return cmd
}

func (m *matrixRun) run(run *queryRun) error {
	m.queryRun, m.out = run, &results{app: run.app}
	w := want{kind: eachDocument}
	if m.counts {
		w.kind = eachTally
	}
	err := run.eachBatch(func(batch []question) error {
		err := run.corpus.rows(batch, w, func(_ int, found *row) error {
			m.cells = append(m.cells, cell{found.Number, found.occurrences})
			return nil
		}, func(q int) error { return m.endRow(batch[q]) })
		return cmp.Or(err, m.out.flush())
	})
	if err == nil && m.plot != "" && m.documents != nil {
		m.heat.Columns, m.heat.Groups, m.heat.GroupNames = m.documents.names, m.documents.groups, m.documents.values
		err = m.heat.Save(m.plot)
	}
	if err == nil && !m.matched {
		return errNoMatch
	}
	return err
}

// A cell is a document, first by its number and then by its column, with its value.
type cell struct{ place, value int64 }

func (m *matrixRun) endRow(q question) error {
	if m.documents == nil {
		m.documents = m.corpus.roster()
		m.writeHeader()
	}
	defer func() { m.cells = m.cells[:0] }()
	for i := range m.cells {
		c := &m.cells[i]
		if m.selection.narrows() {
			column, _ := slices.BinarySearch(m.documents.numbers, c.place)
			c.place = int64(column)
		}
		if !m.counts {
			c.value = 1
		}
	}
	m.matched = m.matched || len(m.cells) > 0
	if len(m.cells) == 0 {
		m.zeros.add(q.Any...)
	}
	name := cmp.Or(q.name, string(label(q.Query)))
	if m.style() == output.Piped && !m.counts { // Most rows come this way, and need no formatting.
		out := append(output.AppendPiped(m.out.Buffer, []byte(name)), m.absent...)
		for _, c := range m.cells {
			out[len(out)-len(m.absent)+2*int(c.place)+1] = '1'
		}
		m.out.Buffer = out
	} else {
		m.writeRow(name, m.values())
	}
	if m.plot != "" {
		if err := m.heat.Add(name, m.values()); err != nil {
			return err
		}
	}
	return m.out.endRow()
}

func (m *matrixRun) values() []int64 {
	values := make([]int64, len(m.documents.names))
	for _, c := range m.cells {
		values[c.place] = c.value
	}
	return values
}

// cellWidth is that of a terminal's grid, whose columns are numbered, with their names above it.
func (m *matrixRun) cellWidth() int {
	if m.counts {
		return max(5, 1+len(strconv.Itoa(len(m.documents.names))))
	}
	return 1 + len(strconv.Itoa(len(m.documents.names)))
}

func (m *matrixRun) writeHeader() {
	out, names := m.out.Buffer, m.documents.names
	switch m.style() {
	case output.Piped:
		out = append(out, "pattern"...)
		for _, name := range names {
			out = output.AppendPiped(append(out, '\t'), []byte(name))
		}
		m.absent = append(bytes.Repeat([]byte("\t0"), len(names)), '\n')
	case output.JSON:
		out = append(out, `{"documents":[`...)
		for i, name := range names {
			out = append(append(out, ","[:min(i, 1)]...), output.JSONString(name)...)
		}
		out = append(out, "]}"...)
	case output.Terminal:
		for i, name := range names {
			out = fmt.Appendf(out, "%*d  %s\n", m.cellWidth(), i+1, output.Line(name))
		}
		out = append(out, '\n')
		for i := range names {
			out = fmt.Appendf(out, "%*d", m.cellWidth(), i+1)
		}
		out = append(out, "  pattern"...)
	}
	m.out.Buffer = append(out, '\n')
}

func (m *matrixRun) writeRow(name string, values []int64) {
	out := m.out.Buffer
	switch m.style() {
	case output.Piped:
		out = output.AppendPiped(out, []byte(name))
		for _, value := range values {
			out = strconv.AppendInt(append(out, '\t'), value, 10)
		}
	case output.JSON:
		out = append(output.AppendJSON(append(out, '{'), "pattern", []byte(name)), `,"values":[`...)
		for i, value := range values {
			out = strconv.AppendInt(append(out, ","[:min(i, 1)]...), value, 10)
		}
		out = append(out, "]}"...)
	case output.Terminal:
		for _, value := range values {
			text := strconv.FormatInt(value, 10)
			if value == 0 {
				text = "·"
			} else if !m.counts {
				text = "■"
			}
			out = fmt.Appendf(out, "%*s", m.cellWidth(), text)
		}
		out = append(append(out, "  "...), output.Line(name)...)
	}
	m.out.Buffer = append(out, '\n')
}
