package option

import (
	"reflect"
	"strings"
	"unicode"
)

// irregular has the options whose fields are not simply their names in capitals.
var irregular = []struct{ name, field string }{
	{"and", "All"}, {"any", "Join"}, {"force", "Replace"}, {"gitignore", "GitIgnore"}, {"iupac", "IUPAC"},
	{"keep", "KeepNone"}, {"label", "Labels"}, {"labels", "LabelFile"}, {"line-number", "Lines"}, {"regex", "Regexp"},
	{"shard-size", "ShardBytes"}, {"slurm", "Cluster"}, {"vcs", "VCS"}, {"word", "WholeWords"}, {"fsm-lite", "FSMLite"},
}

func fieldNameOf(name string) string {
	for _, pair := range irregular {
		if pair.name == name {
			return pair.field
		}
	}
	var field strings.Builder
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '-' }) {
		field.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	return field.String()
}

// nameOf returns the option that a field holds. The tag "option" overrides the field's own name.
func nameOf(field reflect.StructField) string {
	if name := field.Tag.Get("option"); name != "" {
		return name
	}
	for _, pair := range irregular {
		if pair.field == field.Name {
			return pair.name
		}
	}
	var name strings.Builder
	for i, letter := range field.Name {
		if unicode.IsUpper(letter) && i > 0 {
			name.WriteByte('-')
		}
		name.WriteRune(unicode.ToLower(letter))
	}
	return name.String()
}
