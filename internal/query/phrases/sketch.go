package phrases

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Sketch has a cell for each of some hashes, with the number of documents that hold a phrase with that hash. So a
// cell is an upper bound for each of its phrases. Its length is a power of two. A cell stops at the largest value.
type Sketch []uint32

// shiftFor returns what brings a hash down to a place among so many.
func shiftFor(places int) uint { return uint(65 - bits.Len(uint(places))) }

// Add adds the sketch of other documents.
func (s Sketch) Add(other Sketch) {
	for i, documents := range other {
		s[i] = addCells(s[i], documents)
	}
}

func addCells(a, b uint32) uint32 { return uint32(min(uint64(a)+uint64(b), math.MaxUint32)) }

// reaches reports whether the phrases of a cell may have some documents.
func reaches(cell uint32, documents int64) bool { return int64(cell) >= min(documents, math.MaxUint32) }

// barFor returns the highest value that at least some cells reach. Those above most do not count.
func (s Sketch) barFor(cells, most int64) int64 {
	const small = 1 << 12
	var counts [small]int64
	var large []uint32
	for _, cell := range s {
		if cell < small {
			counts[cell]++
		} else if int64(cell) <= most {
			large = append(large, cell)
		}
	}
	if int64(len(large)) >= cells {
		slices.Sort(large)
		return int64(large[int64(len(large))-cells])
	}
	bar := min(small-1, most)
	for found := int64(len(large)) + counts[bar]; found < cells && bar > 0; found += counts[bar] {
		bar--
	}
	return bar
}

// A sketcher is one core's share of a sketch. Each of its cells remembers its last document, and so counts each once.
// To fit a cache, a cell has only 16 bits for each. They are emptied into the sketch before either would overflow.
type sketcher struct {
	cells    []uint32 // the documents, above the last
	document uint32   // from 1
	salt     uint64
	places   []uint32

	sum Sketch
	mu  *sync.Mutex
}

func (s *sketcher) begin(d Document) {
	if s.document == math.MaxUint16 {
		s.empty()
	}
	s.document++
	s.salt = d.Salt
}

func (s *sketcher) add(b *block) {
	cells, document, shift := s.cells, s.document, shiftFor(len(s.cells))%64
	places := slices.Grow(s.places[:0], len(b.hashes))[:len(b.hashes)]
	for i, hash := range b.hashes {
		places[i] = uint32((hash + s.salt) >> shift)
	}
	s.places = places
	raw.EachPrefetched(cells, places, func(lo, hi int) {
		for _, place := range places[lo:hi] {
			cell := cells[place]
			cells[place] = cell&^math.MaxUint16 + uint32(work.Bit(cell&math.MaxUint16 != document))<<16 | document
		}
	})
}

func (s *sketcher) end() {}

func (s *sketcher) empty() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, cell := range s.cells {
		s.sum[i] = addCells(s.sum[i], cell>>16)
	}
	clear(s.cells)
	s.document = 0
}

func (s *sketcher) finish() error {
	s.empty()
	return nil
}

// A Filter has a bit for each of some hashes, which says whether their phrases are to be counted exactly. Its length is
// a power of two. An empty one lets all pass.
type Filter []uint64

// Add lets the hashes of another filter pass too.
func (f Filter) Add(other Filter) {
	for i, word := range other {
		f[i] |= word
	}
}

// filterFor returns the cells that reach a bar.
func (s Sketch) filterFor(bar int64) Filter {
	f := make(Filter, len(s)/64)
	for i, cell := range s {
		f[i/64] |= uint64(work.Bit(reaches(cell, bar))) << (i % 64)
	}
	return f
}

// NewMarks returns an empty filter for a [Census] to mark. Each cell that passes brings several phrases, so it has more
// bits than the sketch has cells.
func (s Sketch) NewMarks() Filter {
	const bitsOfCell = 8
	return raw.NewTable[uint64](len(s) * bitsOfCell / 64)
}

// A marker makes a filter from the sketch of some groups, each of which has its own bar and its own place for a phrase.
// A phrase that may reach the bar in one group must be counted in all, for the documents outside that one.
type marker struct {
	sketch         Sketch
	bars           []int64
	own            Filter
	places, passed []uint32
	Document

	sum Filter
	mu  *sync.Mutex
}

func (m *marker) begin(d Document) { m.Document = d }

func (m *marker) add(b *block) {
	shift, ownShift, bar := shiftFor(len(m.sketch))%64, shiftFor(64*len(m.own))%64, m.bars[m.Group]
	places := slices.Grow(m.places[:0], len(b.hashes))[:len(b.hashes)]
	for i, hash := range b.hashes {
		places[i] = uint32((hash + m.Salt) >> shift)
	}
	passed, count := slices.Grow(m.passed[:0], len(places))[:len(places)], 0
	m.places, m.passed = places, passed
	raw.EachPrefetched(m.sketch, places, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			passed[count] = uint32(b.hashes[i] >> ownShift)
			count += work.Bit(reaches(m.sketch[places[i]], bar))
		}
	})
	for _, bit := range passed[:count] {
		m.own[bit/64] |= 1 << (bit % 64)
	}
}

func (m *marker) end() {}

func (m *marker) finish() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.sum.Add(m.own)
	return nil
}
