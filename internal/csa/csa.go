// Package csa is the text index: it finds the rows that start with a pattern, the text
// positions of rows, and the text at positions.
package csa

import (
	"sync"

	"github.com/docfreq/docfreq/internal/bitvec"
	"github.com/docfreq/docfreq/internal/kernel"
	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/wavelet"
	"github.com/docfreq/docfreq/internal/work"
)

// An Encoding is a way to store the BWT.
type Encoding int

const (
	// Smallest picks whichever of the others is smaller for the text, and on a near tie Quads,
	// which is faster.
	Smallest Encoding = iota
	// Runs suits text that repeats or that its context predicts: kernel.RunTables.
	Runs
	// Quads suits sequences with few repeats: kernel.QuadTables.
	Quads
)

func (e Encoding) String() string { return [...]string{"smallest", "runs", "quads"}[e] }

// Options say how to build an index.
type Options struct {
	Encoding Encoding
	Locate   bool
	// SamplePeriod is the distance between stored text positions. 0 chooses from the text.
	SamplePeriod int
}

// Index is an open text index. It is safe for concurrent use.
type Index struct {
	Rows, Parts, Documents int
	Encoding               Encoding

	bwt interface {
		Step(r *kernel.Ranges, count int, s *kernel.Scratch)
	}
	shortcuts  shortcuts
	firstBytes func() *firstBytes

	samples         *samples    // nil without Locate
	mover           mover       // nil for Runs without Locate
	separatorOwners bitvec.Ints // only without Locate, if a document has several parts
}

// Build stores the index of a sorted collection, and takes the job to 58%.
func Build(job *work.Job, s store.Sections, sorted *suffix.Sorted, options Options) error {
	job.Begin("encode", 0.58, sorted.Len())
	shape := wavelet.NewQuadShape(sorted)
	var runs *runEncoding
	var err error
	switch options.Encoding {
	case Smallest:
		runs, err = encodeRuns(job, sorted, shape.Size()/10*9)
	case Runs:
		runs, err = encodeRuns(job, sorted, 1<<62)
	}
	if err != nil {
		return err
	}
	encoding := Runs
	if runs != nil {
		runs.save(s.Sub("runs"), sorted, options.Locate)
	} else if encoding, err = Quads, shape.Build(job, s.Sub("quads")); err != nil {
		return err
	}
	s.PutParams(sorted.Len(), len(sorted.Ends), sorted.Documents(), int(encoding))
	if !options.Locate && sorted.Owners != nil {
		saveOwners(s.Sub("owners"), len(sorted.Ends), func(row int) int { return sorted.Document(int(sorted.SA[row])) })
	}
	store.Put(s, "shortcuts", shortcuts(nil))
	store.Put(s, "shortcuts", buildShortcuts(openBWT(s), sorted.Text, shortcutBuckets(sorted, s.Size())))
	if options.Locate {
		buildSamples(s.Sub("sa"), sorted, encoding, options.SamplePeriod)
	}
	return s.Err()
}

// Open returns what Build stored.
func Open(s store.Sections) *Index {
	x := openBWT(s)
	x.firstBytes = sync.OnceValue(x.findFirstBytes)
	switch {
	case s.Err() != nil:
	case s.Has("sa/params"):
		x.samples = openSamples(s.Sub("sa"), x)
		if runs, ok := x.bwt.(*kernel.RunTables); ok {
			x.mover = openPsi(s.Sub("runs"), runs)
		}
	case x.Documents < x.Parts:
		x.separatorOwners = bitvec.OpenInts(s.Sub("owners"))
	}
	return x
}

// openBWT opens as much as Find needs.
func openBWT(s store.Sections) *Index {
	x := &Index{shortcuts: store.Get[shortcutBucket](s, "shortcuts")}
	s.Params(&x.Rows, &x.Parts, &x.Documents, (*int)(&x.Encoding))
	sound := x.Rows <= suffix.MaxSymbols && 0 < x.Documents && x.Documents <= x.Parts && x.Parts <= x.Rows
	switch {
	case !s.Require(sound && (x.Encoding == Runs || x.Encoding == Quads), "params"):
	case x.Encoding == Quads:
		quad := wavelet.OpenQuad(s.Sub("quads"), x.Rows)
		x.bwt, x.mover = quad, quad
	default:
		x.bwt = kernel.OpenRunTables(s.Sub("runs"), x.Rows)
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
	b, matches, rows := &s.batch, s.matches[:len(patterns)], uint32(x.Rows)
	for i, pattern := range patterns {
		s.patterns[i] = pattern
		// No string as long as the text occurs, so a longer pattern needs no more steps.
		length := uint32(min(len(pattern), x.Rows))
		b.Lo[i], b.Hi[i], b.Size[i], b.Shrunk[i], b.Left[i], b.Slot[i] = 0, rows, rows, 0, length, uint32(i)
		matches[i].Length = length
	}
	x.shortcuts.take(s, len(patterns), rows)
	for live := len(patterns); ; x.bwt.Step(&b.Ranges, live, &s.scratch) {
		if live = b.Advance(live, &s.patterns, &s.matches, &s.scratch); live == 0 {
			break
		}
	}
	clear(s.patterns[:len(patterns)])
	return matches
}
