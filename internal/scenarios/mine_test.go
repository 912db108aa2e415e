package scenarios

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// repeats tries every substring.
func (c corpus) repeats(m docfreq.Mining) (rows []string) {
	var texts [][]byte
	var owners []int64
	for i, parts := range c.documents {
		if m.Against != nil && !slices.Contains(slices.Concat(m.Group, m.Against), int64(i)) {
			continue
		}
		for _, part := range parts {
			texts, owners = append(texts, part), append(owners, int64(i))
			if c.bothStrands {
				texts, owners = append(texts, reverseComplement(part)), append(owners, int64(i))
			}
		}
	}
	for _, s := range brute.Substrings(texts) {
		before, after, counts := map[int]bool{}, map[int]bool{}, make([]int64, len(c.documents))
		for k, text := range texts {
			beside := func(at int) int {
				neighbour := k - 1
				if at == len(text) {
					neighbour = k + 1
				}
				switch {
				case at >= 0 && at < len(text):
					return int(text[at])
				case !m.FSMLite:
					return -1 - k
				case neighbour < 0:
					return -1
				case neighbour < len(texts) && owners[neighbour] == owners[k]:
					return '#' << 8
				}
				return '$' << 8
			}
			for _, at := range brute.Offsets(text, s) {
				before[beside(at-1)], after[beside(at+len(s))] = true, true
				counts[owners[k]]++
			}
		}
		r := docfreq.Repeat{Text: s}
		_, occurrences := brute.Count(texts, s)
		for i, count := range counts {
			if m.Group != nil && !slices.Contains(m.Group, int64(i)) {
				r.Against += min(count, 1)
			} else {
				r.Documents, r.Occurrences = r.Documents+min(count, 1), r.Occurrences+count
			}
			if m.Holders && count > 0 {
				r.Holders = append(r.Holders, docfreq.Hit{
					Document: docfreq.Document{Number: int64(i), Name: fmt.Sprint(i)}, Occurrences: count,
				})
			}
		}
		if (len(before) > 1 && len(after) > 1 || m.FSMLite && len(s) == m.MaxLength && occurrences > 1) &&
			len(s) >= m.MinLength && len(s) <= cmp.Or(m.MaxLength, len(s)) && r.Against <= m.MaxAgainst &&
			r.Documents >= max(1, m.MinDocuments) && r.Documents <= cmp.Or(m.MaxDocuments, r.Documents) &&
			(!c.bothStrands || bytes.Compare(s, reverseComplement(s)) != map[bool]int{false: 1, true: -1}[m.FSMLite]) {
			rows = append(rows, fmt.Sprint(r))
		}
	}
	return rows
}

func (c corpus) checkMining(t *testing.T, index *docfreq.Index, m docfreq.Mining) {
	t.Helper()
	var got []string
	for r, err := range index.Mine(t.Context(), m) {
		fixture.Must(t, err)
		got = append(got, fmt.Sprint(r))
	}
	want := c.repeats(m)
	slices.Sort(got)
	if !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Fatalf("%+v in %q:\ngot  %v\nwant %v", m, c.documents, got, want)
	}
}

func TestMiningEveryTinyCollection(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	for documents := range brute.Tiny("ab", 5) {
		c := plain(documents)
		c.checkMining(t, c.build(t, docfreq.Options{CountOnly: true}), docfreq.Mining{})
		c.checkMining(t, c.build(t, docfreq.Options{ShardBytes: 3}),
			docfreq.Mining{MaxLength: 2, FSMLite: true, Holders: true})
	}
}

func TestMiningRandomCollections(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for seed := range uint64(42) {
		c := randomGenomes(rng, 6, 25, seed%4 == 0)
		if seed%2 == 1 {
			c = plain(append(brute.Random(seed/2+7, 80), nil, nil, []byte{0, 0, 1}, []byte{0, 0}))
		}
		m := docfreq.Mining{
			MinLength: rng.IntN(3), MaxLength: rng.IntN(3) * 3, MinDocuments: rng.Int64N(3),
			MaxDocuments: rng.Int64N(3) * 2, FSMLite: seed%3 == 0 && seed%5 > 0,
		}
		options := docfreq.Options{ShardBytes: rng.Int64N(2) * 60, CountOnly: seed%5 == 0}
		m.Holders = !options.CountOnly
		if m.Holders && seed%7 < 4 {
			m.Group, m.MaxAgainst = []int64{0, 2, 4}, rng.Int64N(3)
			m.Against = [][]int64{nil, {1, 3}}[seed%7/2]
		}
		c.checkMining(t, c.build(t, options), m)
	}
}

func TestMiningOnSeveralCoresKeepsItsOrderAndStops(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	index := randomGenomes(rand.New(rand.NewPCG(6, 6)), 10, 8000, true).build(t, docfreq.Options{})
	var rows [2][]string
	for i, cores := range []int{1, 4} {
		runtime.GOMAXPROCS(cores)
		for r, err := range index.Mine(t.Context(), docfreq.Mining{MinLength: 3, Holders: true}) {
			if count, _ := index.Count(r.Text); err != nil || count != r.Count || len(r.Holders) != int(r.Documents) {
				t.Fatalf("%+v (%v) counts as %v", r, err, count)
			}
			rows[i] = append(rows[i], string(r.Text))
		}
	}
	if len(rows[0]) < 10_000 || !slices.Equal(rows[0], rows[1]) {
		t.Errorf("one core gives %d rows, and four give %d or another order", len(rows[0]), len(rows[1]))
	}
	for _, err := range index.Mine(t.Context(), docfreq.Mining{}) {
		fixture.Must(t, err)
		break
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range index.Mine(ctx, docfreq.Mining{}) {
		cancel()
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("a cancelled run ends with %v", last)
	}
}
