// Package dedup finds the windows of text that several documents share, exactly, without sorting all suffixes.
//
// It takes three passes.
//
//  1. Each window gets an anchor: of its grams, the leftmost with the least hash (winnowing; minimizers). Neighbouring
//     windows mostly share one, so a record stands for some fifty windows. Equal windows have equal anchors at equal
//     offsets, so all copies of a window meet in the group of records with one hash (anchors.go, collect.go).
//  2. Groups with too few documents are dropped unread. In the others the text itself is compared, so a hash only ever
//     filters (judge.go, variants.go).
//  3. The windows to cut are put in the order of the text, and joined (cuts.go).
//
// The text, the records and the windows lie in spools, so memory is bounded, and the passes split into tasks.
package dedup

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/vector"
)

// A Rule says what is cut.
type Rule struct {
	Bytes        int  // in a window
	MinDocuments int  // that make a window repeated
	KeepsFirst   bool // whether the first document that holds a window keeps it
}

// grams returns how many a window has. They are half its length, but more than 255 would save nothing.
func (r Rule) grams() int { return min(r.Bytes/2+1, 255) }

// An anchor stands for the windows in a row that have one.
type anchor struct {
	// place has the start of the first window in its high 48 bits. Then come the anchor's offset in that window, and
	// the number of windows.
	place    uint64
	key      uint32 // of the hash; its bucket has 8 more bits
	document uint32
}

const startShift = 16

func (a anchor) start() int64 { return int64(a.place >> startShift) }
func (a anchor) offset() int  { return int(uint8(a.place >> 8)) }
func (a anchor) windows() int { return int(uint8(a.place)) }

// An Echo is a stretch of text with a short period. Only the windows of its first period have anchors: each later one
// equals one of those, in the same document, and shares its fate. Without this, one repeated byte would have an
// anchor at every place.
type Echo struct {
	First, Last int64 // the starts of its windows
	Period      int64
}

// hashMask is lowered by tests, to force collisions.
var hashMask uint64 = math.MaxUint64

// byteHashes are the random numbers of a cyclic polynomial hash, which rolls in two instructions.
var byteHashes = sync.OnceValue(func() (table *[256]uint64) {
	table, random := new([256]uint64), rand.NewPCG(0x646f63, 0x66726571)
	for b := range table {
		table[b] = random.Uint64()
	}
	return table
})

// A Batch is some documents with their anchors. Its places and numbers count from its own start.
type Batch struct {
	text      []byte
	anchors   []anchor
	buckets   []uint8 // of each anchor
	echoes    []Echo
	documents uint32
}

// Size returns the batch's memory.
func (b *Batch) Size() int { return len(b.text) + 17*len(b.anchors) }

// Reset empties the batch, and keeps its memory.
func (b *Batch) Reset() { *b = Batch{b.text[:0], b.anchors[:0], b.buckets[:0], b.echoes[:0], 0} }

// An Anchorer finds the anchors of one document after another. It is not safe for concurrent use.
type Anchorer struct {
	Rule
	entering, leaving [256]uint64
	recent            [256]uint64 // the hashes of the latest grams, by the low byte of their places
	batch             *Batch
	base              int // of the part at hand, in the batch
}

// NewAnchorer returns working memory for one goroutine.
func (r Rule) NewAnchorer() *Anchorer {
	a := &Anchorer{Rule: r, entering: *byteHashes()}
	for b, hash := range a.entering {
		a.entering[b] = hash & hashMask
		a.leaving[b] = bits.RotateLeft64(hash&hashMask, r.Bytes-r.grams()+1)
	}
	return a
}

// Add adds a document to a batch.
func (a *Anchorer) Add(to *Batch, parts int, part func(i int) []byte) {
	a.batch = to
	for i := range parts {
		text := part(i)
		a.base, to.text = len(to.text), append(to.text, text...)
		for from := 0; from+a.Bytes <= len(text); {
			from = a.anchorFrom(text, from, true)
		}
	}
	to.documents++
}

// anchorFrom records the windows from one on, up to the text's end or that of an echo. It returns the next window.
func (a *Anchorer) anchorFrom(text []byte, from int, findsEchoes bool) (next int) {
	grams := a.grams()
	gramBytes := a.Bytes - grams + 1
	hash := uint64(0)
	for _, b := range text[from : from+gramBytes] {
		hash = bits.RotateLeft64(hash, 1) ^ a.entering[b]
	}
	a.recent[uint8(from)] = hash
	newest, lastGram := from, len(text)-gramBytes
	for ; newest < from+grams-1; newest++ {
		hash = a.roll(hash, text[newest], text[newest+gramBytes])
		a.recent[uint8(newest+1)] = hash
	}
	least, at := a.leastOf(from, newest)
	for first, checked := from, from; ; {
		// The anchor holds until it leaves the window, or a gram with a lesser hash enters.
		end := min(lastGram, at+grams)
		leaving, entering := text[newest:end], text[newest+gramBytes:end+gramBytes]
		for i := 0; i < len(leaving) && hash >= least; i++ {
			hash = a.roll(hash, leaving[i], entering[i])
			newest++
			a.recent[uint8(newest)] = hash
		}
		window := newest - grams + 1
		if hash >= least && window <= at { // The text has ended.
			a.record(least, at, first, window+1)
			return window + 1
		}
		a.record(least, at, first, window)
		before, beforeAt := least, at
		first, least, at = window, hash, newest
		if hash >= before {
			least, at = a.leastOf(window, newest)
		}
		if findsEchoes && least == before && window >= checked {
			period := at - beforeAt
			last := window + period + vector.CommonPrefix(text[window:], text[window+period:]) - a.Bytes
			if last-window >= a.Bytes {
				a.anchorFrom(text[:window+period-1+a.Bytes], window, false)
				a.batch.echoes = append(a.batch.echoes,
					Echo{int64(a.base + window), int64(a.base + last), int64(period)})
				return last + 1
			}
			checked = last
		}
	}
}

func (a *Anchorer) roll(hash uint64, out, in byte) uint64 {
	return bits.RotateLeft64(hash, 1) ^ (a.leaving[out] ^ a.entering[in])
}

// leastOf returns the leftmost least hash of the grams from first through last.
func (a *Anchorer) leastOf(first, last int) (least uint64, at int) {
	least, at = a.recent[uint8(first)], first
	for i := first + 1; i <= last; i++ {
		if hash := a.recent[uint8(i)]; hash < least {
			least, at = hash, i
		}
	}
	return least, at
}

// record adds the anchor at some place, for the windows [first, end).
func (a *Anchorer) record(hash uint64, at, first, end int) {
	hi, lo := bits.Mul64(hash, 0x9e3779b97f4a7c15) // A least hash starts with zeros, so it is mixed again.
	place := uint64(a.base+first)<<startShift | uint64(at-first)<<8 | uint64(end-first)
	a.batch.anchors = append(a.batch.anchors, anchor{place, uint32((hi ^ lo) & hashMask), a.batch.documents})
	a.batch.buckets = append(a.batch.buckets, uint8((hi^lo)>>56&hashMask))
}
