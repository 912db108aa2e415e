package option

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

// A Field is one option of a request. It may hold a switch, a number, a range, a text, a list of texts, or conditions
// on labels. These tags describe it:
//
//	default:"31"          what zero stands for
//	min:"1" max:"3"       its bounds; a number without a min may not be negative
//	above:"0"             a lower bound that is not allowed itself
//	unit:"bytes"          It is a size, such as 2GiB.
//	choices:"first,none"  It is given by the name of its value, from 0 or false.
//	split:","             One text may have several of its values.
//
// In Go, zero means that an option was not given. A zero that a user gives is held to the bounds like any number.
// Where zero differs from not giving a number, the field is a pointer.
type Field struct {
	*rule
	value reflect.Value
}

type rule struct {
	name  string
	index []int
	tag   reflect.StructTag
}

func ruleOf(field reflect.StructField) rule { return rule{nameOf(field), field.Index, field.Tag} }

// Conditions have, for each label, the values that it may take.
type Conditions = map[string][]string

func canHold(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Bool, reflect.Int, reflect.Int64, reflect.Float64, reflect.String:
		return true
	default:
		return t == reflect.TypeFor[[]string]() || t == reflect.TypeFor[[][]byte]() ||
			t == reflect.TypeFor[Conditions]() || t == reflect.TypeFor[span]() || t == reflect.TypeFor[*int]()
	}
}

// IsList reports whether the option takes several values.
func (f *Field) IsList() bool {
	return f.value.Kind() == reflect.Slice || f.value.Kind() == reflect.Map
}

// Choices returns the names of the values that the option is given by, if it has any.
func (f *Field) Choices() []string {
	if choices := f.tag.Get("choices"); choices != "" {
		return strings.Split(choices, ",")
	}
	return nil
}

func (f *Field) pointee() *Field { return &Field{f.rule, f.value.Elem()} }

func (f *Field) isSize() bool { return f.tag.Get("unit") == "bytes" }

// Set reads a value as a user writes it. A list gains it.
func (f *Field) Set(text string) error {
	if choices := f.Choices(); choices != nil {
		return f.choose(choices, text)
	}
	switch to := f.value.Addr().Interface().(type) {
	case *string:
		*to = text
	case *[][]byte:
		*to = append(*to, []byte(text))
	case *[]string:
		if separator := f.tag.Get("split"); separator == "" {
			*to = append(*to, text)
		} else if text != "" {
			*to = append(*to, strings.Split(text, separator)...)
		}
	case *Conditions:
		return f.addCondition(to, text)
	case **int:
		*to = new(int)
		return f.pointee().Set(text)
	case *span:
		return f.setSpan(to, text)
	case *bool:
		value, err := strconv.ParseBool(text)
		if err != nil {
			return f.refuse("true or false")
		}
		*to = value
	default:
		return f.setNumber(text)
	}
	return nil
}

func (f *Field) choose(choices []string, text string) error {
	chosen := slices.Index(choices, text)
	switch {
	case chosen < 0:
		return f.refuseChoice()
	case f.value.Kind() == reflect.Bool:
		f.value.SetBool(chosen == 1)
	default:
		f.value.SetInt(int64(chosen))
	}
	return nil
}

func (f *Field) refuseChoice() error {
	named := slices.DeleteFunc(f.Choices(), func(choice string) bool { return choice == "" })
	return f.refuse(strings.Join(named, " or "))
}

func (f *Field) addCondition(to *Conditions, text string) error {
	label, value, hasValue := strings.Cut(text, "=")
	if !hasValue {
		return Errorf("%s has no value; write it like source=web", Setting{f.name, fmt.Sprintf("%.60s", text)})
	}
	if *to == nil {
		*to = Conditions{}
	}
	(*to)[label] = append((*to)[label], value)
	return nil
}

func (f *Field) setNumber(text string) error {
	var err error
	switch {
	case f.isSize():
		size, err := humanize.ParseBytes(text)
		if err != nil || size == 0 || size > math.MaxInt64 {
			return f.refuse("a size such as 500MB or 2GiB")
		}
		f.value.SetInt(int64(size))
	case f.value.CanFloat():
		var number float64
		number, err = strconv.ParseFloat(text, 64)
		f.value.SetFloat(number)
	default:
		var number int64
		number, err = strconv.ParseInt(text, 0, 64)
		f.value.SetInt(number)
	}
	if err != nil {
		return f.refuseNumber()
	}
	return f.checkBounds()
}

func (f *Field) settle() error {
	switch {
	case f.value.IsZero() && f.tag.Get("default") != "":
		return f.Set(f.tag.Get("default"))
	case !f.value.IsZero() && f.value.Kind() == reflect.Pointer:
		return f.pointee().checkBounds()
	case !f.value.IsZero() && f.value.Kind() == reflect.Array:
		return f.checkSpan(f.value.Interface().(span))
	case f.value.IsZero() || !f.value.CanInt() && !f.value.CanFloat():
		return nil
	case f.Choices() != nil && uint64(f.value.Int()) >= uint64(len(f.Choices())):
		return f.refuseChoice()
	}
	return f.checkBounds()
}

// bound returns the value of a tag, or another if there is none.
func (f *Field) bound(key string, otherwise float64) float64 {
	text := f.tag.Get(key)
	if size, err := humanize.ParseBytes(text); err == nil && f.isSize() {
		return float64(size)
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number
	}
	return otherwise
}

func (f *Field) checkBounds() error {
	number := f.value.Convert(reflect.TypeFor[float64]()).Float()
	if number >= f.bound("min", 0) && number > f.bound("above", -1) && number <= f.bound("max", math.MaxInt64) {
		return nil
	}
	return f.refuseNumber()
}

func (f *Field) refuseNumber() error {
	kind, least, most := "a whole number", f.tag.Get("min"), f.tag.Get("max")
	if least == "" {
		least = "0"
	}
	if f.isSize() {
		kind = "a size"
	} else if f.value.CanFloat() {
		kind = "a number"
	}
	switch above := f.tag.Get("above"); {
	case above != "":
		return f.refuse(kind + " above " + above + " and at most " + most)
	case most != "":
		return f.refuse(kind + " from " + least + " to " + most)
	}
	return f.refuse(kind + " of at least " + least)
}

func (f *Field) refuse(allowed string) error {
	return Errorf("%s must be %s", Setting{Name: f.name}, allowed)
}

// values returns what Set would take to give the option its value. That of a switch is empty.
func (f *Field) values() (texts []string) {
	if f.value.IsZero() {
		return nil
	}
	switch value := f.value.Interface().(type) {
	case []string:
		return slices.DeleteFunc(slices.Clone(value), func(text string) bool { return text == "" })
	case [][]byte:
		for _, text := range value {
			texts = append(texts, string(text))
		}
	case Conditions:
		for _, label := range slices.Sorted(maps.Keys(value)) {
			for _, one := range value[label] {
				texts = append(texts, label+"="+one)
			}
		}
	default:
		if f.Type() == "bool" {
			return []string{""}
		}
		return []string{f.String()}
	}
	return texts
}

// String returns the value that a job would take. With Set and Type, it makes a Field a flag of package pflag.
func (f *Field) String() string {
	switch choices := f.Choices(); {
	case choices != nil && f.value.CanInt():
		return choices[f.value.Int()]
	case choices != nil && f.value.Bool():
		return choices[1]
	case choices != nil:
		return choices[0]
	case f.value.IsZero():
		return f.tag.Get("default")
	}
	return fmt.Sprint(reflect.Indirect(f.value).Interface())
}

// Type names the kind of value.
func (f *Field) Type() string {
	switch {
	case f.IsList():
		return "stringArray"
	case f.isSize():
		return "size"
	case f.Choices() != nil:
		return "string"
	}
	return f.value.Kind().String()
}

// SetConditions gives an option of conditions all of them at once. A label may then have no value at all.
func (f *Field) SetConditions(conditions Conditions) { f.value.Set(reflect.ValueOf(conditions)) }
