package testset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
)

// readTable reads CSV or TSV. Without a header, the columns are called "1", "2" and so on.
func (s *Set) readTable(r *format.Parser, source *format.Source) error {
	rows, header, err := r.ReadSheet(source, s.fields.isHeader)
	if err != nil || len(rows) == 0 {
		return err
	}
	if isNamedLikeTraining(s.root, source.Path) {
		s.Note(note.TrainingFile, source.Path)
	}
	if header < 0 && s.fields.Question == nil && looksLikeHeader(rows) {
		header = 0 // None of its names is known, which the layout will say.
	}
	for _, title := range rows[:max(0, header)] {
		s.Note(note.TitleRow, fmt.Sprintf("%s:%d", source.Path, title.Line))
	}
	names, fields := numberedColumns(rows), s.fields
	if header >= 0 {
		names = rows[header].Cells
	} else if fields.Question == nil {
		fields = fields.withColumnsOf(rows, names)
	}
	l, err := fields.layoutOf(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" }))
	if err != nil {
		return source.FailureAt(rows[max(0, header)].Line, s.advise(err, names))
	}
	s.taken = append(s.taken, l.describe())
	for number, row := range rows[header+1:] {
		if len(row.Cells) > len(names) && strings.Join(row.Cells[len(names):], "") != "" {
			return source.FailureAt(row.Line,
				errors.New("the row has more fields than the header; put quotes around a field that holds a delimiter"))
		}
		d := input.Document{Name: fmt.Sprintf("%s:%d", source.Path, number+1)}
		for i, cell := range row.Cells[:min(len(row.Cells), len(names))] {
			d.Parts = append(d.Parts, input.Part{Name: names[i], Text: []byte(cell)})
		}
		one := recordOf(&d)
		s.addRecord(&one, &l)
	}
	return nil
}

// isHeader reports whether a row names a question. The choices of an item may be any words, "input" too.
func (f Fields) isHeader(cells []string) bool {
	if f.Question != nil {
		isNumber := strings.Trim(f.Question[0], "0123456789") == ""
		return !isNumber && fieldNames(cells).findFirst(f.Question) != nil
	}
	namesQuestion := func(cell string) bool { return f.rank(cell) > 0 }
	if hasLabelLast(cells) && len(cells) == 6 { // This is the shape of MMLU.
		return slices.ContainsFunc(cells[:2], namesQuestion)
	}
	return slices.ContainsFunc(cells, namesQuestion)
}

// isName reports whether a cell is short enough to name a column, and does not ask anything.
func isName(cell string) bool {
	const longest, mostWords = 32, 3
	return len(cell) <= longest && len(strings.Fields(cell)) <= mostWords && !strings.ContainsAny(cell, "?？=")
}

// looksLikeHeader reports whether the first of some rows has only names, several of them, and no label or number.
func looksLikeHeader(rows []format.Row) bool {
	cells := slices.DeleteFunc(slices.Clone(rows[0].Cells), func(cell string) bool { return cell == "" })
	isData := func(cell string) bool {
		_, err := strconv.ParseFloat(cell, 64)
		return err == nil || !isName(cell)
	}
	isMMLU := len(cells) == 6 && hasLabelLast(cells)
	return len(cells) > 1 && !isMMLU && !slices.ContainsFunc(cells, isData)
}

// hasLabelLast reports whether a row ends with the letter of a choice.
func hasLabelLast(cells []string) bool {
	last := cells[len(cells)-1]
	return len(last) == 1 && 'A' <= last[0] && last[0] <= 'J'
}

func numberedColumns(rows []format.Row) (names []string) {
	for _, row := range rows {
		for len(names) < len(row.Cells) {
			names = append(names, strconv.Itoa(len(names)+1))
		}
	}
	return names
}

// withColumnsOf tells the fields of a table without a header. The question is the first column of sentences. Several
// columns after it are choices, but for a last one with their letters or numbers. A single one is the answer.
func (f Fields) withColumnsOf(rows []format.Row, names []string) Fields {
	share := func(column int, fits func(cell string) bool) float64 {
		count := 0
		for _, row := range rows {
			if column < len(row.Cells) && fits(row.Cells[column]) {
				count++
			}
		}
		return float64(count) / float64(len(rows))
	}
	isSentence := func(cell string) bool {
		isSpacedOrForeign := strings.Contains(cell, " ") || utf8.RuneCountInString(cell) < len(cell)
		return isSpacedOrForeign && !isName(cell)
	}
	question := 0
	for column := range names {
		if share(column, isSentence) >= 0.3 {
			question = column
			break
		}
	}
	f.Question = names[question : question+1]
	rest := names[question+1:]
	if len(rest) > 1 && share(len(names)-1, func(cell string) bool { return len(cell) <= 1 }) >= 0.9 {
		rest = rest[:len(rest)-1]
	}
	switch {
	case f.Answer != nil || f.Choices != nil:
	case len(rest) == 1:
		f.Answer = rest
	case len(rest) > 1:
		f.Choices = rest
	}
	return f
}
