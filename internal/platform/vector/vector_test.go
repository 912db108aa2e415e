package vector

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestVectorsEqualTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 20000 {
		text := make([]byte, 1+rng.IntN(150))
		for i := range text {
			text[i] = byte(rng.IntN([]int{3, 128, 129, 256}[round%4]))
		}
		pair := Pair{rng.IntN(len(text)), rng.IntN(len(text)), text[0], text[len(text)/2]}
		end, want := len(text)-max(pair.FirstAt, pair.SecondAt), -1
		for at := end - 1; at >= 0; at-- {
			if text[at+pair.FirstAt] == pair.First && text[at+pair.SecondAt] == pair.Second {
				want = at
			}
		}
		if got := pair.Index(text, end); got != want || pair.indexFrom(text, 0, end) != want {
			t.Fatalf("%+v is at %d in %q, not %d", pair, want, text, got)
		}
		room := func() []byte { return append(make([]byte, 0, 200), " a"[round%3%2]) }
		words, read := Words(room(), text)
		if twin, twinRead := wordsFrom(room()[:200], 1, text, 0); !bytes.Equal(words, twin) || read != twinRead {
			t.Fatalf("%q gives %q, and its twin %q", text, words, twin)
		}
		for i, b := range Lower(nil, text) {
			if isUpper := 'A' <= text[i] && text[i] <= 'Z'; isUpper && b != text[i]+32 || !isUpper && b != text[i] {
				t.Fatalf("%q is lowered to %q", text[i], b)
			}
		}
	}
}
