package dedup

import (
	"bytes"
	"hash/maphash"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/vector"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// variants are the different texts around the anchors of one group. Nearly always there is only one, as when a whole
// document was copied, and then all its windows share one fate.
type variants struct {
	Rule
	list     []variant
	ofAnchor []int32
	texts    []byte
	byHash   map[uint64]int32 // filled only once there are several

	// These serve compare.
	byLeft, byRight []neighbour
	states          []variantState
	classes         []class
	open            []int32 // the classes that have members
	union           []uint32
}

// A variant is the text of some windows in a row, with its anchor's offset.
type variant struct {
	start, size, offset int
	// documents has the first that hold it, in order. More than the rule asks for are not kept.
	documents []uint32
	// Of its windows, these are the repeated ones, and those of them that an earlier document holds than its first.
	repeated, heldEarlier windowSet
}

func (g *variants) reset(rule Rule) {
	if len(g.byHash) > 1<<10 { // Clearing a large map would cost its size for every later group.
		g.byHash = nil
	}
	clear(g.byHash)
	g.Rule, g.list, g.ofAnchor, g.texts = rule, g.list[:0], g.ofAnchor[:0], g.texts[:0]
}

func (g *variants) textOf(v *variant) []byte { return g.texts[v.start : v.start+v.size] }

var seed = maphash.MakeSeed()

// add takes the next anchor, in the order of the text. Two equal variants do no harm, so a collision needs no care.
func (g *variants) add(a anchor, text []byte) {
	is := func(i int32) bool { return g.list[i].offset == a.offset() && bytes.Equal(g.textOf(&g.list[i]), text) }
	found := int32(len(g.list))
	switch {
	case found == 0:
	case is(g.ofAnchor[len(g.ofAnchor)-1]):
		found = g.ofAnchor[len(g.ofAnchor)-1]
	case is(0):
		found = 0
	default:
		hash := maphash.Bytes(seed, text) + uint64(a.offset())
		if known, isKnown := g.byHash[hash]; isKnown && is(known) {
			found = known
		}
		if g.byHash == nil {
			g.byHash = map[uint64]int32{}
		}
		g.byHash[hash] = found
	}
	if int(found) == len(g.list) {
		g.list = slices.Grow(g.list, 1)[:found+1]
		g.list[found] = variant{start: len(g.texts), size: len(text), offset: a.offset(),
			documents: g.list[found].documents[:0]}
		g.texts = append(g.texts, text...)
	}
	v := &g.list[found]
	if count := len(v.documents); count == 0 || count < g.MinDocuments && v.documents[count-1] != a.document {
		v.documents = append(v.documents, a.document)
	}
	g.ofAnchor = append(g.ofAnchor, found)
}

// A neighbour is a variant in a sorted list, with how many bytes it shares with the one before it.
type neighbour struct{ variant, shared int32 }

// A variantState is what compare needs of a variant for every offset, kept small for the cache.
type variantState struct {
	leftClass int32
	// Only with the anchor at these offsets can one of its windows be in another variant too.
	lowest, highest int16
}

// A class is the variants that have one window.
type class []int32

// compare works out which windows of each variant are repeated.
//
// A window that has the anchor at offset k is k bytes to the anchor's left, and the rest from the anchor on. So sort
// the variants once by their text leftwards, and once by their text rightwards. For each k, those that agree on the k
// bytes to the left lie together in the first order, and those that agree on the rest in the second. Two variants
// have the same window exactly if they lie together in both. That takes one pass over both lists for each k, however
// many variants there are.
func (g *variants) compare() {
	for i := range g.list {
		if v := &g.list[i]; len(v.documents) >= g.MinDocuments {
			v.repeated.addFirst(v.size - g.Bytes + 1)
		}
	}
	if len(g.list) <= 1 {
		return
	}
	g.byLeft = g.sorted(g.byLeft, func(a, b *variant) (int, int) {
		return compareBackwards(g.textOf(a)[:a.offset], g.textOf(b)[:b.offset])
	})
	g.byRight = g.sorted(g.byRight, func(a, b *variant) (int, int) {
		first, second := g.textOf(a)[a.offset:], g.textOf(b)[b.offset:]
		return bytes.Compare(first, second), vector.CommonPrefix(first, second)
	})
	g.classes = slices.Grow(g.classes[:0], len(g.list))[:len(g.list)]
	lowest, highest := g.findSharedOffsets()
	for k := lowest; k <= highest; k++ {
		g.compareAt(k)
	}
}

// findSharedOffsets fills the states, and returns the bounds of all their offsets. What a variant shares with any
// other, it shares with a neighbour.
func (g *variants) findSharedOffsets() (lowest, highest int) {
	g.states = slices.Grow(g.states[:0], len(g.list))[:len(g.list)]
	mostShared := func(list []neighbour, i int) int {
		return int(max(list[i].shared, list[min(i+1, len(list)-1)].shared))
	}
	lowest, highest = g.grams(), -1
	for i, n := range g.byLeft {
		g.states[n.variant].highest = int16(mostShared(g.byLeft, i))
	}
	for i, n := range g.byRight {
		state := &g.states[n.variant]
		state.lowest = int16(min(g.grams(), max(0, g.Bytes-mostShared(g.byRight, i))))
		if state.lowest <= state.highest {
			lowest, highest = min(lowest, int(state.lowest)), max(highest, int(state.highest))
		}
	}
	return lowest, highest
}

// compareAt settles the windows that have the anchor at offset k.
func (g *variants) compareAt(k int) {
	left := int32(0)
	for i, n := range g.byLeft {
		left += int32(work.Bit(i > 0 && int(n.shared) < k))
		g.states[n.variant].leftClass = left
	}
	for i, n := range g.byRight {
		if i == 0 || int(n.shared) < g.Bytes-k {
			g.settle(k)
		}
		state := g.states[n.variant]
		if k < int(state.lowest) || k > int(state.highest) {
			continue
		}
		c := &g.classes[state.leftClass]
		if len(*c) == 0 {
			g.open = append(g.open, state.leftClass)
		}
		*c = append(*c, n.variant)
	}
	g.settle(k)
}

func (g *variants) sorted(list []neighbour, compare func(a, b *variant) (order, shared int)) []neighbour {
	list = list[:0]
	for i := range g.list {
		list = append(list, neighbour{variant: int32(i)})
	}
	slices.SortFunc(list, func(a, b neighbour) int {
		order, _ := compare(&g.list[a.variant], &g.list[b.variant])
		return order
	})
	for i := 1; i < len(list); i++ {
		_, shared := compare(&g.list[list[i-1].variant], &g.list[list[i].variant])
		list[i].shared = int32(shared)
	}
	return list
}

func compareBackwards(a, b []byte) (order, shared int) {
	for shared+8 <= min(len(a), len(b)) && string(a[len(a)-shared-8:][:8]) == string(b[len(b)-shared-8:][:8]) {
		shared += 8
	}
	for shared < min(len(a), len(b)) && a[len(a)-1-shared] == b[len(b)-1-shared] {
		shared++
	}
	if shared == min(len(a), len(b)) {
		return len(a) - len(b), shared
	}
	return int(a[len(a)-1-shared]) - int(b[len(b)-1-shared]), shared
}

// settle marks the window with the anchor at offset k, in each open class that enough documents hold.
func (g *variants) settle(k int) {
	for _, number := range g.open {
		members := g.classes[number]
		g.classes[number] = members[:0]
		first, isRepeated := g.holdersOf(members)
		for i := 0; isRepeated && i < len(members); i++ {
			v := &g.list[members[i]]
			v.repeated.add(v.offset - k)
			if first < v.documents[0] {
				v.heldEarlier.add(v.offset - k)
			}
		}
	}
	g.open = g.open[:0]
}

// holdersOf returns the first document that holds one of some variants, and whether enough do.
func (g *variants) holdersOf(members []int32) (first uint32, isRepeated bool) {
	first, most, sum := uint32(math.MaxUint32), 0, 0
	last := uint32(0)
	for _, member := range members {
		documents := g.list[member].documents
		first, last = min(first, documents[0]), max(last, documents[len(documents)-1])
		most, sum = max(most, len(documents)), sum+len(documents)
	}
	if most >= g.MinDocuments || sum < g.MinDocuments || g.MinDocuments == 2 {
		return first, sum >= g.MinDocuments && first < last
	}
	g.union = g.union[:0]
	for i, member := range members {
		g.union = append(g.union, g.list[member].documents...)
		if len(g.union) >= 2*g.MinDocuments || i == len(members)-1 {
			slices.Sort(g.union)
			g.union = slices.Compact(g.union)
			if len(g.union) >= g.MinDocuments {
				return first, true
			}
		}
	}
	return first, false
}
