package output

import (
	"fmt"
	"strconv"

	"github.com/dustin/go-humanize"
)

// A Style is one of the three ways to write rows.
type Style int

// The styles.
const (
	Piped Style = iota
	Terminal
	JSON
)

// A Column names a field. On a terminal, numbers are right-aligned to its width.
type Column struct {
	Name  string
	Width int // 0 for text
}

// Numbers returns a column that is wide enough for values up to most.
func Numbers(name string, most int64) Column {
	return Column{name, max(len(name), len(humanize.Comma(most)))}
}

// A Table formats rows into a buffer, one field at a time. The widths are fixed ahead, so rows
// can be written as they come.
type Table struct {
	Style   Style
	Columns []Column
	Buffer  []byte
	column  int
}

// Header writes the columns' names, on a terminal only.
func (t *Table) Header() {
	if t.Style != Terminal {
		return
	}
	for _, column := range t.Columns {
		t.Buffer = fmt.Appendf(t.Buffer, "%*s", column.Width, column.Name)
		t.next()
	}
}

// Int writes the next field.
func (t *Table) Int(value int64) {
	switch t.Style {
	case Piped:
		t.Buffer = strconv.AppendInt(t.Buffer, value, 10)
	case Terminal:
		t.Buffer = fmt.Appendf(t.Buffer, "%*s", t.Columns[t.column].Width, humanize.Comma(value))
	case JSON:
		t.startField()
		t.Buffer = append(append(append(t.Buffer, '"'), t.Columns[t.column].Name...), `":`...)
		t.Buffer = strconv.AppendInt(t.Buffer, value, 10)
	}
	t.next()
}

// Text writes the next field.
func (t *Table) Text(text []byte) {
	switch t.Style {
	case Piped:
		t.Buffer = AppendPiped(t.Buffer, text)
	case Terminal:
		t.Buffer = AppendVisible(t.Buffer, text)
	case JSON:
		t.startField()
		t.Buffer = AppendJSON(t.Buffer, t.Columns[t.column].Name, text)
	}
	t.next()
}

// IntsAndText writes a whole row of two numbers and a text. Counts come by the million, and a
// pipe's row is then worth writing in one go.
func (t *Table) IntsAndText(first, second int64, text []byte) {
	if t.Style != Piped {
		t.Int(first)
		t.Int(second)
		t.Text(text)
		return
	}
	out := append(appendSmall(append(appendSmall(t.Buffer, first), '\t'), second), '\t')
	t.Buffer = append(AppendPiped(out, text), '\n')
}

func appendSmall(out []byte, value int64) []byte {
	if uint64(value) < 10 {
		return append(out, byte('0'+value))
	}
	return strconv.AppendInt(out, value, 10)
}

func (t *Table) startField() {
	if t.column == 0 {
		t.Buffer = append(t.Buffer, '{')
	}
}

var separators, endings = [...]string{Piped: "\t", Terminal: "  ", JSON: ","}, [...]string{Piped: "\n", Terminal: "\n", JSON: "}\n"}

func (t *Table) next() {
	text := separators[t.Style]
	if t.column++; t.column == len(t.Columns) {
		t.column, text = 0, endings[t.Style]
	}
	t.Buffer = append(t.Buffer, text...)
}
