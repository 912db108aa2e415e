package fold

import (
	"slices"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/platform/vector"
)

// A Squeezer takes out of a text its letter case, its white space and what is invisible, and keeps all else:
//
//	"Is  (1 + 2) > 2?"  ->  "is(1+2)>2?"
//
// It looks at one character at a time, so a piece of a text squeezes to a piece of the squeezed text. It is not safe
// for concurrent use.
type Squeezer struct{ folder *Folder }

// NewSqueezer returns a Squeezer.
func NewSqueezer() Squeezer { return Squeezer{NewFolder(Case)} }

// squeezedRunes remembers what becomes of the Basic Multilingual Plane, as it is first needed. It uses the flags
// classified, invisible for what is dropped, and contextual for what folds to several characters.
var squeezedRunes [1 << 16]atomic.Uint32

// Append appends the squeezed text. Bytes that are not UTF-8 stay as they are.
func (s Squeezer) Append(out, text []byte) []byte {
	const spare = 64
	for at := 0; at < len(text); {
		var read int
		out, read = vector.Squeeze(slices.Grow(out, len(text)-at+spare), text[at:])
		at += read
		for at < len(text) && vector.StopsSqueeze(text[at]) {
			r, size := utf8.DecodeRune(text[at:])
			switch class := s.classOf(r); {
			case size == 1:
				out = append(out, text[at])
			case class&contextual != 0:
				out = s.folder.Append(out, text[at:at+size])
			case class&invisible == 0:
				out = utf8.AppendRune(out, rune(class&runeMask))
			}
			at += size
			if at < len(text) && text[at] == ' ' { // This keeps the words of other alphabets in this loop.
				at++
			}
		}
	}
	return out
}

func (s Squeezer) classOf(r rune) runeClass {
	isCached := int(r) < len(squeezedRunes)
	if isCached {
		if known := squeezedRunes[r].Load(); known != 0 {
			return runeClass(known)
		}
	}
	folded := s.folder.foldUnicode([]byte(string(r)))
	first, size := utf8.DecodeRune(folded)
	class := classified | runeClass(first)
	switch {
	case unicode.IsSpace(r) || isInvisible(r):
		class |= invisible
	case size < len(folded):
		class |= contextual
	case r == 'ı': // Unicode folds it to itself, but its capital is I.
		class = classified | 'i'
	}
	if isCached {
		squeezedRunes[r].Store(uint32(class))
	}
	return class
}
