// Package option lets the core speak of options, and read them, without knowing who gave them.
//
// An option has one name, such as "skip-bad". The command spells it --skip-bad, Python and HTTP skip_bad, and Go
// SkipBad. That field of a request also holds its default and its bounds, in tags: see [Field].
package option

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/words"
)

// A Spelling is how one front end's users write options.
type Spelling int

// The spellings. That of Go is what an error says by itself.
const (
	Go Spelling = iota
	Command
	Python
	HTTP
)

type spellingKey struct{}

// WithSpelling returns a context whose jobs spell the options in their notices in some way.
func WithSpelling(ctx context.Context, s Spelling) context.Context {
	return context.WithValue(ctx, spellingKey{}, s)
}

// SpellingOf returns that of a context.
func SpellingOf(ctx context.Context) Spelling {
	s, _ := ctx.Value(spellingKey{}).(Spelling)
	return s
}

// A Text is a message of ours in which braces mark the options, as in "read it with {fold case}". Users' text is
// never one, so a pattern that looks like an option stays as it is.
type Text string

// A Setting is an option with a value that is not known ahead. An empty value stands for the option alone.
type Setting struct{ Name, Value string }

// Setting spells an option with its value.
func (s Spelling) Setting(o Setting) string {
	name := s.name(o.Name)
	if o.Value == "" {
		return name
	}
	switch _, err := strconv.ParseFloat(o.Value, 64); {
	case s == Command:
		return name + " " + words.ShellWord(o.Value)
	case s == Go && err == nil:
		return name + " " + o.Value
	case s == Go:
		return name + " " + strconv.Quote(o.Value)
	case s == HTTP || err == nil:
		return name + "=" + o.Value
	}
	return name + "=" + strconv.Quote(o.Value)
}

func (s Spelling) name(name string) string {
	switch {
	case s == Go:
		return fieldNameOf(name)
	case s == Command && (name == "output" || name == "file"):
		return "-" + name[:1]
	case s == Command:
		return "--" + name
	case s == Python && (name == "and" || name == "not"):
		return name + "_"
	}
	return strings.ReplaceAll(name, "-", "_")
}

// Text spells the options in a text.
func (s Spelling) Text(text Text) string {
	var out strings.Builder
	rest := string(text)
	for {
		before, inside, isOpen := strings.Cut(rest, "{")
		marked, after, isClosed := strings.Cut(inside, "}")
		if !isOpen || !isClosed {
			return out.String() + rest
		}
		name, value, _ := strings.Cut(marked, " ")
		out.WriteString(before + s.Setting(Setting{name, value}))
		rest = after
	}
}

// Sprintf spells the options in a format, and in the arguments that are a Text, a Setting or an error, or that
// have a method Spelled.
func (s Spelling) Sprintf(format Text, args ...any) string {
	args = slices.Clone(args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Text:
			args[i] = s.Text(arg)
		case Setting:
			args[i] = s.Setting(arg)
		case interface{ Spelled(Spelling) string }:
			args[i] = arg.Spelled(s)
		case error:
			args[i] = s.Message(arg)
		}
	}
	return fmt.Sprintf(strings.ReplaceAll(s.Text(format), "%w", "%s"), args...)
}

// Message returns that of an error, with the options of every Error in it spelled.
func (s Spelling) Message(err error) string {
	var wrapped []error
	switch err := err.(type) { //nolint:errorlint // This walks the chain itself.
	case *Error:
		return s.Sprintf(err.format, err.args...)
	case interface{ Unwrap() error }:
		wrapped = []error{err.Unwrap()}
	case interface{ Unwrap() []error }:
		wrapped = err.Unwrap()
	}
	message := err.Error()
	for _, inner := range wrapped {
		if inner == nil {
			continue
		}
		// What wraps an error stands before it, and may have the same words in a file's name.
		plain := inner.Error()
		if at := strings.LastIndex(message, plain); at >= 0 {
			message = message[:at] + s.Message(inner) + message[at+len(plain):]
		}
	}
	return message
}

// An Error names some options, which each front end spells with [Spelling.Message].
type Error struct {
	format Text
	args   []any
}

// Errorf is fmt.Errorf with the marks of a Text. It wraps every argument that is an error.
func Errorf(format Text, args ...any) error {
	e := &Error{format, slices.Clone(args)}
	for i, arg := range args {
		if text, isBytes := arg.([]byte); isBytes { // The message is made later, when a buffer may have changed.
			e.args[i] = bytes.Clone(text)
		}
	}
	return e
}

func (e *Error) Error() string { return Go.Message(e) }

func (e *Error) Unwrap() (wrapped []error) {
	for _, arg := range e.args {
		if err, isError := arg.(error); isError {
			wrapped = append(wrapped, err)
		}
	}
	return wrapped
}

// IsAbout reports whether an option's Setting is among the error's arguments.
func (e *Error) IsAbout(name string) bool {
	return slices.ContainsFunc(e.args, func(arg any) bool {
		setting, isSetting := arg.(Setting)
		return isSetting && setting.Name == name
	})
}
