package match

import (
	"slices"
	"unicode"
	"unicode/utf8"
)

// compileSpellings lets each letter match its other cases, by Unicode's simple folding, or T match U.
func compileSpellings(pattern []byte, o Options, t Text) (Matcher, error) {
	return compileChoices(pattern, func(character string) ([]string, error) {
		return spellingsOf(character, o, t), nil
	})
}

func spellingsOf(character string, o Options, t Text) []string {
	switch {
	case t.WithU && character == "T":
		return []string{"T", "U"}
	case !o.IgnoreCase:
		return []string{character}
	}
	return slices.DeleteFunc(casesOf(character), func(other string) bool {
		return t.isUpperCase() && "a" <= other && other <= "z"
	})
}

func casesOf(character string) []string {
	cases := []string{character}
	r, _ := utf8.DecodeRuneInString(character)
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		cases = append(cases, string(other))
	}
	return cases
}
