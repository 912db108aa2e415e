package blocks

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

func stored(t *testing.T, text []byte) *Text {
	s := section.NewSet()
	if err := Build(work.Background(), s, text, Options{OnlyFrames: true}); err != nil {
		t.Fatal(err)
	}
	return Open(s, len(text))
}

func letters(rng *rand.Rand, length int) []byte {
	text := make([]byte, length)
	for i := range text {
		text[i] = 'a' + byte(rng.IntN(16))
	}
	return text
}

func TestEveryStretchComesBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(22, 0))
	versions := bytes.Repeat(letters(rng, 100_000), 25)
	for _, text := range [][]byte{{0}, letters(rng, 1<<smallShift), letters(rng, 2_200_000), versions} {
		blocks := stored(t, text)
		if isVersioned := len(text) == len(versions); isVersioned != (blocks.frames.shift == largeShift) {
			t.Errorf("%d bytes get blocks of 2^%d", len(text), blocks.frames.shift)
		}
		for range 30 {
			from := rng.IntN(len(text))
			out := make([]byte, min(len(text)-from, 1<<rng.IntN(22)))
			reader := blocks.Reader()
			reader.Read(out, from)
			reader.Release()
			if !bytes.Equal(out, text[from:][:len(out)]) {
				t.Fatalf("%d bytes from %d of %d differ", len(out), from, len(text))
			}
		}
	}
}

func TestNoDamageGivesOtherText(t *testing.T) {
	text := letters(rand.New(rand.NewPCG(22, 1)), 500)
	blocks, faults := stored(t, text), 0
	for i := range blocks.frames.packed {
		blocks.frames.packed[i] ^= 0x10
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					_ = cause.(store.Fault)
					faults++
				}
			}()
			out := make([]byte, len(text))
			(&Reader{Text: blocks, latest: block{number: -1}}).Read(out, 0)
			if !bytes.Equal(out, text) {
				t.Errorf("a change to byte %d goes unnoticed", i)
			}
		}()
		blocks.frames.packed[i] ^= 0x10
	}
	if faults == 0 {
		t.Error("no damage was noticed")
	}
}
