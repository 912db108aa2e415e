package blocks

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// versions returns parts that each differ from an earlier one by a few edits, with the other strand of each if asked.
func versions(rng *rand.Rand, alphabet string, length, count int, bothStrands bool) (text []byte, ends []uint32) {
	drawn := func(n int) (part []byte) {
		for range n {
			part = append(part, alphabet[rng.IntN(len(alphabet))])
		}
		return part
	}
	parts := [][]byte{drawn(length), nil, bytes.Repeat(drawn(3), length/20)}
	for len(parts) < count {
		part := slices.Clone(parts[rng.IntN(len(parts)/3+1)*3%len(parts)])
		for range len(part) / 1500 {
			at := rng.IntN(len(part))
			part = slices.Replace(part, at, min(len(part), at+rng.IntN(3)),
				append(drawn(rng.IntN(3)), "N"[:rng.IntN(9)/8]...)...)
		}
		parts = append(parts, part)
	}
	for _, part := range parts {
		text = append(append(text, part...), 0)
		if bothStrands {
			other, _ := fold.AppendReverseComplement(nil, part)
			ends = append(ends, uint32(len(text)-1), uint32(len(text)+len(other)))
			text = append(append(text, other...), 0)
		}
	}
	return text, ends
}

func TestCopiesGiveTheText(t *testing.T) {
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 31))
		alphabet, bothStrands := []string{"ACGT", "ACGT", "etaoin shrdlu"}[seed%3], seed%3 == 0
		count := []int{3, 40}[seed/3%2]
		text, ends := versions(rng, alphabet, 1<<(8+seed/2%10), count, bothStrands)
		if seed == 12 { // One strand is not what it should be.
			text[ends[1]-5] = 'N'
		}
		s := section.NewSet()
		fixture.Must(t, Build(work.Background(), s, text, Options{StrandEnds: ends}))
		s = fixture.Reload(t, s)
		reader := Open(s, len(text)).Reader()
		fixture.Must(t, s.Err())
		if isLarge := count > 3 && len(text) > 200_000; isLarge && (reader.copies == nil || s.Size() > len(text)/12) {
			t.Errorf("seed %d: %d bytes of versions take %d", seed, len(text), s.Size())
		}
		for i := range 200 {
			from := rng.IntN(len(text)) * min(i, 1)
			out := make([]byte, min(len(text)-from, 1<<(23-i%24)))
			reader.Beats(from, 100)
			reader.Read(out, from)
			if !bytes.Equal(out, text[from:][:len(out)]) {
				t.Fatalf("seed %d: %d bytes from %d of %d differ", seed, len(out), from, len(text))
			}
		}
	}
}

func TestShortEditsAreStoredOnce(t *testing.T) {
	const versions, apart, editBytes = 60, 500, 100
	source := rand.NewChaCha8([32]byte{})
	fresh := make([]byte, versions*(apart+editBytes))
	_, _ = source.Read(fresh)
	version, edits := slices.Clone(fresh[:versions*apart]), fresh[versions*apart:]
	var text []byte
	for i := range versions {
		text = append(text, version...)
		copy(version[i*apart:], edits[i*editBytes:][:editBytes])
	}
	s := section.NewSet()
	fixture.Must(t, Build(work.Background(), s, text, Options{}))
	reader, out := Open(fixture.Reload(t, s), len(text)).Reader(), make([]byte, len(text))
	reader.Read(out, 0)
	if !bytes.Equal(out, text) || reader.stored > len(fresh)*5/4 {
		t.Errorf("the text differs, or its %d new bytes make a dictionary of %d", len(fresh), reader.stored)
	}
}
