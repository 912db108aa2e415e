package primers

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
)

// columns are those of a table with a pair in each row. The name and the probe may be -1.
type columns struct{ name, forward, reverse, probe int }

// columnsOf finds the columns by their titles, whatever case, marks and filler words those have.
func columnsOf(header []string) (_ columns, isWhole bool) {
	filler := regexp.MustCompile(`primers?|sequence|seq|oligo|5\W*(to)?\W*3|[^a-z]`)
	titled := func(titles ...string) (found []int) {
		for i, title := range header {
			if slices.Contains(titles, filler.ReplaceAllString(strings.ToLower(title), "")) {
				found = append(found, i)
			}
		}
		return found
	}
	forwards := titled("forward", "fwd", "fw", "for", "f", "left", "sense")
	reverses := titled("reverse", "rev", "rv", "r", "right", "antisense")
	if len(forwards) != 1 || len(reverses) != 1 {
		return columns{}, false
	}
	names := slices.Concat(titled("name", "pairname", "assayname"), titled("id", "pair", "assay", "set"),
		titled("target", "gene", "locus", ""), []int{-1})
	probes := append(titled("probe", "taqmanprobe", "hydrolysisprobe"), -1)
	return columns{names[0], forwards[0], reverses[0], probes[0]}, true
}

func hasTitles(header []string) bool {
	_, isWhole := columnsOf(header)
	return isWhole && !slices.ContainsFunc(header, looksLikePrimer)
}

func (f *file) readTable(table *input.Table) error {
	own, _ := columnsOf(table.Header)
	for _, row := range table.Rows {
		if strings.TrimSpace(strings.Join(row.Cells, "")) == "" || slices.Equal(row.Cells, table.Header) {
			continue
		}
		if err := f.addRow(row, own, table.Header); err != nil {
			return err
		}
	}
	return nil
}

// addRow takes a header that may be shorter than the row.
func (f *file) addRow(row input.Row, own columns, header []string) error {
	cell := func(cells []string, i int) string {
		if i < 0 || i >= len(cells) {
			return ""
		}
		return cells[i]
	}
	for i, value := range row.Cells {
		if !slices.Contains([]int{own.name, own.forward, own.reverse, own.probe}, i) && strings.TrimSpace(value) != "" {
			f.notes.NoteSubject(note.UnusedColumn, cmp.Or(cell(header, i), strconv.Itoa(i+1)), f.path)
		}
	}
	of := func(column int) string { return cell(row.Cells, column) }
	return f.add(Pair{of(own.name), of(own.forward), of(own.reverse), of(own.probe)}, row.Line)
}
