package fold

import (
	"bytes"
	"strings"
	"testing"
	"unicode"

	"github.com/docfreq/docfreq/internal/testkit/brute"
)

func folded(s Settings, text string) string { return string(NewFolder(s).Append(nil, []byte(text))) }

func TestFolds(t *testing.T) {
	for _, c := range []struct {
		settings   Settings
		text, want string
	}{
		{Case, "Straße ΟΔΌΣ οδός \xffK\xe2\x82", "strasse οδόσ οδόσ \xffk\xe2\x82"},
		{Unicode, "Cafe\u0301 \u212b \xc3", "Café Å \xc3"},
		{Case | Unicode, "E\u0301É ᾴ α\u0345\u0301", "éé άι άι"},
		{Space, " a\r\n\tb\u00a0\u2003c\xa0\n", " a b c\xa0 "},
		{IL | Sequences, "mIliK", "MLLLK"},
		{Case | Sequences, "acGT", "ACGT"},
		{0, "As  Is", "As  Is"},
	} {
		if got := folded(c.settings, c.text); got != c.want {
			t.Errorf("%v folds %q to %q, not %q", c.settings.Names(), c.text, got, c.want)
		}
	}
}

func TestEveryLetterFoldsLikeItsOtherCases(t *testing.T) {
	f := NewFolder(Case)
	for r := range rune(0x20000) {
		if other := unicode.SimpleFold(r); other != r &&
			string(f.Append(nil, []byte(string(r)))) != string(f.Append(nil, []byte(string(other)))) {
			t.Errorf("%U and %U fold apart", r, other)
		}
	}
}

func TestReverseComplement(t *testing.T) {
	for sequence, want := range map[string]string{"AACGTRYKMSWBVDHN-": "-NDHBVWSKMRYACGTT", "AAUG": "CAUU", "": ""} {
		if got, err := AppendReverseComplement(nil, []byte(sequence)); string(got) != want || err != nil {
			t.Errorf("%s gives %s, %v", sequence, got, err)
		}
	}
	if _, err := AppendReverseComplement(nil, []byte("MKVLA")); err == nil ||
		!strings.Contains(err.Error(), `"L" at position 4`) {
		t.Errorf("a protein gives %v", err)
	}
}

func TestCompareStrands(t *testing.T) {
	for sequence := range brute.Strings("ACGTUNY", 5) {
		other, err := AppendReverseComplement(nil, sequence)
		if got := CompareStrands(sequence); err != nil || max(-1, min(got, 1)) != bytes.Compare(other, sequence) {
			t.Fatalf("%s beside %s gives %d, %v", other, sequence, got, err)
		}
	}
}
