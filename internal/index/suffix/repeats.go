package suffix

import (
	"math/bits"
	"sort"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A row's twin is the previous row of its document. When the sweep passes a row, it strikes out the twin. So at the
// moment when a node closes, each of its documents has one row left in it, and its repeats are its struck rows:
//
//	document  3 1 3 2 1 3 | 2
//	struck    x x x . . .       a node of these six rows has 3 repeats
//
// Nearly all nodes are small. For those, each row keeps one word with the bits of the 64 rows up to it, as they
// were when it was passed. A large node counts in a bitvector of the whole subtree, which has three levels of sums.
// Where the documents are few, it is quicker to keep no bitvector, and to look at each one's latest row.
type repeatCounter struct {
	latest  []uint32    // each document's latest row
	holders positionSet // unless it is nil, latest has only these documents

	*recentRows
	word uint64 // the last of recent

	passed uint32 // the row after the last that was passed

	origin uint32      // the row of bit 0, which lies before the subtree and takes the twins that are not in it
	row    uint32      // the first whose twin is not yet in the bitvector
	struck []uint64    // nil for few documents
	sums   [3][]uint32 // of the bits in each stretch of 1 << sumShift(level) rows

	// These are the first bit of the last large node, and the ones from there on. Its parent often starts nearby, and
	// in periodic text always.
	lastFirst, lastOnes uint32
}

// recentRows holds the last rows that were passed, in a ring.
type recentRows struct {
	twins  [ringRows]uint32
	recent [ringRows]uint64 // bit k is for the row k places up
}

// Tests lower fewDocuments.
var fewDocuments = 1 << 10

func sumShift(level int) int { return 10 + 7*level }

// start prepares for the subtree of rows [lo, hi). The caller must free the counter afterwards.
func (c *repeatCounter) start(lo, hi uint32, documents int, holders positionSet) (err error) {
	c.holders = holders
	if holders != nil {
		documents = holders.count()
	}
	if c.latest, err = raw.Alloc[uint32](documents); err != nil {
		return err
	}
	c.passed, c.origin, c.row, c.lastFirst = lo, lo-1, lo, 1
	if documents <= fewDocuments {
		return nil
	}
	size := int(hi - c.origin)
	for level := range c.sums {
		c.sums[level] = make([]uint32, size>>sumShift(level)+1)
	}
	c.struck, err = raw.Alloc[uint64](size/64 + 1)
	return err
}

func (c *repeatCounter) free() {
	raw.Free(c.struck)
	raw.Free(c.latest)
}

// useRing goes on in a ring that other subtrees may have used since. All rows so far must have been struck.
func (c *repeatCounter) useRing(ring *recentRows) {
	c.recentRows = ring
	c.recent[(c.passed-1)%ringRows] = c.word
}

// pass takes the documents of up to a batch of next rows, and changes them.
func (c *repeatCounter) pass(row uint32, documents []uint32) {
	latest, word, ring := c.latest, c.word, c.recentRows
	for i := 0; c.holders != nil && i < len(documents); i++ {
		documents[i] = uint32(c.holders.rank(int32(documents[i])))
	}
	if len(latest) > cachedBuckets {
		raw.Prefetch(latest, documents, 0)
	}
	for _, document := range documents {
		twin := latest[document]
		latest[document] = row
		word = word<<1 | 1<<(row-twin)
		ring.twins[row%ringRows] = twin
		ring.recent[row%ringRows] = word
		row++
	}
	c.word, c.passed = word, row
}

// strikeUntil brings the bitvector to the moment when the sweep reached a row.
func (c *repeatCounter) strikeUntil(end uint32) {
	if c.struck == nil {
		return
	}
	struck, low, middle, high := c.struck, c.sums[0], c.sums[1], c.sums[2]
	twins, lastFirst, lastOnes := &c.twins, c.lastFirst, c.lastOnes
	for row, origin := c.row, c.origin; row < end; row++ {
		at := twins[row%ringRows] - origin
		at &= -uint32(work.Bit(at < row-origin))
		struck[at/64] |= 1 << (at % 64)
		low[at>>sumShift(0)]++
		middle[at>>sumShift(1)]++
		high[at>>sumShift(2)]++
		lastOnes += uint32(work.Bit(at >= lastFirst))
	}
	c.row, c.lastOnes = end, lastOnes
}

// repeats returns those of the node [lo, hi). Nodes must come in postorder.
func (c *repeatCounter) repeats(lo, hi uint32) uint32 {
	if hi-lo <= 64 {
		return uint32(bits.OnesCount64(c.recent[(hi-1)%ringRows] << ((64 - (hi - lo)) % 64)))
	}
	return c.repeatsOfLarge(lo, hi)
}

// documentsAmongFew counts the documents of a node. Those of all passed rows from lo on have their latest row there.
// That is too many by the documents that first come after the node, in rows whose twins lie before it.
func (c *repeatCounter) documentsAmongFew(lo, hi uint32) uint32 {
	count := vector.CountAtLeast(c.latest, lo)
	for hi < c.passed {
		twins := c.twins[hi%ringRows:]
		twins = twins[:min(len(twins), int(c.passed-hi))]
		count -= len(twins) - vector.CountAtLeast(twins, lo)
		hi += uint32(len(twins))
	}
	return uint32(count)
}

// repeatsOfLarge counts all bits from lo on, as none is set from hi on.
func (c *repeatCounter) repeatsOfLarge(lo, hi uint32) uint32 {
	const nearby = 512
	if c.struck == nil {
		return hi - lo - c.documentsAmongFew(lo, hi)
	}
	c.strikeUntil(hi)
	first := lo - c.origin
	if c.lastFirst-first <= nearby {
		for _, word := range c.struck[first/64 : c.lastFirst/64] {
			c.lastOnes += uint32(bits.OnesCount64(word))
		}
		c.lastOnes += c.onesInWordBefore(c.lastFirst) - c.onesInWordBefore(first)
	} else {
		c.lastOnes = c.onesFrom(first, hi-1-c.origin)
	}
	c.lastFirst = first
	return c.lastOnes
}

func (c *repeatCounter) onesInWordBefore(at uint32) uint32 {
	return uint32(bits.OnesCount64(c.struck[at/64] & (1<<(at%64) - 1)))
}

// onesFrom counts the ones from first on, of which none lies past last. Each level adds its entries up to the
// start of the next entry one level up.
func (c *repeatCounter) onesFrom(first, last uint32) uint32 {
	count := bits.OnesCount64(c.struck[first/64] >> (first % 64))
	for _, word := range c.struck[first/64+1 : min(last, first|(1<<sumShift(0)-1))/64+1] {
		count += bits.OnesCount64(word)
	}
	total := uint32(count)
	for level, sums := range c.sums {
		end := min(last, first|(1<<sumShift(level+1)-1))
		for _, sum := range sums[first>>sumShift(level)+1 : end>>sumShift(level)+1] {
			total += sum
		}
	}
	return total
}

// findHolders returns the documents that hold each byte, where leaving the others out of latest saves much memory.
// With short documents, a place for each in each byte's table would take several times the text.
func (s *Sorted) findHolders() (holders [256]positionSet) {
	const entryBytes, wordDocuments = 4, 1 << positionWordShift
	held, documents := s.ByFrequency(), s.Documents()
	if entryBytes*len(held)*documents <= s.Len()/3 {
		return holders
	}
	words := documents/wordDocuments + 1
	for _, b := range held {
		holders[b] = make(positionSet, words)
	}
	inPieces(words, func(lo, hi int) {
		part := sort.Search(len(s.Ends), func(part int) bool { return int(s.owner(int32(part))) >= lo*wordDocuments })
		for word := lo; word < hi; word++ {
			var seen [256]uint32
			for ; part < len(s.Ends) && int(s.owner(int32(part))) < (word+1)*wordDocuments; part++ {
				bit := uint32(1) << (s.owner(int32(part)) % wordDocuments)
				for _, b := range s.partText(part) {
					seen[b] |= bit
				}
			}
			for _, b := range held {
				holders[b][word].bits = seen[b]
			}
		}
	})
	for _, b := range held {
		if holders[b].count() > documents/8*7 {
			holders[b] = nil
		}
	}
	return holders
}
