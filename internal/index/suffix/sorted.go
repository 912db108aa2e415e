// Package suffix sorts the suffixes of a collection and walks its suffix tree. It is used
// only while building.
//
// Ranges are half-open and count from 0 in this whole project. The paper's are closed and
// count from 1.
package suffix

import (
	"errors"
	"math"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// MaxSymbols is the most that one collection holds, separators included. It leaves 32-bit
// arithmetic some room below 2^31.
const MaxSymbols = math.MaxInt32 - 1<<16

// Sorted is a collection with its suffixes in order. It takes 5.5 bytes a symbol beside the text.
//
// Each part is followed by a separator that sorts before every byte, so the first
// len(Ends) rows are the separators' suffixes.
type Sorted struct {
	Collection // a separator's place in its text holds Filler

	SA  []int32 // the position of each row's suffix
	BWT []byte  // the byte before each row's suffix, or Filler
	// The rows whose suffixes start with byte b are [Starts[b], Starts[b+1]).
	Starts [257]int
	// Filler is the rarest byte, which most collections do not hold at all.
	Filler byte
	// FirstRows are the rows, in order, whose suffixes start a part.
	FirstRows []uint32

	present []byteSet // the bytes in each span of the BWT
	marks   []mark
}

// Sort sorts a collection of at least one document.
func Sort(job *work.Job, c *Collection) (*Sorted, error) {
	s := &Sorted{Collection: *c}
	s.countBytes()
	for _, step := range []func(*work.Job) error{s.sort, s.transform, s.sampleLCP} {
		if err := step(job); err != nil {
			s.Free()
			return nil, err
		}
	}
	return s, nil
}

// Free releases the arrays. The collection stays the caller's.
func (s *Sorted) Free() {
	raw.Free(s.SA)
	raw.Free(s.BWT)
	raw.Free(s.marks)
	s.SA, s.BWT, s.marks = nil, nil, nil
}

// Len returns the number of rows.
func (s *Sorted) Len() int { return len(s.Text) }

// Frequency returns how often the documents hold b.
func (s *Sorted) Frequency(b byte) int { return s.Starts[int(b)+1] - s.Starts[b] }

func (s *Sorted) countBytes() {
	counts := make([]int32, 256)
	histogram(counts, s.Len(), func(counts []int32, lo, hi int) {
		for _, b := range s.Text[lo:hi] {
			counts[b]++
		}
	})
	for _, end := range s.Ends {
		counts[s.Text[end]]--
	}
	s.Starts[0] = len(s.Ends)
	for b, count := range counts {
		s.Starts[b+1] = s.Starts[b] + int(count)
		if count < counts[s.Filler] {
			s.Filler = byte(b)
		}
	}
}

func (s *Sorted) sort(job *work.Job) (err error) {
	job.Begin(work.Sort, sortUnits(s.Len()))
	if s.SA, err = raw.Alloc[int32](s.Len()); err != nil {
		return err
	}
	if s.BWT, err = raw.Alloc[byte](s.Len()); err != nil {
		return err
	}
	defer setSeparators(s.Text, s.Ends, s.Filler)
	if s.Frequency(s.Filler) > 0 {
		return s.sortWide(job)
	}
	// The bytes below the unused one move up, which frees 0 for the separator.
	s.shiftText(1)
	defer s.shiftText(255)
	setSeparators(s.Text, s.Ends, 0)
	if err := sortByParsing(job, s.Text, s.SA, s.BWT, ruleFor(s.Len())); !errors.Is(err, errVaried) {
		return err
	}
	return sortSuffixes(job, s.Text, s.SA, s.BWT, 256)
}

func (s *Sorted) shiftText(delta byte) {
	inPieces(s.Len(), func(lo, hi int) { shiftUpTo(s.Text[lo:hi], s.Filler, delta) })
}

// shiftUpTo adds delta, modulo 256, to each byte up to limit. A limit of 0 needs no work: only separators are 0 then,
// and the callers set those themselves.
func shiftUpTo(data []byte, limit, delta byte) {
	if limit == 0 {
		return
	}
	for i, b := range data {
		data[i] = b + delta&-byte(work.Bit(b <= limit))
	}
}

// sortWide sorts a collection that holds all 256 bytes, and so has 257 symbols.
func (s *Sorted) sortWide(job *work.Job) error {
	wide, err := raw.Alloc[uint16](s.Len())
	if err != nil {
		return err
	}
	defer raw.Free(wide)
	for i, b := range s.Text {
		wide[i] = uint16(b) + 1
	}
	setSeparators(wide, s.Ends, 0)
	return sortSuffixes(job, wide, s.SA, s.BWT, 257)
}

func setSeparators[S symbol](text []S, ends []uint32, separator S) {
	for _, end := range ends {
		text[end] = separator
	}
}
