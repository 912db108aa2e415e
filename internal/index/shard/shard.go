// Package shard joins a text index, a counter and the documents' names into one shard.
package shard

import (
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A Shard is open for queries. It is safe for concurrent use.
type Shard struct {
	Text      *csa.Index
	Method    *counter.Method
	CountOnly bool
	Strands   int // 1 or 2
	Sections  section.Set
	Lists     *listing.Lists // nil if CountOnly

	counter          counter.Counter
	names, partNames *storedNames
	labels           []storedLabel
	uracil           *bitvec.Positions // nil unless it was given both T and U
	spelling         atomic.Int32      // 0 until it is known
	ends             partEnds
	originals        storedOriginals
}

// Open checks the sections' shapes, in time independent of their size.
func Open(s section.Set, strands int) (*Shard, error) {
	shard := &Shard{Text: csa.Open(s.Sub("text")), CountOnly: !s.Has("names/text"), Strands: strands, Sections: s}
	shard.names, shard.partNames = openNames(s.Sub("names")), openNames(s.Sub("parts"))
	if !shard.CountOnly && s.Require(shard.Text.SamplePeriod() > 0, "text/sa") {
		shard.Lists = listing.Open(s.Sub("lists"))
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
