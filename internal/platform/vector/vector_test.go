package vector

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorsEqualTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 20000 {
		text := make([]byte, 1+rng.IntN(150))
		for i := range text {
			text[i] = byte(rng.IntN([]int{3, 128, 129, 194, 256}[round%5]))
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
		squeezed, read := Squeeze(room(), text)
		twin, twinRead := squeezeFrom(room()[:200], 1, text, 0)
		if !bytes.Equal(squeezed, twin) || read != twinRead {
			t.Fatalf("%q is squeezed to %q, and by its twin to %q", text, squeezed, twin)
		}
		for i, b := range Lower(nil, text) {
			if isUpper := 'A' <= text[i] && text[i] <= 'Z'; isUpper && b != text[i]+32 || !isUpper && b != text[i] {
				t.Fatalf("%q is lowered to %q", text[i], b)
			}
		}
	}
}

func TestComparisonsEqualTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for round := range 5000 {
		text := make([]byte, 1+rng.IntN(300))
		for range round % 20 {
			text[rng.IntN(len(text))] = "\x01\x80\xff"[rng.IntN(3)]
		}
		b := text[rng.IntN(len(text))] | byte(round%2)
		var starts, want []int32
		for range 5 {
			x, y, length := rng.IntN(len(text)), rng.IntN(len(text)), 0
			for max(x, y)+length < len(text) && text[x+length] == text[y+length] && text[x+length] != b {
				length++
			}
			starts, want = append(starts, int32(x), int32(y)), append(want, int32(length))
		}
		got, twin := make([]int32, len(want)), make([]int32, len(want))
		CommonPrefixes(text, b, starts, got)
		commonPrefixesFrom(text, b, starts, twin, 0)
		if !slices.Equal(got, want) || !slices.Equal(twin, want) {
			t.Fatalf("%q shares %v at %v before %q, not %v or %v", text, want, starts, b, got, twin)
		}
		places := make([]uint64, (len(text)+63)/64)
		for i := range text {
			if text[i] == b {
				places[i/64] |= 1 << (i % 64)
			}
		}
		masks, twinMasks := slices.Repeat([]uint64{7}, len(places)), slices.Repeat([]uint64{7}, len(places))
		Places(text, b, masks)
		placesFrom(text, b, twinMasks)
		if !slices.Equal(masks, places) || !slices.Equal(twinMasks, places) {
			t.Fatalf("%q has %q at %x, not at %x or %x", text, b, places, masks, twinMasks)
		}
	}
}
