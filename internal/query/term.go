package query

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Term is a pattern, with the strings that it stands for.
type Term struct {
	Text []byte
	// places has the choices for each character. It is nil if the text stands for itself alone.
	places  [][]string
	longest int
}

// bases has what each IUPAC code stands for. T and U are one base.
var bases = map[byte]string{
	'A': "A", 'C': "C", 'G': "G", 'T': "TU", 'U': "TU", 'R': "AG", 'Y': "CTU", 'S': "CG", 'W': "ATU",
	'K': "GTU", 'M': "AC", 'B': "CGTU", 'D': "AGTU", 'H': "ACTU", 'V': "ACG", 'N': "ACGTU",
}

// NewTerm reads a pattern that is not empty. Case is ignored by Unicode's simple folding.
func NewTerm(text []byte, ignoreCase, iupac bool) (Term, error) {
	t, branches := Term{Text: text}, false
	known := map[string][]string{}
	for rest := text; len(rest) > 0 && (ignoreCase || iupac); {
		_, size := utf8.DecodeRune(rest)
		choices, ok := known[string(rest[:size])]
		if !ok {
			if choices = choicesFor(string(rest[:size]), ignoreCase, iupac); choices == nil {
				return t, fmt.Errorf("%q in the pattern %.40q is no IUPAC nucleotide code; use only ACGTU and RYSWKMBDHVN", rest[:size], text)
			}
			known[string(rest[:size])] = choices
		}
		t.places, t.longest, rest = append(t.places, choices), t.longest+len(choices[len(choices)-1]), rest[size:]
		branches = branches || len(choices) > 1
	}
	if !branches {
		t.places, t.longest = nil, len(text)
	}
	return t, nil
}

// choicesFor returns the choices in order, which puts the longest last.
func choicesFor(character string, ignoreCase, iupac bool) (choices []string) {
	r, size := utf8.DecodeRuneInString(character)
	switch {
	case iupac:
		upper := bases[character[0]&^('a'-'A')]
		if ignoreCase {
			upper += strings.ToLower(upper)
		} else if unicode.IsLower(r) {
			upper = strings.ToLower(upper)
		}
		for _, base := range upper {
			choices = append(choices, string(base))
		}
	case r == utf8.RuneError && size == 1:
		choices = []string{character}
	default:
		for other := r; len(choices) == 0 || other != r; other = unicode.SimpleFold(other) {
			choices = append(choices, string(other))
		}
	}
	slices.Sort(choices)
	return choices
}

// IsLiteral reports whether the text stands for itself alone.
func (t *Term) IsLiteral() bool { return t.places == nil }

// key is the same for terms that stand for the same strings.
func (t *Term) key() string {
	if t.IsLiteral() {
		return "=" + string(t.Text)
	}
	return fmt.Sprintf("%q", t.places)
}

// each passes the matches in a text to use.
func (t *Term) each(text []byte, use func(at, length int)) {
	for at := 0; at < len(text); at++ {
		if !t.IsLiteral() {
			if length := t.lengthAt(text[at:]); length > 0 {
				use(at, length)
			}
			continue
		}
		next := bytes.Index(text[at:], t.Text)
		if next < 0 {
			return
		}
		at += next
		use(at, len(t.Text))
	}
}

// lengthAt returns the length of the match that a text starts with, or 0.
func (t *Term) lengthAt(text []byte) (length int) {
places:
	for _, choices := range t.places {
		for _, choice := range choices {
			if end := length + len(choice); end <= len(text) && string(text[length:end]) == choice {
				length = end
				continue places
			}
		}
		return 0
	}
	return length
}
