package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// FieldRules say which fields hold a record's text and name, unless the options name others.
type FieldRules struct {
	texts, names                         []string
	textOption, nameOption, formatOption option.Text
}

var (
	plainTexts = []string{"text", "content", "raw_content", "body"}
	// A chat is a list of turns, each with its text under one of turnTexts.
	chatTexts = []string{"messages", "conversations", "conversation"}
	turnTexts = []string{"content", "value", "text"}

	// DocumentFields are the rules for a corpus.
	DocumentFields = FieldRules{plainTexts, []string{"id"}, "{text}", "{name}", "{format}"}
	// PatternFields are those for a file of patterns.
	PatternFields = FieldRules{
		append([]string{"pattern", "sequence"}, plainTexts...), []string{"id", "name"},
		"{pattern-text}", "{pattern-name}", "{pattern-format}",
	}
)

// findField returns the place among names of the first wanted one that is there, exactly or
// else in any letter case, or -1.
func findField(names []string, wanted ...string) int {
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, one := range wanted {
			if i := slices.IndexFunc(names, func(name string) bool { return equal(name, one) }); i >= 0 {
				return i
			}
		}
	}
	return -1
}

// findText is findField, but a field also stands for the turns of a chat below it.
func findText(names []string, wanted ...string) int {
	if i := findField(names, wanted...); i >= 0 {
		return i
	}
	var below []string
	for _, one := range wanted {
		for _, turn := range turnTexts {
			below = append(below, one+"."+turn, one+"."+turn+".text")
		}
	}
	return findField(names, below...)
}

// A selection has the places, among a record's fields, of those that make a document.
type selection struct {
	texts, labels []int
	name          int // -1 if there is none
	namesParts    bool
}

// pickFields finds the fields that the options ask for.
func (r *Parser) pickFields(names []string) (picked selection, err error) {
	rules := r.Fields
	for _, wanted := range r.Text {
		i := findText(names, wanted)
		if i < 0 {
			return picked, missingField(wanted, names, rules.textOption)
		}
		if !slices.Contains(picked.texts, i) {
			picked.texts = append(picked.texts, i)
		}
	}
	if picked.texts == nil {
		i := findField(names, rules.texts...)
		if i < 0 {
			i = findText(names, chatTexts...)
		}
		if i < 0 {
			return picked, missingField(rules.texts[0], names, rules.textOption)
		}
		picked.texts = []int{i}
	}
	picked.namesParts = len(picked.texts) > 1
	for _, wanted := range r.Labels {
		picked.labels = append(picked.labels, findField(names, wanted))
		if slices.Contains(picked.labels, -1) {
			return picked, missingField(wanted, names, "{label}")
		}
	}
	picked.name = findField(names, rules.names...)
	if r.Name != "" {
		picked.name = findField(names, r.Name)
		if picked.name < 0 {
			return picked, missingField(r.Name, names, rules.nameOption)
		}
	}
	return picked, nil
}

// partName names a part by its field, where a document has several of those.
func (s *selection) partName(field string) string {
	if s.namesParts {
		return field
	}
	return ""
}

func missingField(wanted string, names []string, chooser option.Text) error {
	const mostShown = 20
	var shown []string
	for _, name := range names[:min(len(names), mostShown)] {
		shown = append(shown, fmt.Sprintf("%.40s", name))
	}
	if len(names) > mostShown {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-mostShown))
	}
	return option.Errorf("no field %q (found: %s); choose one with %s",
		wanted, cmp.Or(strings.Join(shown, ", "), "none"), chooser)
}

func (r *Parser) notText(field, kind string) error {
	return option.Errorf("the field %q holds %s, not text; choose another with %s", field, kind, r.Fields.textOption)
}

// recordName returns a record's own name, or FILE:NUMBER.
func (s *Source) recordName(own []byte, number int) string {
	if len(own) > 0 {
		return string(own)
	}
	return s.Path + ":" + strconv.Itoa(number)
}
