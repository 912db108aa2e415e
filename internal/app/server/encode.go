package server

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"
	"unicode"

	"github.com/docfreq/docfreq/internal/app/output"
)

// An object is a JSON object without its closing brace. It is written by hand since its texts
// may be any bytes, and then need a second field.
type object []byte

func (o object) comma() object {
	if len(o) == 0 {
		return append(make(object, 0, 128), '{')
	}
	return append(o, ',')
}

func (o object) key(name string) object {
	return append(append(append(o.comma(), '"'), name...), `":`...)
}

func (o object) text(name, text string) object { return o.bytes(name, []byte(text)) }

func (o object) bytes(name string, text []byte) object {
	return output.AppendJSON(o.comma(), name, text)
}

func (o object) int(name string, value int64) object {
	return strconv.AppendInt(o.key(name), value, 10)
}

func (o object) float(name string, value float64) object {
	return strconv.AppendFloat(o.key(name), value, 'g', -1, 64)
}

func (o object) bool(name string, value bool) object { return strconv.AppendBool(o.key(name), value) }

func (o object) object(name string, inner object) object {
	return append(append(o.key(name), inner...), '}')
}

// array lets item append each of count values.
func (o object) array(name string, count int, item func(out []byte, i int) []byte) object {
	o = append(o.key(name), '[')
	for i := range count {
		if i > 0 {
			o = append(o, ',')
		}
		o = item(o, i)
	}
	return append(o, ']')
}

func (o object) objects(name string, items []object) object {
	return o.array(name, len(items), func(out []byte, i int) []byte { return append(append(out, items[i]...), '}') })
}

func (o object) strings(name string, texts []string) object {
	return o.array(name, len(texts), func(out []byte, i int) []byte {
		return append(out, output.JSONString(texts[i])...)
	})
}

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
