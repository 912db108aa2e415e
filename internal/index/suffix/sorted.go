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
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// MaxSymbols is the most that one collection holds, separators included. It leaves 32-bit
// arithmetic some room below 2^31.
const MaxSymbols = math.MaxInt32 - 1<<16

// SafeSymbols is the most that can be sorted whatever the bytes. A collection with all 256 grows as it is escaped.
const SafeSymbols = MaxSymbols / 129 * 128

// Sorted is a collection whose rows, its suffixes in order, can be passed over. The first pass sets the BWT.
// The caller must Free it.
//
// Each part is followed by a separator that sorts before every byte, so the first
// len(Ends) rows are the separators' suffixes.
type Sorted struct {
	Collection // a separator's place in its text holds Filler

	// SA has the position of each row's suffix. Only Sort keeps it; without it, each pass sorts anew.
	SA  []int32
	BWT []byte // the byte before each row's suffix, or Filler
	// The rows whose suffixes start with byte b are [Starts[b], Starts[b+1]).
	Starts [257]int
	// Filler is the rarest byte, which most collections do not hold at all.
	Filler byte
	// FirstRows are the rows, in order, whose suffixes start a part.
	FirstRows []uint32

	parts, documents *vector.PartTable

	present []byteSet // the bytes in each span of the BWT
	marks   []int32   // only with SA
}

// New takes a collection of at least one document, and sorts nothing yet.
func New(c *Collection) *Sorted {
	s := &Sorted{Collection: *c}
	s.parts, s.documents = newTables(c)
	counts := countBytes(s.Text)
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
	s.setSeparators(s.Filler)
	return s
}

// Sort is New for callers that read rows at random. It keeps 5.25 bytes a symbol beside the text.
func Sort(job *work.Job, c *Collection) (*Sorted, error) {
	s := New(c)
	if err := s.keepRows(job); err != nil {
		s.Free()
		return nil, err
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

func (s *Sorted) holdsAllBytes() bool { return s.Frequency(s.Filler) > 0 }

// sort emits the rows, in whichever way suits the text. In the BWT, it leaves 0 for a separator.
func (s *Sorted) sort(job *work.Job, emit emitFunc) error {
	if s.holdsAllBytes() {
		return s.sortEscaped(job, emit)
	}
	// The bytes below the unused one move up, which frees 0 for the separator.
	defer s.setSeparators(s.Filler)
	s.shiftText(1)
	defer s.shiftText(255)
	s.setSeparators(0)
	if err := sortByParsing(job, s.Text, s.BWT, ruleFor(s.Len()), emit); !errors.Is(err, errVaried) {
		return err
	}
	return sortByBuckets(job, s.Text, nil, s.BWT, emit)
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

func (s *Sorted) setSeparators(separator byte) {
	for _, end := range s.Ends {
		s.Text[end] = separator
	}
}
