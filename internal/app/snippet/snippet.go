// Package snippet cuts the text around a match, for the command and the server.
package snippet

import (
	"bytes"
	"context"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
)

// A Snippet is a match between its neighbours. No border of it splits a character.
type Snippet struct{ Before, Match, After []byte }

// Cut returns a match with up to margin bytes on either side.
func Cut(ctx context.Context, index *docfreq.Index, m docfreq.Match, margin int) (Snippet, error) {
	reach := int64(margin + utf8.UTFMax)
	from := max(0, m.Offset-reach)
	text, err := index.Extract(ctx, m.Number, m.Part, from, m.Offset+m.Length+reach)
	if err != nil {
		return Snippet{}, err
	}
	return Around(text, min(len(text), int(m.Offset-from)), min(len(text), int(m.Offset+m.Length-from)), margin), nil
}

// Around returns the bytes [start, end) of a text, with up to margin bytes on either side.
func Around(text []byte, start, end, margin int) Snippet {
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
	Text        []byte
	seen, start int
	before      int64 // the lines before start
}

// At returns the line at an offset, without its end.
func (l *Lines) At(offset int) Line {
	offset = min(offset, len(l.Text))
	passed := l.Text[l.seen:max(l.seen, offset)]
	if last := bytes.LastIndexByte(passed, '\n'); last >= 0 {
		l.start = l.seen + last + 1
		l.before += int64(bytes.Count(passed, []byte("\n")))
	}
	l.seen += len(passed)
	text, _, _ := bytes.Cut(l.Text[l.start:], []byte("\n"))
	return Line{l.before + 1, int64(offset-l.start) + 1, bytes.TrimSuffix(text, []byte("\r"))}
}
