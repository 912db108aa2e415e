// Package fold maps text and patterns to the form in which an index compares them.
package fold

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// Settings say what an index treats as equal. They are stored with it.
type Settings uint

// The settings, in the order of their names.
const (
	Case        Settings = 1 << iota // Unicode's full case folding
	Unicode                          // normal form C
	Space                            // a run of white space is one space
	IL                               // I is L
	Sequences                        // ASCII letters are upper case
	BothStrands                      // each part is followed by its reverse complement
	Words                            // only words are kept, folded, with a space on either side of each
	Gaps                             // - and . are dropped
	// Words takes compatibility forms, drops invisible characters, and knows more scripts
	NFKC

	// NewWords is what a new index or a scan means by words. An index without NFKC keeps the rules it was built with.
	NewWords = Words | NFKC
	// Folds are the settings that users name with --fold.
	Folds = Case | Unicode | Space | IL | Words | Gaps
)

var names = []string{"case", "unicode", "space", "il", "sequences", "both-strands", "words", "gaps", "nfkc"}

// Names returns the names of the settings.
func (s Settings) Names() (set []string) {
	for i, name := range names {
		if s>>i&1 == 1 {
			set = append(set, name)
		}
	}
	return set
}

// Parse returns the named settings, which must be among those allowed.
func Parse(words []string, allowed Settings) (s Settings, err error) {
	for _, word := range words {
		i := slices.Index(names, strings.ToLower(strings.TrimSpace(word)))
		if i < 0 || allowed>>i&1 == 0 {
			return 0, fmt.Errorf("unknown folding %q; choose from %s", word, strings.Join(allowed.Names(), ", "))
		}
		s |= 1 << i
	}
	return s, nil
}

// A Folder applies settings. It is not safe for concurrent use, and once its buffers have
// grown it does not allocate for ASCII.
type Folder struct {
	settings             Settings
	bytes                [256]byte // the last step, on single bytes
	caser                cases.Caser
	decomposed, composed norm.Form
	classes              *classTable
	buffers              [2][]byte
	ungapped, token      []byte
}

// NewFolder returns a Folder.
func NewFolder(s Settings) *Folder {
	f := &Folder{settings: s, caser: cases.Fold(), decomposed: norm.NFD, composed: norm.NFC, classes: &classes[0]}
	if s&NFKC != 0 {
		f.decomposed, f.composed, f.classes = norm.NFKD, norm.NFKC, &classes[1]
	}
	if s&Words != 0 {
		f.settings |= Case | Unicode
	}
	for b := range f.bytes {
		c := byte(b)
		switch {
		case s&Sequences != 0 && 'a' <= c && c <= 'z':
			c -= 'a' - 'A'
		case s&(Sequences|Case) == Case && 'A' <= c && c <= 'Z':
			c += 'a' - 'A'
		}
		if s&IL != 0 && (c == 'I' || c == 'i') {
			c += 'L' - 'I'
		}
		f.bytes[b] = c
	}
	return f
}

// Append appends the folded text. Bytes that are not UTF-8 stay as they are.
func (f *Folder) Append(out, text []byte) []byte {
	start := len(out)
	if f.settings&Gaps != 0 && bytes.ContainsAny(text, gaps) {
		f.ungapped = slices.DeleteFunc(append(f.ungapped[:0], text...), func(b byte) bool {
			return b == '-' || b == '.'
		})
		text = f.ungapped
	}
	if f.settings&(Case|Unicode) != 0 && f.settings&Words == 0 && !isASCII(text) {
		text = f.foldUnicode(text)
	}
	switch {
	case f.settings&Words != 0:
		out = f.appendWords(out, text)
		if f.settings&(Sequences|IL) == 0 {
			return out
		}
	case f.settings&Space != 0:
		out = appendSpaced(out, text)
	default:
		out = append(out, text...)
	}
	folded := out[start:]
	for i, b := range folded {
		folded[i] = f.bytes[b]
	}
	return out
}

const gaps = "-."

// AppendPattern is Append for a pattern that is not empty. If folding leaves nothing of it, it
// becomes one that no folded text holds.
func (f *Folder) AppendPattern(out, pattern []byte) []byte {
	if folded := f.Append(out, pattern); len(folded) > len(out) {
		return folded
	}
	return append(out, '-')
}

func isASCII(text []byte) bool {
	var all byte
	for _, b := range text {
		all |= b
	}
	return all < utf8.RuneSelf
}

// foldUnicode follows the standard's canonical caseless match when it has both to do:
// decompose, fold, normalize again.
func (f *Folder) foldUnicode(text []byte) []byte {
	a, b := &f.buffers[0], &f.buffers[1]
	if f.settings&Case != 0 {
		if f.settings&Unicode != 0 {
			*a = f.decomposed.Append((*a)[:0], text...)
			text = *a
		}
		*b, _, _ = transform.Append(f.caser, (*b)[:0], text) // Folding cannot fail.
		text = upperCherokee(*b)
	}
	if f.settings&Unicode != 0 {
		*a = f.composed.Append((*a)[:0], text...)
		text = *a
	}
	return text
}

// upperCherokee mends x/text, which swaps the two cases of Cherokee where Unicode folds both
// to the upper. Both take three bytes.
func upperCherokee(text []byte) []byte {
	for i, b := range text {
		if b == 0xe1 || b == 0xea {
			if r, _ := utf8.DecodeRune(text[i:]); unicode.Is(unicode.Cherokee, r) {
				utf8.EncodeRune(text[i:], unicode.ToUpper(r))
			}
		}
	}
	return text
}

func appendSpaced(out, text []byte) []byte {
	for spaced := false; len(text) > 0; {
		r, size := utf8.DecodeRune(text)
		space := unicode.IsSpace(r)
		if !space {
			out = append(out, text[:size]...)
		} else if !spaced {
			out = append(out, ' ')
		}
		spaced, text = space, text[size:]
	}
	return out
}
