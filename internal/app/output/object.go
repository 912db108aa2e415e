package output

import (
	"strconv"

	"github.com/docfreq/docfreq/internal/platform/words"
)

// An Object is a JSON object without its closing brace. It is written by hand since its texts
// may be any bytes, and then need a second field.
type Object []byte

func (o Object) comma() Object {
	if len(o) == 0 {
		return append(make(Object, 0, 128), '{')
	}
	return append(o, ',')
}

func (o Object) key(name string) Object {
	return append(append(append(o.comma(), '"'), name...), `":`...)
}

// Text adds a text.
func (o Object) Text(name, text string) Object { return o.Bytes(name, []byte(text)) }

// Bytes adds a text of any bytes.
func (o Object) Bytes(name string, text []byte) Object {
	return AppendJSON(o.comma(), name, text)
}

// Int adds a whole number.
func (o Object) Int(name string, value int64) Object {
	return strconv.AppendInt(o.key(name), value, 10)
}

// Float adds a number.
func (o Object) Float(name string, value float64) Object {
	return strconv.AppendFloat(o.key(name), value, 'g', -1, 64)
}

// Bool adds a switch.
func (o Object) Bool(name string, value bool) Object { return strconv.AppendBool(o.key(name), value) }

// Object adds an object.
func (o Object) Object(name string, inner Object) Object {
	return append(append(o.key(name), inner...), '}')
}

// Array adds a list, and lets item append each of its values.
func (o Object) Array(name string, count int, item func(out []byte, i int) []byte) Object {
	o = append(o.key(name), '[')
	for i := range count {
		if i > 0 {
			o = append(o, ',')
		}
		o = item(o, i)
	}
	return append(o, ']')
}

// Objects adds a list of objects.
func (o Object) Objects(name string, items []Object) Object {
	return o.Array(name, len(items), func(out []byte, i int) []byte { return append(append(out, items[i]...), '}') })
}

// Strings adds a list of texts.
func (o Object) Strings(name string, texts []string) Object {
	return o.Array(name, len(texts), func(out []byte, i int) []byte {
		return append(out, JSONString(texts[i])...)
	})
}

// Share adds one with three decimals, as a table has it.
func (o Object) Share(name string, value float64) Object {
	return append(o.key(name), words.Share(value)...)
}

// Null adds a value that is not known.
func (o Object) Null(name string) Object { return append(o.key(name), "null"...) }
