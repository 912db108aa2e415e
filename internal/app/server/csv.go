package server

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"
	"unicode"
)

// cell returns text for a spreadsheet. As OWASP advises, an apostrophe goes before what could
// be taken for a formula. That includes a piece after a semicolon or a tab, since a spreadsheet
// may be set to split there, and then ignores the quotes.
func cell(text string) string {
	var out strings.Builder
	for first := true; text != ""; first = false {
		piece := text
		if end := strings.IndexAny(text, ";\t\r\n"); end >= 0 {
			piece = text[:end+1]
		}
		start := strings.TrimLeftFunc(piece, func(r rune) bool { return unicode.IsSpace(r) || r == '"' })
		if strings.IndexAny(start, "=+-@＝＋－＠") == 0 || first && strings.IndexAny(piece, "\t\r\n") == 0 {
			out.WriteByte('\'')
		}
		out.WriteString(piece)
		text = text[len(piece):]
	}
	return out.String()
}

func (c *call) sendCSV(name string, header []string, rows int, row func(i int) []string) error {
	body := bytes.NewBufferString("\ufeff") // Without it, Excel does not take the file for UTF-8.
	writer := csv.NewWriter(body)
	_ = writer.Write(header) // A buffer takes everything.
	for i := range rows {
		_ = writer.Write(row(i))
	}
	writer.Flush()
	c.w.Header().Set("Content-Disposition", `attachment; filename="`+name+`.csv"`)
	return c.sendAs("text/csv; charset=utf-8", body.Bytes())
}

func decimal(value int64) string { return strconv.FormatInt(value, 10) }
