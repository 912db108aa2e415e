// Package snippet cuts the text around a match, for the command and the server.
package snippet

import (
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
	return around(text, min(len(text), int(m.Offset-from)), min(len(text), int(m.Offset+m.Length-from)), margin), nil
}

func around(text []byte, start, end, margin int) Snippet {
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
