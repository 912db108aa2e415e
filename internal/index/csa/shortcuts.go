package csa

import (
	"encoding/binary"
	"slices"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// shortcuts holds the ranges of the text's commonest strings, so that a search takes four
// steps with one lookup for as long as its pattern stays common. Those first steps are the
// dear ones, as the two ends of a wide range lie in different blocks.
//
// It is a trie with four bytes on each edge, kept in a hash table with one cache line a bucket.
// Only ranges whose last step shrank are kept, so that a Match still knows its Shrunk.
type shortcuts []shortcutBucket

type shortcutBucket struct {
	keys   [ways]uint64 // the parent in the high half, the four bytes in the low; 0 if unused
	ranges [ways][2]uint32
}

const (
	ways       = 4
	edgeBytes  = 4
	rootParent = 1 // an entry is named by its place in the table plus 2
	maxEdges   = 8
)

// shortcutBuckets sizes the table at 0.05 bits a symbol, which is little beside any index. A
// text of few letters gets more: there, a few long strings cover most of it.
func shortcutBuckets(sorted *suffix.Sorted, indexBytes int) int {
	const symbolsPerByte, most = 160, 7 << 19
	size := sorted.Len() / symbolsPerByte
	if sorted.FewLetters() {
		size = most
	}
	return min(size, indexBytes/5, most) / 64
}

func edgeKey(parent uint32, text []byte, end uint32) uint64 {
	return uint64(parent)<<32 | uint64(binary.LittleEndian.Uint32(text[end-edgeBytes:]))
}

func (t shortcuts) bucket(key uint64) uint32 {
	return uint32((key * 0x9e3779b97f4a7c15 >> 32) * uint64(len(t)) >> 32)
}

// jumps are the lanes that are still in the trie, with the edge that each tries next.
type jumps struct {
	keys           [kernel.Lanes]uint64
	ranges         [kernel.Lanes][2]uint32
	lanes, buckets [kernel.Lanes]uint32
}

// take moves each lane as far down the trie as its pattern goes. It does not branch on what
// it finds, which no processor could predict.
func (t shortcuts) take(s *Searcher, lanes int, rows uint32) {
	if len(t) == 0 {
		return
	}
	b, j, count := &s.batch, &s.jumps, 0
	for i, left := range b.Left[:lanes] {
		if left >= edgeBytes {
			key := edgeKey(rootParent, s.patterns[i], left)
			j.keys[count] = key
			j.lanes[count] = uint32(i)
			j.buckets[count] = t.bucket(key)
			count++
		}
	}
	for count > 0 {
		s.scratch.Lines += count
		hits := 0
		raw.EachPrefetched(t, j.buckets[:count], func(lo, hi int) { hits = t.probe(j, lo, hi, hits) })
		count = 0
		for i, entry := range j.buckets[:hits] {
			slot, found := j.lanes[i]%kernel.Lanes, &j.ranges[i]
			lo := min(found[0], rows)
			hi := min(found[1], rows)
			left := b.Left[slot] - edgeBytes
			b.Lo[slot] = lo
			b.Hi[slot] = hi
			b.Size[slot] = hi - lo
			b.Shrunk[slot] = lo
			b.Left[slot] = left
			more := work.Bit(left >= edgeBytes)
			key := edgeKey(entry+2, s.patterns[slot], left+edgeBytes&uint32(more-1))
			j.keys[count] = key
			j.lanes[count] = slot
			j.buckets[count] = t.bucket(key)
			count += more
		}
	}
}

// takeOne is take for a lone pattern. It returns the range that it reaches, and the bytes that are left before that.
func (t shortcuts) takeOne(pattern []byte, rows uint32) (lo, hi uint32, left int) {
	hi, left = rows, len(pattern)
	for parent := uint32(rootParent); len(t) > 0 && left >= edgeBytes; left -= edgeBytes {
		key := edgeKey(parent, pattern, uint32(left))
		at := t.bucket(key)
		way := slices.Index(t[at].keys[:], key)
		if way < 0 {
			break
		}
		lo, hi = min(t[at].ranges[way][0], rows), min(t[at].ranges[way][1], rows)
		parent = at*ways + uint32(way) + 2
	}
	return lo, hi, left
}

// probe looks up the keys [lo, hi), moves those that it finds up to the hits before them, and returns the new number.
// For a hit, the bucket's place holds the entry's.
func (t shortcuts) probe(j *jumps, lo, hi, hits int) int {
	for i := lo; i < hi; i++ {
		key, bucket := j.keys[i], &t[j.buckets[i]]
		keys := &bucket.keys
		way := (work.Bit(keys[1] == key) + 2*work.Bit(keys[2] == key) + 3*work.Bit(keys[3] == key)) & (ways - 1)
		j.lanes[hits] = j.lanes[i]
		j.buckets[hits] = j.buckets[i]*ways + uint32(way)
		j.ranges[hits] = bucket.ranges[way]
		hits += work.Bit(keys[way] == key)
	}
	return hits
}

// A candidate is a string that several samples of the text end with.
type candidate struct {
	text   []byte
	parent *candidate
	lo, hi uint32
	name   uint32 // 0 until it is in the table
}

func buildShortcuts(x *Index, text []byte, buckets int) shortcuts {
	t := make(shortcuts, buckets)
	if len(t) == 0 {
		return t
	}
	candidates := commonStrings(x, text, 8*ways*len(t))
	// A parent is never rarer than its child, and the sort keeps it ahead on a tie.
	order := make([]uint64, len(candidates))
	for i, c := range candidates {
		order[i] = uint64(^(c.hi-c.lo))<<32 | uint64(i)
	}
	slices.Sort(order)
	for _, place := range order {
		c := candidates[uint32(place)]
		if c.parent.name == 0 {
			continue
		}
		key := edgeKey(c.parent.name, c.text, edgeBytes)
		at := t.bucket(key)
		if way := slices.Index(t[at].keys[:], 0); way >= 0 {
			t[at].keys[way], t[at].ranges[way] = key, [2]uint32{c.lo, c.hi}
			c.name = at*ways + uint32(way) + 2
		}
	}
	return t
}

// commonStrings returns, shortest first, the strings that at least two of about count evenly
// spaced places end with.
func commonStrings(x *Index, text []byte, count int) (found []*candidate) {
	var ends []uint64
	// The step is odd, so that it does not keep time with records of a round length.
	for end, step := maxEdges*edgeBytes, len(text)/count|1; end <= len(text); end += step {
		ends = append(ends, uint64(end))
	}
	level := []group{{&candidate{name: rootParent}, ends}}
	for length := edgeBytes; length <= maxEdges*edgeBytes; length += edgeBytes {
		size := len(level)/64 + 1
		longer := make([][]group, (len(level)+size-1)/size)
		_ = work.Each(len(longer), func(_, task int) error {
			longer[task] = x.keepShrinking(splitGroups(level[task*size:min(len(level), (task+1)*size)], text, length))
			return nil
		})
		level = slices.Concat(longer...)
		for _, g := range level {
			found = append(found, g.string)
		}
	}
	return found
}

// A group is the sampled places that end with one string.
type group struct {
	string *candidate
	ends   []uint64 // the places in the low half; the high half is for sorting
}

// splitGroups returns the groups of at least two places whose strings are one edge longer, of that length.
func splitGroups(groups []group, text []byte, length int) (next []group) {
	for _, g := range groups {
		for i, end := range g.ends {
			g.ends[i] = uint64(binary.LittleEndian.Uint32(text[int(uint32(end))-length:]))<<32 | uint64(uint32(end))
		}
		slices.Sort(g.ends)
		for lo, hi := 0, 0; lo < len(g.ends); lo = hi {
			for hi < len(g.ends) && g.ends[hi]>>32 == g.ends[lo]>>32 {
				hi++
			}
			end := int(uint32(g.ends[lo]))
			if hi-lo >= 2 {
				next = append(next, group{&candidate{text: text[end-length : end], parent: g.string}, g.ends[lo:hi]})
			}
		}
	}
	return next
}

// keepShrinking gives the groups' strings their ranges, and keeps those whose last step shrank.
func (x *Index) keepShrinking(groups []group) (kept []group) {
	searcher := searchers.Get().(*Searcher)
	defer searchers.Put(searcher)
	for batch := range slices.Chunk(groups, kernel.Lanes) {
		patterns := make([][]byte, len(batch))
		for i, g := range batch {
			patterns[i] = g.string.text
		}
		for i, m := range x.Find(searcher, patterns) {
			if m.Lo < m.Hi && m.Shrunk == m.Lo {
				batch[i].string.lo, batch[i].string.hi = m.Lo, m.Hi
				kept = append(kept, batch[i])
			}
		}
	}
	return kept
}
