// Package csa is the text index: it finds the rows that start with a pattern, the text
// positions of rows, and the text at positions.
package csa

import (
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/index/blocks"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Index is an open text index. It is safe for concurrent use.
type Index struct {
	Rows, Parts, Documents int
	Encoding               *Encoding

	stored     []byte // a piece of its file, by which raw knows the mapping
	bwt        bwt
	shortcuts  shortcuts
	firstBytes func() *firstBytes
	alphabet   func() []byte

	// All these are nil without Locate. With it, either samples or borders is.
	samples *samples
	borders *borders
	parts   *parts
	mover   mover
	anchors *anchors     // nil too if the stored text is always quicker
	blocks  *blocks.Text // nil too without StoreText

	separatorOwners bitvec.Ints // only without Locate, if a document has several parts
}

// Open returns what Build stored.
func Open(s section.Set) *Index {
	x := openBWT(s)
	x.firstBytes = sync.OnceValue(x.findFirstBytes)
	x.alphabet = sync.OnceValue(x.findAlphabet)
	switch {
	case s.Err() != nil:
	case s.Has("sa/params") || s.Has("borders/params"):
		x.openForLocating(s)
	case x.Documents < x.Parts:
		x.separatorOwners = bitvec.OpenInts(s.Sub("owners"))
	}
	return x
}

func (x *Index) openForLocating(s section.Set) {
	if s.Has("sa/params") {
		x.samples = openSamples(s.Sub("sa"), x.Rows)
	} else if s.Require(x.walksRight(), "borders/params") {
		x.borders = openBorders(s.Sub("borders"), x.Rows)
	}
	x.parts = openParts(s.Sub("sa"), x)
	x.blocks = blocks.Open(s.Sub("blocks"), x.Rows)
	if !blocks.NeedsNoUnpacking(s.Sub("blocks")) {
		x.anchors = openAnchors(s.Sub("sa"), x.SamplePeriod())
	}
	x.mover = x.bwt.mover(s.Sub(x.Encoding.Name), true)
}

// openBWT opens as much as Find needs.
func openBWT(s section.Set) *Index {
	x := &Index{stored: section.Get[byte](s, "params"), shortcuts: section.Get[shortcutBucket](s, "shortcuts")}
	var id int
	s.Params(&x.Rows, &x.Parts, &x.Documents, &id)
	sound := x.Rows <= suffix.MaxSymbols && 0 < x.Documents && x.Documents <= x.Parts && x.Parts <= x.Rows
	known := slices.IndexFunc(Encodings, func(e *Encoding) bool { return e.id == id })
	if s.Require(sound && known >= 0, "params") {
		x.Encoding = Encodings[known]
		x.bwt = x.Encoding.open(s.Sub(x.Encoding.Name), x.Rows)
	}
	return x
}

// A Searcher is the working memory of one goroutine's searches.
type Searcher struct {
	batch    kernel.Batch // first, where its vectors are aligned
	patterns [kernel.Lanes][]byte
	matches  [kernel.Lanes]kernel.Match
	jumps    jumps
	scratch  kernel.Scratch
}

// Lines returns the cache lines that its searches have asked for: a bound on their misses.
func (s *Searcher) Lines() int { return s.scratch.Lines }

// Find searches for up to kernel.Lanes patterns together, none of them empty. The matches are
// valid until the searcher is used again.
func (x *Index) Find(s *Searcher, patterns [][]byte) []kernel.Match {
	b := &s.batch
	matches := s.matches[:len(patterns)]
	if single, ok := x.bwt.(singleStepper); ok && len(patterns) == 1 {
		matches[0] = x.findOne(single, patterns[0])
		return matches
	}
	rows, steps := uint32(x.Rows), 0
	for i, pattern := range patterns {
		steps += len(pattern)
		s.patterns[i] = pattern
		// No string as long as the text occurs, so a longer pattern needs no more steps.
		length := uint32(min(len(pattern), x.Rows))
		b.Lo[i] = 0
		b.Hi[i] = rows
		b.Size[i] = rows
		b.Shrunk[i] = 0
		b.Left[i] = length
		b.Slot[i] = uint32(i)
		matches[i].Length = length
	}
	watching := x.expect(2*steps, len(patterns))
	x.shortcuts.take(s, len(patterns), rows)
	for live, step := len(patterns), 0; ; x.bwt.Step(&b.Ranges, live, &s.scratch) {
		// On a warm index, looking at every step would cost a twentieth of the time.
		if watching && (step&(step-1) == 0 || raw.Paging()) {
			raw.WatchDisk()
		}
		step++
		live = b.Advance(live, &s.patterns, &s.matches, &s.scratch)
		if live == 0 {
			break
		}
	}
	clear(s.patterns[:len(patterns)])
	return matches
}

// A singleStepper takes a lone range faster than a batch of one would. Runs do not, as their assembly wins by more.
type singleStepper interface {
	StepOne(lo, hi uint32, symbol byte) (uint32, uint32)
}

// findOne is the backward search itself, without a batch around it.
func (x *Index) findOne(bwt singleStepper, pattern []byte) kernel.Match {
	pattern = pattern[:min(len(pattern), x.Rows)] // No string as long as the text occurs.
	x.expect(2*len(pattern), 1)
	lo, hi, left := x.shortcuts.takeOne(pattern, uint32(x.Rows))
	shrunk := lo
	for ; left > 0 && lo < hi; left-- {
		size := hi - lo
		lo, hi = bwt.StepOne(lo, hi, pattern[left-1])
		if hi-lo != size {
			shrunk = lo
		}
	}
	return kernel.Match{Lo: lo, Hi: hi, Shrunk: shrunk, Length: uint32(len(pattern))}
}

// expect announces some reads, of which a number go together, and reports whether to watch for waits on the disk.
func (x *Index) expect(reads, together int) (watching bool) {
	isSparse := raw.ExpectReads(x.stored, reads)
	// Paging slows a search in memory, and it ends only if someone keeps looking.
	watching = isSparse && together >= raw.FewReads || raw.Paging()
	if watching {
		raw.WatchDisk()
	}
	return watching
}

// Frequencies returns how often the text holds each of some bytes.
func (x *Index) Frequencies(of string) (counts []int) {
	s := searchers.Get().(*Searcher)
	defer searchers.Put(s)
	var patterns [][]byte
	for i := range len(of) {
		patterns = append(patterns, []byte{of[i]})
	}
	for _, m := range x.Find(s, patterns) {
		counts = append(counts, int(m.Hi-m.Lo))
	}
	return counts
}

var searchers = sync.Pool{New: func() any { return new(Searcher) }}
