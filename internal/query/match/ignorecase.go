package match

import (
	"unicode"
	"unicode/utf8"
)

// compileIgnoreCase lets each letter match its other cases, by Unicode's simple folding.
func compileIgnoreCase(pattern []byte, _ Options) (Matcher, error) {
	return compileChoices(pattern, func(character string) ([]string, error) { return casesOf(character), nil })
}

func casesOf(character string) []string {
	cases := []string{character}
	r, _ := utf8.DecodeRuneInString(character)
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		cases = append(cases, string(other))
	}
	return cases
}
