// Package shard joins a text index, a counter and the documents' names into one shard.
package shard

import (
	"cmp"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Options say how to build a shard.
type Options struct {
	Method       *counter.Method // nil chooses from the text
	CountOnly    bool
	SamplePeriod int
}

// A Draft gathers the documents of one shard. The caller must Free it.
type Draft struct {
	suffix.Collection
	Names     Names // of the documents
	PartNames Names // of the parts, as they were given: one for both strands
	Digests   []Digest
	labels    []*labelDraft
	uracil    []uint32
	originals originalDraft
}

// Free empties the draft.
func (d *Draft) Free() {
	d.Collection.Free()
	*d = Draft{}
}

// sortedBytes is what the text and its sorted arrays take for each symbol.
const sortedBytes = 7

// Build returns the sections of a shard of at least one document. Memory is what it may take in
// all, which can limit the choice of counter.
func (d *Draft) Build(job *work.Job, options Options, memory int) (section.Set, error) {
	s := section.NewSet()
	if err := d.saveOriginals(job, s.Sub("original")); err != nil {
		return s, err
	}
	sorted, err := suffix.Sort(job, &d.Collection)
	if err != nil {
		return s, err
	}
	defer sorted.Free()
	method := options.Method
	locate := !options.CountOnly || method != nil && method.Locates
	if err := csa.Build(job, s.Sub("text"), sorted,
		csa.Options{Locate: locate, StoreText: !options.CountOnly, SamplePeriod: options.SamplePeriod}); err != nil {
		return s, err
	}
	if !options.CountOnly {
		if err := d.buildListing(job, s, sorted); err != nil {
			return s, err
		}
	}
	if sorted.Len() > 1<<22 {
		debug.FreeOSMemory() // The peak is still to come, and encoding left garbage.
	}
	spare := max(1, memory-sortedBytes*sorted.Len()-s.Size())
	return s, cmp.Or(counter.BuildLast(job, s.Sub("counter"), sorted, method, spare), s.Err())
}

// Everything beyond counting should take under 2 bits a symbol. The document lists get what the
// names and samples leave of that, within bounds: more gains little, and less would not bound a
// query's work.
const extraBits, leastListBits, mostListBits = 1.9, 0.1, 1.4

func (d *Draft) buildListing(job *work.Job, s section.Set, sorted *suffix.Sorted) error {
	d.Names.save(s.Sub("names"))
	d.saveSpelling(s)
	d.saveLabels(s)
	d.saveDigests(s)
	if len(d.PartNames.text) > 0 {
		d.PartNames.save(s.Sub("parts"))
	}
	spent := 0
	for _, name := range []string{"names", "parts", "text/sa", "text/runs/psi"} {
		spent += 8 * s.Sub(name).Size()
	}
	left := extraBits - float64(spent)/float64(sorted.Len())
	return listing.Build(job, s.Sub("lists"), sorted, min(max(left, leastListBits), mostListBits))
}

// A Shard is open for queries. It is safe for concurrent use.
type Shard struct {
	Text      *csa.Index
	Method    *counter.Method
	CountOnly bool
	Strands   int // 1 or 2
	Sections  section.Set
	Lists     *listing.Lists // nil if CountOnly

	counter          counter.Counter
	names, partNames storedNames
	labels           []storedLabel
	uracil           *bitvec.Positions // nil unless it was given both T and U
	spelling         atomic.Int32      // 0 until it is known
	ends             partEnds
	originals        storedOriginals
}

// Open checks the sections' shapes, in time independent of their size.
func Open(s section.Set, strands int) (*Shard, error) {
	shard := &Shard{Text: csa.Open(s.Sub("text")), CountOnly: !s.Has("names/text"), Strands: strands, Sections: s}
	if !shard.CountOnly && s.Require(shard.Text.SamplePeriod() > 0, "text/sa") {
		shard.Lists = listing.Open(s.Sub("lists"))
		shard.names = openNames(s.Sub("names"))
		shard.partNames = openNames(s.Sub("parts"))
		shard.originals = openOriginals(s.Sub("original"))
	}
	shard.uracil, shard.labels = openSpelling(s), openLabels(s)
	var err error
	shard.counter, shard.Method, err = counter.Open(s.Sub("counter"), shard.Text)
	return shard, err
}

// Batch is the most patterns that Count takes.
const Batch = kernel.Lanes

// Scratch is the working memory of one goroutine's queries.
type Scratch struct {
	Searcher  csa.Searcher
	counter   counter.Scratch
	documents [Batch]uint32
}

var scratchPool = sync.Pool{New: func() any { return new(Scratch) }}

// GetScratch returns working memory, which the caller should Release.
func GetScratch() *Scratch { return scratchPool.Get().(*Scratch) }

// Release hands the memory to the next query.
func (s *Scratch) Release() { scratchPool.Put(s) }

// Count returns the rows and the number of documents of each pattern. None may be empty.
// The results are valid until the scratch is used again.
func (shard *Shard) Count(s *Scratch, patterns [][]byte) ([]kernel.Match, []uint32) {
	matches := shard.Text.Find(&s.Searcher, patterns)
	return matches, shard.CountMatches(s, matches)
}

// CountMatches returns the number of documents of up to Batch matches.
func (shard *Shard) CountMatches(s *Scratch, matches []kernel.Match) []uint32 {
	documents := s.documents[:len(matches)]
	counter.CountAll(shard.counter, &s.counter, matches, documents)
	return documents
}
