package dedup

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// bruteCuts goes by the definition.
func bruteCuts(documents [][][]byte, rule Rule) (cuts [][][2]int) {
	holders := map[string][]int{}
	for number, parts := range documents {
		for _, text := range parts {
			for at := 0; at+rule.Bytes <= len(text); at++ {
				window := string(text[at : at+rule.Bytes])
				holders[window] = slices.Compact(append(holders[window], number))
			}
		}
	}
	for number, parts := range documents {
		for _, text := range parts {
			isCut := make([]bool, len(text))
			for at := 0; at+rule.Bytes <= len(text); at++ {
				own := holders[string(text[at:at+rule.Bytes])]
				for k := 0; k < rule.Bytes && len(own) >= rule.MinDocuments &&
					(!rule.KeepsFirst || own[0] != number); k++ {
					isCut[at+k] = true
				}
			}
			cuts = append(cuts, wholeCharacters(text, isCut))
		}
	}
	return cuts
}

func wholeCharacters(text []byte, isCut []bool) (cuts [][2]int) {
	for at, size := 0, 0; at < len(text); at += size {
		_, size = utf8.DecodeRune(text[at:])
		if slices.Contains(isCut[at:at+size], false) {
			continue
		}
		if last := len(cuts) - 1; last >= 0 && cuts[last][1] == at {
			cuts[last][1] += size
		} else {
			cuts = append(cuts, [2]int{at, at + size})
		}
	}
	return cuts
}

// findCuts makes a share of every few documents, and judges in some tasks.
func findCuts(t *testing.T, documents [][][]byte, rule Rule, memory int64, each, tasks int) (cuts [][][2]int) {
	space, anchorer := new(spool.Space), rule.NewAnchorer()
	defer space.Close()
	space.Allow(memory)
	var shares []*Share
	for some := range slices.Chunk(documents, each) {
		share := NewShare(space, memory)
		for _, parts := range some {
			batch := new(Batch)
			anchorer.Add(batch, len(parts), func(i int) []byte { return parts[i] })
			fixture.Must(t, share.Add(batch))
		}
		fixture.Must(t, share.Flush())
		shares = append(shares, share)
	}
	text, err := NewText(space, rule, shares)
	fixture.Must(t, err)
	var found []*Runs
	for task := range tasks {
		runs, err := text.Judge(t.Context(), space.New(""), memory, task, tasks, func(float64) {})
		fixture.Must(t, err)
		found = append(found, runs)
	}
	cutter, start := text.NewCutter(found, memory), int64(0)
	for _, part := range slices.Concat(documents...) {
		own, err := cutter.Next(nil, start, start+int64(len(part)))
		fixture.Must(t, err)
		cuts, start = append(cuts, own), start+int64(len(part))
	}
	return cuts
}

func check(t *testing.T, documents [][][]byte, rule Rule, memory int64, each, tasks int) {
	got, want := findCuts(t, documents, rule, memory, each, tasks), bruteCuts(documents, rule)
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Fatalf("%+v with the mask %x on %q gives\n%v, not\n%v", rule, hashMask, documents, got, want)
	}
}

// Every text of up to 10 letters is cut in two at every place. Their letters differ, so one run holds them all.
func TestEveryTinyCollection(t *testing.T) {
	for _, rule := range []Rule{{2, 2, true}, {3, 2, false}, {4, 2, true}} {
		for length := 2; length <= 10; length++ {
			for split := 1; split < length; split++ {
				var documents [][][]byte
				for letters := range 1 << length {
					text, own := make([]byte, length), byte(2*(letters%64))
					for i := range text {
						text[i] = own + byte(letters>>i&1)
					}
					documents = append(documents, [][]byte{text[:split]}, [][]byte{text[split:]})
					if len(documents) == min(128, 2<<length) {
						check(t, documents, rule, 1<<30, len(documents), 1)
						documents = nil
					}
				}
			}
			if testing.Short() && length == 8 {
				break
			}
		}
	}
}

func TestRandomCollections(t *testing.T) {
	defer func() { hashMask = math.MaxUint64 }()
	for seed := range fixture.Seeds(400) {
		rng := rand.New(rand.NewPCG(seed, 21))
		hashMask = []uint64{math.MaxUint64, math.MaxUint64, 0, 1, 0xf}[rng.IntN(5)]
		rule := Rule{[]int{4, 9, 32, 200, 600}[rng.IntN(5)], []int{2, 2, 3, 5}[rng.IntN(4)], rng.IntN(2) == 0}
		letters, pool := []string{"a", "b", "é", "語", " ", "\xff"}[:2+rng.IntN(5)], []byte("a")
		documents := make([][][]byte, 2+rng.IntN(10))
		for number := range documents {
			for range 1 + rng.IntN(2) {
				var text []byte
				for range rng.IntN(6) {
					var piece []byte
					for range rng.IntN(1 + rng.IntN(rule.Bytes)) {
						piece = append(piece, letters[rng.IntN(len(letters))]...)
					}
					switch from := rng.IntN(len(pool)); rng.IntN(4) {
					case 0:
						piece = bytes.Repeat(piece[:min(len(piece), 1+rng.IntN(7))], rng.IntN(2*rule.Bytes))
					case 1, 2:
						piece = pool[from:min(len(pool), from+rng.IntN(4*rule.Bytes))]
					}
					text = append(text, piece...)
				}
				documents[number], pool = append(documents[number], text), append(pool, text...)
			}
		}
		check(t, documents, rule, []int64{0, 1 << 30}[rng.IntN(2)], 1+rng.IntN(12), 1+rng.IntN(3))
	}
}
