package snippet

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestNoBorderSplitsACharacter(t *testing.T) {
	const text = "a€中😀é😀b"
	for start := range len(text) {
		for end := start + 1; end <= len(text); end++ {
			for margin := range 8 {
				s := Around([]byte(text), start, end, margin)
				whole := string(s.Before) + string(s.Match) + string(s.After)
				if !utf8.Valid(s.Before) || !utf8.Valid(s.Match) || !utf8.Valid(s.After) ||
					max(len(s.Before), len(s.After)) > margin ||
					!strings.Contains(text, whole) || !strings.Contains(string(s.Match), text[start:end]) {
					t.Fatalf("[%d, %d) with margin %d gives %q", start, end, margin, s)
				}
			}
		}
	}
}
