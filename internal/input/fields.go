package input

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The fields that hold a record's text and its name, unless the options name others.
var (
	textFields = []string{"text", "content", "raw_content", "body"}
	nameFields = []string{"id"}
)

// findField returns the place among names of the first wanted one that is there, exactly or
// else in any letter case, or -1. A wanted name of the user's comes before the usual ones.
func findField(names []string, given string, usual []string) int {
	if given != "" {
		usual = []string{given}
	}
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, wanted := range usual {
			if i := slices.IndexFunc(names, func(name string) bool { return equal(name, wanted) }); i >= 0 {
				return i
			}
		}
	}
	return -1
}

// pickFields returns the places of the text and of the name, which is -1 if there is none.
func (r *Reader) pickFields(names []string) (text, name int, err error) {
	text = findField(names, r.options.Text, textFields)
	name = findField(names, r.options.Name, nameFields)
	if text < 0 {
		return 0, 0, missingField(cmp.Or(r.options.Text, textFields[0]), names, "--text")
	}
	if name < 0 && r.options.Name != "" {
		return 0, 0, missingField(r.options.Name, names, "--name")
	}
	return text, name, nil
}

func missingField(wanted string, names []string, flag string) error {
	const mostShown = 20
	var shown []string
	for _, name := range names[:min(len(names), mostShown)] {
		shown = append(shown, fmt.Sprintf("%.40s", name))
	}
	if len(names) > mostShown {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-mostShown))
	}
	return fmt.Errorf("no field %q (found: %s); choose one with %s",
		wanted, cmp.Or(strings.Join(shown, ", "), "none"), flag)
}

func notText(field, kind string) error {
	return fmt.Errorf("the field %q holds %s, not text; choose another with --text", field, kind)
}

// recordName returns a record's own name, or FILE:NUMBER.
func (s *source) recordName(own []byte, number int) string {
	if len(own) > 0 {
		return string(own)
	}
	return s.path + ":" + strconv.Itoa(number)
}
