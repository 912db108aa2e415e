package listing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// With a small budget only high nodes get lists, which are then summed from those of nodes that could not pay.
func TestListsEqualTheirRowsOnAnyBudget(t *testing.T) {
	defer func(level int) { leastUnpaidLevel = level }(leastUnpaidLevel)
	used := 0
	for seed := range fixture.Seeds(24) {
		leastUnpaidLevel = int(seed % 3)
		sorted, s := fixture.Sort(t, brute.Random(seed, 60000)), section.NewSet()
		b := NewBuilder(sorted, func(*suffix.Window) float64 { return 2 / float64(int(1)<<(seed%8)) })
		fixture.Must(t, sorted.Pass(work.Background(), b.Read))
		b.Save(s)
		lists, rng := Open(s), rand.New(rand.NewPCG(seed, 31))
		for range 20 {
			lo := rng.IntN(sorted.Len())
			rows := csa.Range{Lo: uint32(lo), Hi: uint32(lo + 1 + rng.IntN(sorted.Len()-lo))}
			add := func(tally *Tally, r csa.Range) {
				for _, position := range sorted.SA[r.Lo:r.Hi] {
					tally.Add(uint32(sorted.Document(int(position))), 1)
				}
			}
			var got, want Tally
			got.Reset(sorted.Documents())
			want.Reset(sorted.Documents())
			covering, rest := lists.Cover(rows, nil, nil)
			for _, list := range covering {
				lists.Read(list, &got)
			}
			for _, r := range rest {
				add(&got, r)
			}
			add(&want, rows)
			used += len(covering)
			if !slices.Equal(got.Append(nil), want.Append(nil)) {
				t.Fatalf("seed %d: the lists of the rows %v are not their documents", seed, rows)
			}
		}
	}
	if used == 0 {
		t.Fatal("no list was read")
	}
}
