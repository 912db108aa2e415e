package fold

import (
	"bytes"
	"slices"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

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
	invisible            // It is dropped, and ends no word.
	classified
	runeMask = inWord - 1
)

// A classTable remembers the classes of the Basic Multilingual Plane, as they are first needed.
type classTable [1 << 16]atomic.Uint32

// classes has a table without NFKC, and one with it.
var classes [2]classTable

// The scripts that write no spaces between words.
var (
	firstUnspaced = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai}
	moreUnspaced  = []*unicode.RangeTable{
		unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tai_Le, unicode.New_Tai_Lue, unicode.Tai_Tham,
		unicode.Tai_Viet, unicode.Javanese, unicode.Balinese, unicode.Yi, unicode.Bopomofo,
	}
)

// isInvisible follows Unicode's Default_Ignorable_Code_Point, which package unicode has only in pieces.
func isInvisible(r rune) bool {
	return unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) &&
		!unicode.Is(unicode.Prepended_Concatenation_Mark, r)
}

func (s Settings) wordFlags(r rune) runeClass {
	switch {
	case s&NFKC != 0 && isInvisible(r):
		return invisible
	case !unicode.IsLetter(r) && !unicode.IsMark(r) && !unicode.IsDigit(r):
		return 0
	case unicode.In(r, firstUnspaced...), s&NFKC != 0 && unicode.In(r, moreUnspaced...):
		return inWord | ownWord
	}
	return inWord
}

func (f *Folder) classOf(r rune) runeClass {
	if int(r) < len(f.classes) {
		if known := f.classes[r].Load(); known != 0 {
			return runeClass(known)
		}
	}
	alone := []byte(string(r))
	folded := f.foldToken(alone)
	first, size := utf8.DecodeRune(folded)
	class := classified | runeClass(first) | f.settings.wordFlags(first)
	if size < len(folded) || !f.composed.Properties(alone).BoundaryBefore() {
		class |= contextual
	}
	if int(r) < len(f.classes) {
		f.classes[r].Store(uint32(class))
	}
	return class
}

// foldToken keeps an accent that stands alone, as in it´s, a separator. NFKC would make it a space and a mark.
func (f *Folder) foldToken(token []byte) []byte {
	isLoneAccent := func(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Sk, r) }
	if f.settings&NFKC != 0 && bytes.ContainsFunc(token, isLoneAccent) {
		token = bytes.Join(splitAt(token, isLoneAccent), []byte("'"))
	}
	return f.foldUnicode(token)
}

func splitAt(text []byte, isSeparator func(rune) bool) (pieces [][]byte) {
	for at := bytes.IndexFunc(text, isSeparator); at >= 0; at = bytes.IndexFunc(text, isSeparator) {
		_, size := utf8.DecodeRune(text[at:])
		pieces, text = append(pieces, text[:at]), text[at+size:]
	}
	return append(pieces, text)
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
	for _, r := range string(f.foldToken(text[lo:hi])) {
		out = appendClassified(out, runeClass(r)|f.settings.wordFlags(r))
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
	case class&invisible != 0:
		return out
	case class&inWord == 0:
		return endWord(out)
	case class&ownWord != 0:
		return append(utf8.AppendRune(endWord(out), rune(class&runeMask)), ' ')
	}
	return utf8.AppendRune(out, rune(class&runeMask))
}

// IsWordRune reports whether a character can be part of a word, and whether it is one by itself.
func IsWordRune(r rune) (isWord, alone bool) {
	flags := NewWords.wordFlags(r)
	return flags&inWord != 0, flags&ownWord != 0
}
