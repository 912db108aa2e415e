package fuse

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Solver builds one function after another, and keeps its memory between them.
type Solver struct {
	entries   []entry
	equations int

	starts []int
	// sorted has the entries by their first segment, so that the later passes stay in the cache.
	sorted []entry
	cells  []uint32
	peeled []uint32 // the cells in which an equation was alone, in turn
	ready  [readyCells]uint32
}

type entry struct {
	key, bits uint64 // the string has a one above its highest bit
}

// An equation is an entry and one of its bits, with a 1 in the low bits. A cell holds the sum
// of the equations that still use it, so it counts them, and holds the equation if it is alone.
const (
	countBits = 6
	bitBits   = 6
	// MaxKeys is the most keys in one function.
	MaxKeys = 1 << (32 - countBits - bitBits)
)

func equation(entry int, bit uint32) uint32 { return (uint32(entry)<<bitBits|bit)<<countBits | 1 }

func isAlone(cell uint32) bool { return cell%(1<<countBits) == 1 }

// Reserve makes room for some keys, so that adding them leaves no garbage.
func (s *Solver) Reserve(keys int) { s.entries = resized(s.entries, keys)[:0] }

// Add gives a new key its string.
func (s *Solver) Add(key, value uint64, length int) {
	if length > 0 {
		s.entries = append(s.entries, entry{key, value | 1<<length})
		s.equations += length
	}
}

// Solve returns the function of the keys added since the last call.
func (s *Solver) Solve() (Shape, []byte) {
	for attempt := 0; ; attempt++ {
		shape := shapeFor(s.equations, attempt)
		s.sort(&shape)
		if s.sum(&shape) && s.peel(&shape) {
			s.entries, s.equations = s.entries[:0], 0
			return shape, s.assign(&shape)
		}
	}
}

// resized returns n values of any content.
func resized[T any](buffer []T, n int) []T {
	if n > cap(buffer) {
		return make([]T, n, n+n/8)
	}
	return buffer[:n]
}

// sort fills sorted, with hashes for keys.
func (s *Solver) sort(shape *Shape) {
	segment := func(hash uint64) uint32 {
		first, _, _, _ := shape.places(hash)
		return first >> (shape.SegmentShift % 32)
	}
	s.starts = resized(s.starts, int(shape.Span>>shape.SegmentShift)+1)
	s.sorted = resized(s.sorted, len(s.entries))
	clear(s.starts)
	for _, e := range s.entries {
		s.starts[segment(shape.hash(e.key))+1]++
	}
	for i := 1; i < len(s.starts); i++ {
		s.starts[i] += s.starts[i-1]
	}
	for _, e := range s.entries {
		e.key = shape.hash(e.key)
		next := &s.starts[segment(e.key)]
		s.sorted[*next] = e
		*next++
	}
}

// sum adds each equation to its cells, and reports whether their counts fit.
func (s *Solver) sum(shape *Shape) bool {
	s.cells = resized(s.cells, shape.cells())
	cells := s.cells
	clear(cells)
	for i, e := range s.sorted {
		a, b, c, d := shape.places(e.key)
		for bit := range uint32(bits.Len64(e.bits) - 1) {
			next := equation(i, bit)
			cells[a+bit] += next
			cells[b+bit] += next
			cells[c+bit] += next
			cells[d+bit] += next
		}
	}
	total := 0
	for _, cell := range cells {
		total += int(cell % (1 << countBits))
	}
	return total == Arity*s.equations
}

// The cells are scanned a stretch at a time. Those in which an equation is alone then wait in a ring.
const scanCells, readyCells = 1 << 10, 1 << 16

// peel repeatedly removes an equation that is alone in some cell, and reports whether all went. That cell keeps the
// equation, without its count. It follows each removal's consequences at once, while their cells are in the cache.
func (s *Solver) peel(shape *Shape) bool {
	cells, sorted, ready := s.cells, s.sorted, &s.ready
	peeled := resized(s.peeled, s.equations)[:0]
	var head, tail uint16
	for start := 0; start < len(cells); start += scanCells {
		for at := start; at < min(start+scanCells, len(cells)); at++ {
			ready[tail] = uint32(at)
			tail += uint16(work.Bit(isAlone(cells[at])))
		}
		// A ring that runs over only loses cells, and so at worst this attempt.
		for ; head != tail; head++ {
			at := ready[head]
			alone := cells[at]
			if !isAlone(alone) {
				continue
			}
			peeled = append(peeled, at)
			bit := alone >> countBits % (1 << bitBits)
			remove := func(place uint32) {
				left := cells[place+bit] - alone
				cells[place+bit], ready[tail] = left, place+bit
				tail += uint16(work.Bit(isAlone(left)))
			}
			a, b, c, d := shape.places(sorted[alone>>(countBits+bitBits)].key)
			remove(a)
			remove(b)
			remove(c)
			remove(d)
			cells[at] = alone - 1
		}
	}
	s.peeled = peeled
	return len(peeled) == s.equations
}

// assign goes through the equations in reverse, when each has a cell that none after it uses. A cell's lowest bit,
// which peeling has left 0, takes its value.
func (s *Solver) assign(shape *Shape) []byte {
	cells, sorted := s.cells, s.sorted
	for i := len(s.peeled) - 1; i >= 0; i-- {
		at := s.peeled[i]
		e, bit := &sorted[cells[at]>>(countBits+bitBits)], cells[at]>>countBits%(1<<bitBits)
		a, b, c, d := shape.places(e.key)
		cells[at] = (uint32(e.bits>>bit) ^ cells[a+bit] ^ cells[b+bit] ^ cells[c+bit] ^ cells[d+bit]) & 1
	}
	data := make([]byte, shape.bytes())
	for at, cell := range cells {
		data[at/8] |= byte(cell) << (at % 8)
	}
	return data
}
