package option

import (
	"reflect"
	"slices"
	"sync"
)

// A Table has the options of some requests, in the order of their fields.
type Table []Field

// Of returns the options of some pointers to structs, and of the structs that those embed.
func Of(requests ...any) (table Table) {
	for _, request := range requests {
		whole := reflect.ValueOf(request).Elem()
		rules := rulesOf(whole.Type())
		table = slices.Grow(table, len(rules))
		for i := range rules {
			table = append(table, Field{&rules[i], whole.FieldByIndex(rules[i].index)})
		}
	}
	return table
}

// Find returns the first option with a name, or nil.
func (t Table) Find(name string) *Field {
	for i := range t {
		if t[i].name == name {
			return &t[i]
		}
	}
	return nil
}

// Set gives an option some values, in turn.
func (t Table) Set(name string, values ...string) error {
	field := t.Find(name)
	if field == nil {
		return Errorf("this job has no option %s", Setting{Name: name})
	}
	if len(values) > 1 && !field.IsList() {
		return Errorf("give %s only once", Setting{Name: name})
	}
	for _, value := range values {
		if err := field.Set(value); err != nil {
			return err
		}
	}
	return nil
}

// Given returns a setting for each value of the options that are not zero.
func (t Table) Given() (given []Setting) {
	for i := range t {
		for _, value := range t[i].values() {
			given = append(given, Setting{t[i].name, value})
		}
	}
	return given
}

// Settle gives a request's options that are zero their defaults, and checks the others against their bounds.
func Settle(request any) error {
	for _, field := range Of(request) {
		if err := field.settle(); err != nil {
			return err
		}
	}
	return nil
}

// knownRules keeps those of each type, as a server reads options for every request.
var knownRules sync.Map

func rulesOf(request reflect.Type) []rule {
	if known, isKnown := knownRules.Load(request); isKnown {
		return known.([]rule)
	}
	var rules []rule
	for _, field := range reflect.VisibleFields(request) {
		if field.IsExported() && field.Tag.Get("option") != "-" && canHold(field.Type) {
			rules = append(rules, ruleOf(field))
		}
	}
	knownRules.Store(request, rules)
	return rules
}
