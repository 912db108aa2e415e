// Package snippet cuts the text around a match.
package snippet

import (
	"bytes"
	"unicode/utf8"
)

// A Snippet is a match between its neighbours. No border of it splits a character.
type Snippet struct{ Before, Match, After []byte }

// Around returns the bytes [start, end) of a text, with up to margin bytes on either side.
func Around(text []byte, start, end, margin int) Snippet {
	start, end = min(start, len(text)), min(end, len(text))
	_, lo := Borders(text, max(0, start-margin))
	hi, _ := Borders(text, min(len(text), end+margin))
	start, _ = Borders(text, start)
	_, end = Borders(text, end)
	return Snippet{text[min(lo, start):start], text[start:end], text[end:max(hi, end)]}
}

// Borders returns the start and the end of the character that a place splits, or the place twice.
func Borders(text []byte, at int) (start, end int) {
	for start = at - 1; start >= max(0, at-utf8.UTFMax+1); start-- {
		if _, size := utf8.DecodeRune(text[start:]); start+size > at {
			return start, start + size
		}
	}
	return at, at
}

// A Line is the line that a match starts in.
type Line struct {
	Number, Column int64 // from 1
	Text           []byte
}

// Lines finds the lines of offsets in a text. Offsets must come in order.
type Lines struct {
	Text             []byte
	Before           int64 // the lines before start
	seen, start, end int   // The line at seen lies from start to end.
}

// At returns the line at an offset, without its end.
func (l *Lines) At(offset int) Line {
	offset = min(offset, len(l.Text))
	passed := l.Text[l.seen:max(l.seen, offset)]
	if last := bytes.LastIndexByte(passed, '\n'); last >= 0 {
		l.start = l.seen + last + 1
		l.Before += int64(bytes.Count(passed, []byte("\n")))
	}
	l.seen += len(passed)
	if l.end <= l.start {
		text, _, _ := bytes.Cut(l.Text[l.start:], []byte("\n"))
		l.end = l.start + len(text)
	}
	text := l.Text[l.start:l.end]
	return Line{l.Before + 1, int64(offset-l.start) + 1, bytes.TrimSuffix(text, []byte("\r"))}
}
