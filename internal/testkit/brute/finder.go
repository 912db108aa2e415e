package brute

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Finder says how patterns match. It tries every place, with no filter.
type Finder struct {
	IgnoreCase, IUPAC, Regexp, WholeWords bool
	Mismatches, Edits                     int
}

var iupac = [256]string{'N': "ACGT", 'R': "AG", 'Y': "CT", 'B': "CGT"}

// For returns a function that gives the start, the end and the mismatches of each match in a text.
func (f Finder) For(pattern []byte) func(text []byte) [][3]int {
	find := f.byBytes(pattern)
	switch {
	case f.Regexp:
		find = f.byExpression(pattern)
	case f.Edits > 0:
		find = f.byEdits(pattern)
	case f.IgnoreCase && f.Mismatches == 0 && !f.IUPAC:
		find = byFolding(pattern)
	}
	return func(text []byte) (kept [][3]int) {
		for _, m := range find(text) {
			if !f.WholeWords || isWhole(text, m) {
				kept = append(kept, m)
			}
		}
		return kept
	}
}

func inWord(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.M, unicode.Nd) }

func (f Finder) agree(want, got byte) bool {
	if f.IgnoreCase && want|got < utf8.RuneSelf {
		want, got = byte(unicode.ToUpper(rune(want))), byte(unicode.ToUpper(rune(got)))
	}
	if f.IUPAC && iupac[want] != "" {
		return strings.IndexByte(iupac[want], got) >= 0
	}
	return want == got
}

func (f Finder) byBytes(pattern []byte) func([]byte) [][3]int {
	return func(text []byte) (found [][3]int) {
		for at := 0; at+len(pattern) <= len(text); at++ {
			differing := 0
			for k := 0; k < len(pattern) && differing <= f.Mismatches; k++ {
				if !f.agree(pattern[k], text[at+k]) {
					differing++
				}
			}
			if differing <= f.Mismatches {
				found = append(found, [3]int{at, at + len(pattern), differing})
			}
		}
		return found
	}
}

func byFolding(pattern []byte) func([]byte) [][3]int {
	expression := regexp.MustCompile("(?i)" + regexp.QuoteMeta(string(pattern)))
	return func(text []byte) (found [][3]int) {
		for at := 0; ; at++ {
			next := expression.FindIndex(text[at:])
			if next == nil {
				return found
			}
			found = append(found, [3]int{at + next[0], at + next[1]})
			at += next[0]
		}
	}
}

func (f Finder) byExpression(pattern []byte) func([]byte) [][3]int {
	flags := "(?m)"
	if f.IgnoreCase {
		flags = "(?mi)"
	}
	expression := regexp.MustCompile(flags + string(pattern))
	return func(text []byte) (found [][3]int) {
		if f.WholeWords || bytes.ContainsRune(pattern, '$') && bytes.ContainsRune(text, '\r') {
			return backtrack(flags+string(pattern), text, f.WholeWords)
		}
		for _, m := range expression.FindAllIndex(text, -1) {
			found = append(found, [3]int{m[0], m[1]})
		}
		return found
	}
}
