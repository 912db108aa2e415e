package scenarios

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/docfreq/docfreq"
)

// markers tests every window of the group's first document against every document.
func (c corpus) markers(m docfreq.Marking) (want []docfreq.Marker) {
	marks := func(window []byte) bool {
		inside, outside := 0, int64(0)
		for _, number := range c.holders([]string{string(window)}, false) {
			if slices.Contains(m.Group, int64(number)) {
				inside++
			} else if m.Against == nil || slices.Contains(m.Against, int64(number)) {
				outside++
			}
		}
		return float64(inside) >= m.MinShare*float64(len(m.Group)) && outside <= m.MaxAgainst
	}
	for k, text := range c.documents[m.Group[0]] {
		for start := 0; start+m.Length <= len(text); start++ {
			last := start
			for last+m.Length <= len(text) && marks(text[last:last+m.Length]) {
				last++
			}
			end := last - 1 + m.Length
			if last > start {
				want = append(want, docfreq.Marker{
					Part: k, PartName: partName(k), Start: int64(start), End: int64(end), Text: text[start:end],
				})
			}
			start = last
		}
	}
	return want
}

func TestEveryWindowOfEveryMarker(t *testing.T) {
	t.Parallel()
	found := 0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 7))
		bases := []string{"A", "C", "G", "T"}
		c := corpus{bothStrands: seed%2 == 0}
		common, own := joinRandom(rng, bases, 150), joinRandom(rng, bases, 150)
		for number := range 7 {
			genome := slices.Concat(common, own[:len(own)*(number%2)], joinRandom(rng, bases, 30))
			genome[rng.IntN(len(genome))] = 'A'
			if rng.IntN(3) == 0 {
				genome = reverseComplement(genome)
			}
			cut := rng.IntN(len(genome))
			c.documents = append(c.documents, [][]byte{bytes.Clone(genome[:cut]), nil, genome[cut:]})
		}
		m := docfreq.Marking{
			Group: []int64{3, 1, 5}, Length: 4 + int(seed), MinShare: []float64{1, 1, 0.5}[seed%3],
			MaxAgainst: int64(seed % 4 / 3),
		}
		if seed%5 == 4 {
			m.Against = []int64{0, 6}
		}
		index := c.build(t, docfreq.Options{Sequences: true, ShardBytes: 1500})
		got, want := collect(t, index.Markers(t.Context(), m)), c.markers(m)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d gives %v, not %v", seed, got, want)
		}
		found += len(got)
	}
	if found < 20 {
		t.Errorf("only %d markers were tested", found)
	}
}
