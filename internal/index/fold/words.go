package fold

import (
	"slices"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/docfreq/docfreq/internal/platform/vector"
)

// Under Words, a text becomes its words with one space between them and one at each end:
//
//	"It’s Ada's  turn."  ->  " it s ada s turn "
//
// A pattern is folded alike, so it matches whole words as a plain substring.

// A runeClass says what Words does with a character: its folded form, and these flags above that.
type runeClass uint32

const (
	inWord     runeClass = 1 << (24 + iota)
	ownWord              // It is a word by itself.
	contextual           // It may fold to several characters, or join with the one before it.
	classified
	runeMask = inWord - 1
)

// classes remembers the classes of the Basic Multilingual Plane, as they are first needed.
var classes [1 << 16]atomic.Uint32

func wordFlags(r rune) runeClass {
	switch {
	case !unicode.IsLetter(r) && !unicode.IsMark(r) && !unicode.IsDigit(r):
		return 0
	case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai):
		return inWord | ownWord
	}
	return inWord
}

func (f *Folder) classOf(r rune) runeClass {
	if int(r) < len(classes) {
		if known := classes[r].Load(); known != 0 {
			return runeClass(known)
		}
	}
	alone := []byte(string(r))
	folded := f.foldUnicode(alone)
	first, size := utf8.DecodeRune(folded)
	class := classified | runeClass(first) | wordFlags(first)
	if size < len(folded) || !norm.NFC.Properties(alone).BoundaryBefore() {
		class |= contextual
	}
	if int(r) < len(classes) {
		classes[r].Store(uint32(class))
	}
	return class
}

// appendWords goes through ASCII at full speed, and through other characters by their classes.
// Only a token with a contextual character is done again, by the full rules of Unicode.
func (f *Folder) appendWords(out, text []byte) []byte {
	start := len(out)
	out = append(out, ' ')
	for at := 0; at < len(text); {
		var read int
		const spare = 64
		out, read = vector.Words(slices.Grow(out, len(text)-at+spare), text[at:])
		at += read
		for at < len(text) && text[at] >= utf8.RuneSelf {
			r, size := utf8.DecodeRune(text[at:])
			if class := f.classOf(r); class&contextual == 0 {
				out = appendClassified(out, class)
				at += size
			} else {
				out, at = f.redoToken(out, text, at)
			}
		}
	}
	out = endWord(out)
	if len(out) == start+1 {
		return out[:start]
	}
	return out
}

// redoToken takes back what the token around a position has added to out, and folds it as a whole. A token
// lies between ASCII spaces or controls, which nothing joins with. It returns the token's end.
func (f *Folder) redoToken(out, text []byte, at int) ([]byte, int) {
	lo, hi := at, at
	for lo > 0 && text[lo-1] > ' ' {
		lo--
	}
	for hi < len(text) && text[hi] > ' ' {
		hi++
	}
	added := append(f.token[:0], ' ')
	for _, r := range string(text[lo:at]) {
		added = appendClassified(added, f.classOf(r))
	}
	f.token = added
	out = out[:len(out)-(len(added)-1)]
	for _, r := range string(f.foldUnicode(text[lo:hi])) {
		out = appendClassified(out, runeClass(r)|wordFlags(r))
	}
	return out, hi
}

func endWord(out []byte) []byte {
	if out[len(out)-1] == ' ' {
		return out
	}
	return append(out, ' ')
}

func appendClassified(out []byte, class runeClass) []byte {
	switch {
	case class&inWord == 0:
		return endWord(out)
	case class&ownWord != 0:
		return append(utf8.AppendRune(endWord(out), rune(class&runeMask)), ' ')
	}
	return utf8.AppendRune(out, rune(class&runeMask))
}

// IsWordRune reports whether a character can be part of a word, and whether it is one by itself.
func IsWordRune(r rune) (isWord, alone bool) {
	flags := wordFlags(r)
	return flags&inWord != 0, flags&ownWord != 0
}
