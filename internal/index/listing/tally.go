package listing

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// An Entry is a document of a shard, and how many of some rows lie in it.
type Entry struct{ Document, Occurrences uint32 }

// A Tally sums rows by document, in time that follows the documents that it meets.
type Tally struct {
	counts []uint32
	seen   []uint32
	bits   []uint64 // all 0 between calls
}

// Reset empties the tally, for a shard of that many documents.
func (t *Tally) Reset(documents int) {
	for _, document := range t.seen {
		t.counts[document] = 0
	}
	t.counts = slices.Grow(t.counts[:0], documents)[:documents]
	t.seen = t.seen[:0]
}

// Add counts at least one row.
func (t *Tally) Add(document, rows uint32) {
	if t.counts[document] == 0 {
		t.seen = append(t.seen, document)
	}
	t.counts[document] += rows
}

// AddEach counts one row for each of some documents.
func (t *Tally) AddEach(documents []uint32) {
	count, counts := len(t.seen), t.counts
	seen := slices.Grow(t.seen, len(documents))[:count+len(documents)]
	for _, document := range documents { // Whether one is new is too random to branch on.
		seen[count] = document
		count += work.Bit(counts[document] == 0)
		counts[document]++
	}
	t.seen = seen[:count]
}

// Len returns the number of documents so far.
func (t *Tally) Len() int { return len(t.seen) }

// Append appends the entries, in document order.
func (t *Tally) Append(entries []Entry) []Entry {
	entries = slices.Grow(entries, len(t.seen))
	if len(t.seen) < len(t.counts)/512 {
		slices.Sort(t.seen)
		for _, document := range t.seen {
			entries = append(entries, Entry{document, t.counts[document]})
		}
		return entries
	}
	// A bit for each document sorts them faster.
	words := len(t.counts)/64 + 1
	t.bits = slices.Grow(t.bits[:0], words)[:words]
	for _, document := range t.seen {
		t.bits[document/64] |= 1 << (document % 64)
	}
	for i, word := range t.bits {
		for ; word != 0; word &= word - 1 {
			document := uint32(64*i + bits.TrailingZeros64(word))
			entries = append(entries, Entry{document, t.counts[document]})
		}
	}
	clear(t.bits)
	return entries
}
