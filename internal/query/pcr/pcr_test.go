package pcr

import (
	"strings"
	"testing"
)

func FuzzParsePrimer(f *testing.F) {
	for text, want := range map[string]string{
		"5′-gtg\u00a0yca uI-3′": "GTGYCATN", "5' ACGT 3'": "ACGT", "3'-AC": "", "": "",
	} {
		if got, _ := ParsePrimer(text); string(got) != want {
			f.Errorf("%q gives %q, not %q", text, got, want)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		primer, err := ParsePrimer(text)
		if err != nil {
			return
		}
		isPlain := len(primer) > 0 && strings.Trim(string(primer), "ACGTRYSWKMBDHVN") == ""
		if !isPlain || string(ReverseComplement(ReverseComplement(primer))) != string(primer) {
			t.Errorf("%q gives %q", text, primer)
		}
	})
}
