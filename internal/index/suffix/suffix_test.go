package suffix_test

import (
	"bytes"
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// naive is a collection sorted by comparing whole suffixes.
type naive struct {
	text              []int // 0 for a separator
	sa, lcp, document []int32
}

func sortNaively(documents [][]byte) (n naive) {
	var owner []int32
	for i, document := range documents {
		for _, b := range document {
			n.text, owner = append(n.text, int(b)+1), append(owner, int32(i))
		}
		n.text, owner = append(n.text, 0), append(owner, int32(i))
	}
	for i := range n.text {
		n.sa = append(n.sa, int32(i))
	}
	slices.SortFunc(n.sa, func(a, b int32) int { return slices.Compare(n.text[a:], n.text[b:]) })
	for row, p := range n.sa {
		length := int32(0)
		for row > 0 && n.text[p+length] != 0 && n.text[p+length] == n.text[n.sa[row-1]+length] {
			length++
		}
		n.lcp, n.document = append(n.lcp, length), append(n.document, owner[p])
	}
	return n
}

func checkArrays(t *testing.T, documents [][]byte) {
	t.Helper()
	sorted, want := fixture.Sort(t, documents), sortNaively(documents)
	if !slices.Equal(sorted.SA, want.sa) {
		t.Fatalf("%.80q: the suffix array is wrong", documents)
	}
	var lcps, owners []int32
	sorted.Scan(0, sorted.Len(), func(_ int, l, d []int32) { lcps, owners = append(lcps, l...), append(owners, d...) })
	if !slices.Equal(lcps, want.lcp) || !slices.Equal(owners, want.document) {
		t.Fatalf("%.80q: the LCP or the document array is wrong", documents)
	}
	before := make([]int, sorted.Len())
	for _, b := range sorted.ByFrequency() {
		runs := sorted.Runs(b, 0)
		for {
			lo, hi := runs.Next()
			if lo == hi {
				break
			}
			for row := lo; row < hi; row++ {
				before[row] = int(b) + 1
			}
		}
	}
	for row, p := range want.sa {
		if before[row] != want.text[(int(p)+len(want.text)-1)%len(want.text)] {
			t.Fatalf("%.80q: the runs miss row %d of the BWT", documents, row)
		}
	}
}

func TestArrays(t *testing.T) {
	for documents := range brute.Tiny("\x00a", 8) {
		checkArrays(t, documents)
	}
	for seed := range uint64(84) {
		checkArrays(t, brute.Random(seed, 3000))
	}
}

// A text this large has names beyond the cached buckets, and is worked on in several pieces.
func TestLargeTextIsSorted(t *testing.T) {
	suffix.UseLargeBuckets(t)
	for _, seed := range []uint64{9, 18, 16} {
		if seed != 9 {
			fixture.Long(t)
		}
		sorted := fixture.Sort(t, brute.Random(seed, 1500000))
		rank := make([]int32, sorted.Len()+1)
		for row, p := range sorted.SA {
			rank[p] = int32(row) + 1
		}
		first := func(p int32) int {
			if sorted.EndAfter(int(p)) == int(p) {
				return -1
			}
			return int(sorted.Text[p])
		}
		for row := 1; row < sorted.Len(); row++ {
			a, b := sorted.SA[row-1], sorted.SA[row]
			if cmp.Or(first(a)-first(b), int(rank[a+1]-rank[b+1])) >= 0 {
				t.Fatalf("seed %d: rows %d and %d are out of order", seed, row-1, row)
			}
			if b > 0 && sorted.BWT[row] != sorted.Text[b-1] {
				t.Fatalf("seed %d: row %d of the BWT is wrong", seed, row)
			}
		}
	}
}

// The sweep must report exactly the ranges that the definitions give, with their documents.
func TestSweep(t *testing.T) {
	check := func(documents [][]byte) {
		sorted, want := fixture.Sort(t, documents),
			map[suffix.Nodes]map[[2]uint32]uint32{suffix.AllNodes: {}, suffix.AskedNodes: {}}
		for _, pattern := range brute.Substrings(documents) {
			holders, occurrences := brute.Count(documents, pattern)
			if occurrences < 2 {
				continue
			}
			lo := uint32(slices.IndexFunc(sorted.SA, func(p int32) bool {
				return bytes.HasPrefix(sorted.Text[p:sorted.EndAfter(int(p))], pattern)
			}))
			rows := [2]uint32{lo, lo + uint32(occurrences)}
			want[suffix.AllNodes][rows] = uint32(occurrences - holders)
			shrinks := len(pattern) == 1
			if !shrinks {
				_, wider := brute.Count(documents, pattern[1:])
				shrinks = wider > occurrences
			}
			if shrinks {
				want[suffix.AskedNodes][rows] = uint32(occurrences - holders)
			}
		}
		for which, nodes := range want {
			var mu sync.Mutex
			seen := 0
			fixture.Must(t, sorted.Sweep(work.Background(), which, func(_ byte, batch []suffix.Node) {
				mu.Lock()
				defer mu.Unlock()
				for _, node := range batch {
					if repeats, found := nodes[[2]uint32{node.Lo, node.Hi}]; !found || repeats != node.Repeats {
						t.Errorf("%q: sweep %d reports %+v", documents, which, node)
					}
				}
				seen += len(batch)
			}))
			if seen != len(nodes) || t.Failed() {
				t.Fatalf("%q: sweep %d reports %d nodes of %d", documents, which, seen, len(nodes))
			}
		}
	}
	for documents := range brute.Tiny("ab", 8) {
		check(documents)
	}
	for seed := range uint64(42) {
		check(brute.Random(seed, 70))
	}
}

// Large nodes count their repeats in other ways than small ones, and a deep path outgrows the sweep's first stack.
func TestSweepOfLargeNodes(t *testing.T) { suffix.InBothWays(t, checkLargeNodes) }

func checkLargeNodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	zeros := [][]byte{make([]byte, 150000), make([]byte, 70000), append(make([]byte, 140000), 1)}
	for _, documents := range [][][]byte{revisions(1, 3000, 200), zeros} {
		sorted := fixture.Sort(t, documents)
		owners := make([]uint32, sorted.Len())
		sorted.DocumentsOf(sorted.SA, owners)
		var mu sync.Mutex
		var nodes []suffix.Node
		fixture.Must(t, sorted.Sweep(work.Background(), suffix.AllNodes, func(_ byte, batch []suffix.Node) {
			mu.Lock()
			defer mu.Unlock()
			nodes = append(nodes, batch...)
		}))
		// The largest come first, and those that are checked get ever further apart.
		slices.SortFunc(nodes, func(a, b suffix.Node) int { return cmp.Compare(b.Hi-b.Lo, a.Hi-a.Lo) })
		for i := 0; i < len(nodes); i += 1 + rng.IntN(1+i/8) {
			seen, repeats := make([]bool, len(documents)), uint32(0)
			for _, owner := range owners[nodes[i].Lo:nodes[i].Hi] {
				repeats += uint32(work.Bit(seen[owner]))
				seen[owner] = true
			}
			if nodes[i].Repeats != repeats {
				t.Fatalf("%+v has %d repeats", nodes[i], repeats)
			}
		}
	}
}

// In long runs of the BWT the sweep skips rows, which must lose no asked node.
func TestSweepOfRepetitiveText(t *testing.T) {
	for seed := range uint64(6) {
		documents := revisions(seed, 60, 150)
		sorted, want := fixture.Sort(t, documents), sortNaively(documents)
		ranges := func(which suffix.Nodes) (found []suffix.Node) {
			var mu sync.Mutex
			fixture.Must(t, sorted.Sweep(work.Background(), which, func(_ byte, batch []suffix.Node) {
				mu.Lock()
				defer mu.Unlock()
				for _, node := range batch {
					node.Own = 0
					found = append(found, node)
				}
			}))
			slices.SortFunc(found, func(a, b suffix.Node) int {
				return cmp.Or(int(a.Lo)-int(b.Lo), int(a.Hi)-int(b.Hi))
			})
			return found
		}
		lcps := append(want.lcp, 0)
		asked := slices.DeleteFunc(ranges(suffix.AllNodes), func(node suffix.Node) bool {
			rest := sorted.Text[want.sa[node.Lo]+1:][:max(lcps[node.Lo], lcps[node.Hi])]
			if len(rest) == 0 {
				return false
			}
			_, occurrences := brute.Count(documents, rest)
			return occurrences == int(node.Hi-node.Lo)
		})
		if got := ranges(suffix.AskedNodes); !slices.Equal(got, asked) {
			t.Fatalf("seed %d: the sweep reports %d nodes, and %d are asked", seed, len(got), len(asked))
		}
	}
}

func TestMultiples(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	w := suffix.Window{First: 7}
	for _, position := range rng.Perm(5000) {
		w.Rows = append(w.Rows, suffix.Row(rng.Int32())<<32|suffix.Row(position))
	}
	for _, period := range []int{1, 2, 3, 24, 32, 4999, 1 << 30} {
		want := map[int]int{}
		for i, row := range w.Rows {
			if position := int(row.Position()); position%period == 0 {
				want[w.First+i] = position / period
			}
		}
		if got := maps.Collect(w.Multiples(period)); !maps.Equal(got, want) {
			t.Errorf("the multiples of %d are %v, not %v", period, want, got)
		}
	}
}
