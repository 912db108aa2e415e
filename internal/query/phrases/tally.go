package phrases

import (
	"bytes"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A tally counts the phrases that pass a filter, by their bytes and for each group. It is one core's hash table with
// linear probing. When that is full, it is emptied into some sums.
type tally struct {
	filter Filter
	memory int
	sums   *SumBatch

	entries []entry // Their number is a power of two.
	used    int
	phrases []byte
	added   int64 // occurrences

	Document
	number uint32 // of the document, from 1
	// isSplit says that the table was emptied in the middle of the document. Its phrases may then come twice.
	isSplit bool

	passed, places []uint32
}

type entry struct {
	hash                   uint64
	start, length          uint32 // in the phrases; no phrase is empty
	group, last            uint32
	documents, occurrences uint32
}

const entryBytes, fewestEntries = 32, 1 << 4

// A filter of up to so many words stays in the cache.
const cachedWords = 1 << 16

func newTally(filter Filter, memory int, sums *SumBatch) *tally {
	return &tally{filter: filter, memory: min(memory, 1<<30), sums: sums, entries: make([]entry, fewestEntries)}
}

func (t *tally) begin(d Document) {
	t.Document = d
	t.number++
}

func (t *tally) add(b *block) {
	passed := t.sift(b.hashes)
	shift, places := shiftFor(len(t.entries))%64, t.places[:0]
	for _, i := range passed {
		places = append(places, uint32(t.keyOf(b.hashes[i])>>shift))
	}
	t.places = places
	raw.EachPrefetched(t.entries, places, func(lo, hi int) {
		for _, i := range passed[lo:hi] {
			t.count(t.keyOf(b.hashes[i]), t.Pieces[b.before[i]+1:b.after[i]])
		}
	})
	t.added += int64(len(passed))
	if t.added > math.MaxInt32 {
		t.split()
	}
}

// keyOf spreads the hashes again, as those that pass a filter share their first bits.
func (t *tally) keyOf(hash uint64) uint64 { return (hash + t.Salt) * secondScatter }

// sift returns the places of the hashes that pass the filter.
func (t *tally) sift(hashes []uint64) []uint32 {
	passed := slices.Grow(t.passed[:0], len(hashes))[:len(hashes)]
	t.passed = passed
	if len(t.filter) == 0 {
		for i := range passed {
			passed[i] = uint32(i)
		}
		return passed
	}
	filter, shift, count := t.filter, shiftFor(64*len(t.filter))%64, 0
	if len(filter) > cachedWords {
		t.places = t.places[:0]
		for _, hash := range hashes {
			t.places = append(t.places, uint32(hash>>shift/64))
		}
		raw.Prefetch(filter, t.places, 0)
	}
	for i, hash := range hashes {
		bit := hash >> shift
		passed[count] = uint32(i)
		count += int(filter[bit/64] >> (bit % 64) & 1)
	}
	return passed[:count]
}

func (t *tally) count(key uint64, phrase []byte) {
	mask := uint64(len(t.entries) - 1)
	for place := key >> (shiftFor(len(t.entries)) % 64); ; place = (place + 1) & mask {
		e := &t.entries[place]
		if e.length == 0 {
			*e = entry{key, uint32(len(t.phrases)), uint32(len(phrase)), uint32(t.Group), t.number, 1, 1}
			t.phrases = append(t.phrases, phrase...)
			t.used++
			t.makeRoom()
			return
		}
		if e.hash == key && e.group == uint32(t.Group) && bytes.Equal(t.phraseOf(e), phrase) {
			e.documents += uint32(work.Bit(e.last != t.number))
			e.last = t.number
			e.occurrences++
			return
		}
	}
}

func (t *tally) phraseOf(e *entry) []byte { return t.phrases[e.start:][:e.length] }

// makeRoom keeps the table at most half full, and within its memory also while it grows.
func (t *tally) makeRoom() {
	isCrowded := 2*t.used > len(t.entries)
	switch {
	case len(t.phrases) > t.memory/4, isCrowded && 3*len(t.entries)*entryBytes > t.memory*3/4:
		t.split()
	case isCrowded:
		t.grow()
	}
}

func (t *tally) grow() {
	old := t.entries
	t.entries = raw.NewTable[entry](2 * len(old))
	shift, mask := shiftFor(len(t.entries))%64, uint64(len(t.entries)-1)
	for _, e := range old {
		if e.length == 0 {
			continue
		}
		place := e.hash >> shift
		for t.entries[place].length != 0 {
			place = (place + 1) & mask
		}
		t.entries[place] = e
	}
}

func (t *tally) split() {
	t.isSplit = true
	t.empty()
}

// handOver names a split document in place of counting it, so that the sums count it once.
func (t *tally) handOver(e *entry) {
	sum, open := Sum{int(e.group), int64(e.documents), int64(e.occurrences)}, int64(0)
	if t.isSplit && e.last == t.number {
		sum.Documents--
		open = t.Number + 1
	}
	t.sums.add(t.phraseOf(e), sum, open)
}

func (t *tally) empty() {
	filled := slices.DeleteFunc(t.entries, func(e entry) bool { return e.length == 0 })
	var starts [256]uint32
	for some := range slices.Chunk(filled, len(starts)) {
		for i := range some {
			starts[i] = some[i].start
		}
		raw.EachPrefetched(t.phrases, starts[:len(some)], func(lo, hi int) {
			for i := lo; i < hi; i++ {
				t.handOver(&some[i])
			}
		})
	}
	clear(t.entries)
	t.used, t.phrases, t.added = 0, t.phrases[:0], 0
}

// end makes sure that all of a split document's entries name it. The next split is then a whole table away.
func (t *tally) end() {
	if t.isSplit || t.number == math.MaxUint32 {
		t.empty()
		t.isSplit, t.number = false, 0
	}
}

func (t *tally) finish() error {
	t.empty()
	t.entries, t.phrases = nil, nil
	return t.sums.Flush()
}
