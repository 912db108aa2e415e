package listing

import (
	"slices"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// An Entry is a document of a shard, and how many of some rows lie in it.
type Entry struct{ Document, Occurrences uint32 }

// A Tally sums rows by document, in time that follows the documents that it meets.
type Tally struct {
	counts []uint32
	seen   []uint32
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

// Len returns the number of documents so far.
func (t *Tally) Len() int { return len(t.seen) }

// Append appends the entries, in document order.
func (t *Tally) Append(entries []Entry) []Entry {
	entries = slices.Grow(entries, len(t.seen))
	if len(t.seen) > len(t.counts)/32 {
		at := len(entries)
		end := len(entries) + len(t.seen)
		entries = entries[:end]
		for document := 0; at < end; document++ {
			entries[at] = Entry{uint32(document), t.counts[document]}
			at += work.Bit(t.counts[document] > 0)
		}
		return entries
	}
	slices.Sort(t.seen)
	for _, document := range t.seen {
		entries = append(entries, Entry{document, t.counts[document]})
	}
	return entries
}
