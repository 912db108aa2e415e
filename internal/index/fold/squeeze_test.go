package fold

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestSqueezingIgnoresCaseAndSpaceAlone(t *testing.T) {
	squeezer := NewSqueezer()
	squeeze := func(text string) string { return string(squeezer.Append(nil, []byte(text))) }
	for text, want := range map[string]string{
		"Is  (1 +\r\n2) > 2?": "is(1+2)>2?", "STRAẞE Straße": "strassestrasse", "ΟΔΟΣ οδος\u00a0": "οδοσοδοσ",
		"中 文，\u3000字\u200b": "中文，字", "a\xff\xc3 b\x80": "a\xff\xc3b\x80",
	} {
		if got := squeeze(strings.Repeat(text, 9)); got != strings.Repeat(want, 9) {
			t.Errorf("%q gives %q", text, got)
		}
	}
	for r := range rune(0x1f000) {
		if utf8.ValidRune(r) && squeeze(string(r)) != squeeze(string(unicode.ToUpper(r))) {
			t.Errorf("%U differs from its capital", r)
		}
	}
}
