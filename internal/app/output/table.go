package output

import (
	"bytes"
	"fmt"
	"strconv"
	"text/tabwriter"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq/internal/platform/words"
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
	Colour  bool // for a snippet on a terminal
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
		t.Buffer = append(strconv.AppendInt(t.Buffer, value, 10), t.nextPiped())
		return
	case Terminal:
		t.Buffer = fmt.Appendf(t.Buffer, "%*s", t.Columns[t.column].Width, humanize.Comma(value))
	case JSON:
		t.startField()
		t.Buffer = append(append(append(t.Buffer, '"'), t.Columns[t.column].Name...), `":`...)
		t.Buffer = strconv.AppendInt(t.Buffer, value, 10)
	}
	t.next()
}

// Float writes the next field, with enough digits to tell close scores apart.
func (t *Table) Float(value float64) {
	switch t.Style {
	case Piped:
		t.Buffer = strconv.AppendFloat(t.Buffer, value, 'f', 6, 64)
	case Terminal:
		t.Buffer = fmt.Appendf(t.Buffer, "%*.3f", t.Columns[t.column].Width, value)
	case JSON:
		t.startField()
		t.Buffer = fmt.Appendf(t.Buffer, `"%s":%v`, t.Columns[t.column].Name, value)
	}
	t.next()
}

// SnippetColumns returns the columns that Snippet fills.
func SnippetColumns(style Style) []Column {
	if style == Terminal {
		return []Column{{Name: "snippet"}}
	}
	return []Column{{Name: "before"}, {Name: "match"}, {Name: "after"}}
}

// Snippet writes a match between its neighbours: marked on a terminal, and else as three fields.
func (t *Table) Snippet(before, match, after []byte) {
	if t.Style != Terminal {
		t.Text(before)
		t.Text(match)
		t.Text(after)
		return
	}
	on, off := "«", "»"
	if t.Colour {
		on, off = "\x1b[1;31m", "\x1b[0m"
	}
	t.Buffer = append(AppendVisible(append(AppendVisible(t.Buffer, before), on...), match), off...)
	t.Text(after)
}

// Take empties the buffer and returns its rows, with a terminal's text columns aligned. They are
// valid until the next field is written.
func (t *Table) Take() []byte {
	rows := t.Buffer
	t.Buffer = rows[:0]
	if t.Style != Terminal {
		return rows
	}
	var aligned bytes.Buffer
	writer := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	_, _ = writer.Write(rows) // A buffer takes everything.
	_ = writer.Flush()
	return aligned.Bytes()
}

// Text writes the next field.
func (t *Table) Text(text []byte) {
	switch t.Style {
	case Piped:
		t.Buffer = append(AppendPiped(t.Buffer, text), t.nextPiped())
		return
	case Terminal:
		t.Buffer = AppendVisible(t.Buffer, text)
	case JSON:
		t.startField()
		t.Buffer = AppendJSON(t.Buffer, t.Columns[t.column].Name, text)
	}
	t.next()
}

// Fields are some that a table has formatted, for the same columns of later rows.
type Fields struct {
	text []byte
	next int // the column after them
}

// Record calls write, and keeps the fields that it has written.
func (t *Table) Record(to *Fields, write func()) {
	before := len(t.Buffer)
	write()
	to.text, to.next = append(to.text[:0], t.Buffer[before:]...), t.column
}

// Repeat writes some fields again.
func (t *Table) Repeat(f *Fields) { t.Buffer, t.column = append(t.Buffer, f.text...), f.next }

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

var separators, endings = [...]string{Terminal: "  ", JSON: ","},
	[...]string{Terminal: "\n", JSON: "}\n"}

// nextPiped moves on, and returns the byte after a field. These rows come by the million, so it takes no call.
func (t *Table) nextPiped() byte {
	t.column++
	if t.column == len(t.Columns) {
		t.column = 0
		return '\n'
	}
	return '\t'
}

func (t *Table) next() {
	if t.Style == Piped {
		t.Buffer = append(t.Buffer, t.nextPiped())
		return
	}
	text := separators[t.Style]
	if t.Style == Terminal && t.Columns[t.column].Width == 0 {
		text = "\t" // for Take
	}
	t.column++
	if t.column == len(t.Columns) {
		t.column, text = 0, endings[t.Style]
	}
	t.Buffer = append(t.Buffer, text...)
}

// Aside writes a field that only JSON has room for. It may not be a row's first.
func (t *Table) Aside(name string, value int64) {
	if t.Style == JSON {
		t.Buffer = fmt.Appendf(t.Buffer, `"%s":%d,`, name, value)
	}
}

// Share writes the next field, with three decimals.
func (t *Table) Share(value float64) { t.writeNumber(words.Share(value)) }

// Hundredths writes the next field, with two decimals.
func (t *Table) Hundredths(value float64) { t.writeNumber(strconv.FormatFloat(value, 'f', 2, 64)) }

// Missing writes the next field as a number that is not known.
func (t *Table) Missing() {
	if t.Style == JSON {
		t.writeNumber("null")
	} else {
		t.writeNumber("-")
	}
}

func (t *Table) writeNumber(text string) {
	switch t.Style {
	case Piped:
		t.Buffer = append(t.Buffer, text...)
	case Terminal:
		t.Buffer = fmt.Appendf(t.Buffer, "%*s", t.Columns[t.column].Width, text)
	case JSON:
		t.startField()
		t.Buffer = fmt.Appendf(t.Buffer, `"%s":%s`, t.Columns[t.column].Name, text)
	}
	t.next()
}

// AsideText is Aside for a text.
func (t *Table) AsideText(name string, text []byte) {
	if t.Style == JSON {
		t.Buffer = append(AppendJSON(t.Buffer, name, text), ',')
	}
}

// AsideList is Aside for some texts.
func (t *Table) AsideList(name string, texts []string) {
	if t.Style == JSON {
		t.Buffer = fmt.Appendf(t.Buffer, `"%s":[`, name)
		for i, text := range texts {
			t.Buffer = append(append(t.Buffer, ","[:min(i, 1)]...), JSONString(text)...)
		}
		t.Buffer = append(t.Buffer, "],"...)
	}
}
