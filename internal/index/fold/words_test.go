package fold

import (
	"strings"
	"testing"
	"unicode"
)

// plainWords is the definition: fold the whole text, and keep the words.
func plainWords(text string) string {
	var spaced strings.Builder
	for _, r := range string(NewFolder(Case|Unicode).Append(nil, []byte(text))) {
		switch {
		case !unicode.In(r, unicode.L, unicode.M, unicode.Nd):
			spaced.WriteByte(' ')
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai):
			spaced.WriteString(" " + string(r) + " ")
		default:
			spaced.WriteRune(r)
		}
	}
	if words := strings.Fields(spaced.String()); len(words) > 0 {
		return " " + strings.Join(words, " ") + " "
	}
	return ""
}

func FuzzWords(f *testing.F) {
	for _, seed := range []string{
		"It’s Ada's  turn.", "STRASSE Straße", "a,cafe\u0301!x café", "日本語とカ\u3099ภาษา", "=\u0338 ≠", "\xff a\x80b",
		"...",
		"\u1112\u1161\u11ab İ ǅ K", strings.Repeat("The quick, brown fox; 0x1F   jumps_over@[Z]`z{ ", 9) + "é",
	} {
		f.Add(seed)
	}
	folder := NewFolder(Words)
	f.Fuzz(func(t *testing.T, text string) {
		if got, want := string(folder.Append([]byte("x"), []byte(text))), "x"+plainWords(text); got != want {
			t.Fatalf("%q folds to %q, not %q", text, got, want)
		}
	})
}
