package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/columnar"
)

// sampleRows is how many rows of a table a scan looks at to name the columns with much text that it does not read.
// Reading them all would undo what columns are for, so only an audit does.
const sampleRows = 256

// An otherColumn has strings, but not the text. It is opened only when one of its rows is wanted.
type otherColumn struct {
	index   int
	cursor  columnar.Cursor
	passed  int64 // the rows of its group
	isSpent bool  // It is not watched any more.
}

// isChatColumn reports whether a column has the turns of a chat.
func isChatColumn(column columnar.Column) bool {
	top, below, _ := strings.Cut(column.Name, ".")
	return column.IsList && (slices.Contains(chatTexts, top) || slices.Contains(turnTexts, below))
}

func keyOf(column columnar.Column) string {
	return column.Name[strings.LastIndexByte(column.Name, '.')+1:]
}

// sortOtherColumns finds the columns of strings that were not picked. The reasoning and the tool calls of a whole chat
// are picked too.
func (c *columnRecords) sortOtherColumns() {
	var chats []string
	for _, i := range c.picked.texts {
		if isChatColumn(c.columns[i]) {
			top, _, _ := strings.Cut(c.columns[i].Name, ".")
			chats = append(chats, top)
		}
	}
	c.hasChats, c.ownTexts = chats != nil, len(c.picked.texts)
	taken := slices.Concat(c.picked.texts, c.picked.labels, []int{c.picked.name})
	for i, column := range c.columns {
		top, _, _ := strings.Cut(column.Name, ".")
		switch {
		case column.Type != "" || column.IsUnreadable || slices.Contains(taken, i):
		case c.WholeChats && slices.Contains(chats, top) && !slices.Contains(turnLabels, keyOf(column)):
			c.picked.texts = append(c.picked.texts, i)
		default:
			c.others = append(c.others, otherColumn{index: i})
		}
	}
}

// read passes use the values of a row of a group. Rows must be asked for in order.
func (o *otherColumn) read(group columnar.Group, row int64, use func(value []byte)) error {
	if o.cursor == nil {
		o.cursor, o.passed = group.Open(o.index), 0
	}
	for ; o.passed < row; o.passed++ {
		if _, err := o.cursor.Next(func([]byte) {}); err != nil {
			return err
		}
	}
	o.passed++
	_, err := o.cursor.Next(use)
	return err
}

// watchOtherColumns notes those that have much text in a row.
func (c *columnRecords) watchOtherColumns(group columnar.Group, row int64) {
	if *c.rows > sampleRows && !c.ChecksNulls || c.ForPatterns != nil || c.Tracer != nil {
		return
	}
	for i := range c.others {
		other, hasMuch := &c.others[i], false
		if other.isSpent {
			continue
		}
		err := other.read(group, row, func(value []byte) { hasMuch = hasMuch || IsMuchText(value) })
		// A column that cannot be read is no fault of a job that has no use for it, but nobody has seen its text.
		if other.isSpent = hasMuch || err != nil; other.isSpent {
			c.noteField(c.columns[other.index].Name, c.source, *c.rows)
		}
	}
}

// addStrays makes the parts of a row without its text of its other strings. It reports whether those are enough.
func (c *columnRecords) addStrays(group columnar.Group, row int64) (bool, error) {
	size := 0
	for _, part := range c.parts {
		size += len(part.Text)
	}
	for i := range c.others {
		key := keyOf(c.columns[c.others[i].index])
		err := c.others[i].read(group, row, func(value []byte) {
			if !isLabel(key, value) {
				c.parts = append(c.parts, Part{Text: bytes.Clone(value)})
				c.unwrapLastPart()
				size += len(value)
			}
		})
		if err != nil {
			return false, err
		}
	}
	return size >= leastStrayBytes, nil
}
