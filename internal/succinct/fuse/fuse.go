// Package fuse stores a function from 64-bit keys to bit strings without storing the keys.
//
// A key's string is the XOR of the bits that follow four places in one array (Hreinsson,
// Krøyer and Pagh, 2009), so strings may differ in length. The places lie in four consecutive
// segments, which lets peeling solve the equations in about 1.1 bits each (Graf and Lemire,
// "Binary Fuse Filters", 2022). Any other key gets arbitrary bits.
package fuse

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// MaxLength is the longest string that a key can have.
const MaxLength = 57

// Arity is the number of places that a key has.
const Arity = 4

// A Shape is what a query needs beside the array.
type Shape struct {
	Seed         uint32
	SegmentShift uint32 // log2 of the bits in a segment
	Span         uint32 // the first place lies below it
}

func (s *Shape) hash(key uint64) uint64 {
	h := key + uint64(s.Seed+1)*0x9e3779b97f4a7c15
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

func (s *Shape) places(hash uint64) (a, b, c, d uint32) {
	size := uint32(1) << (s.SegmentShift % 32)
	a = uint32(hash >> 32 * uint64(s.Span) >> 32)
	mixed := hash * 0x9e3779b97f4a7c15
	return a, (a + size) ^ uint32(hash)&(size-1), (a + 2*size) ^ uint32(hash>>16)&(size-1),
		(a + 3*size) ^ uint32(mixed>>48)&(size-1)
}

// Places stores the four bits of the array from which a key's string is read. Between it and
// Read, a caller can prefetch for many keys.
func (s *Shape) Places(key uint64, places *[Arity]uint32) {
	a, b, c, d := s.places(s.hash(key))
	places[0], places[1], places[2], places[3] = a, b, c, d
}

// Read returns a key's string in the low bits, with arbitrary bits above it.
func Read(data []byte, places *[Arity]uint32) uint64 {
	return bitsAt(data, places[0]) ^ bitsAt(data, places[1]) ^ bitsAt(data, places[2]) ^ bitsAt(data, places[3])
}

func bitsAt(data []byte, at uint32) uint64 {
	return binary.LittleEndian.Uint64(data[at/8:]) >> (at % 8)
}

// shapeFor follows the sizes that Graf and Lemire found, with 2.5% more because a key's
// equations lie together. It grows with each failed attempt.
func shapeFor(equations, attempt int) Shape {
	n := float64(max(equations, 2))
	shift := min(16, max(2, int(math.Log(n)/math.Log(2.91)-0.2)))
	factor := max(1.09, 0.795+0.305*math.Log(600000)/math.Log(n))
	cells := int(n * factor * math.Pow(1.01, float64(attempt)))
	return Shape{
		Seed: uint32(attempt), SegmentShift: uint32(shift), Span: uint32(max(1, cells>>shift-Arity+2) << shift),
	}
}

func (s *Shape) cells() int { return int(s.Span) + (Arity-1)<<s.SegmentShift + MaxLength }

func (s *Shape) bytes() int { return s.cells()/8 + 9 }

// Predict returns about the bits of the array for strings of that total length.
func Predict(total int) int {
	shape := shapeFor(total, 0)
	return 8 * shape.bytes()
}

// A Solver builds one function after another, and keeps its memory between them.
type Solver struct {
	entries   []entry
	equations int

	sorted []entry // with hashes for keys, by segment
	starts []int
	cells  []uint32
	peeled []peel
	ready  []uint32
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

func (s *Solver) entryOf(equation uint32) (e *entry, bit uint32) {
	return &s.sorted[equation>>(countBits+bitBits)], equation >> countBits % (1 << bitBits)
}

type peel struct{ cell, equation uint32 }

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
		if s.peel(&shape) {
			s.entries, s.equations = s.entries[:0], 0
			return shape, s.assign(&shape)
		}
	}
}

func zeroed[T any](buffer []T, n int) []T {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}

// sort orders the entries by their first segment, so that the later passes stay in the cache.
func (s *Solver) sort(shape *Shape) {
	segment := func(hash uint64) uint32 {
		first, _, _, _ := shape.places(hash)
		return first >> shape.SegmentShift
	}
	s.starts = zeroed(s.starts, int(shape.Span>>shape.SegmentShift)+1)
	s.sorted = zeroed(s.sorted, len(s.entries))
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

// peel repeatedly removes an equation that is alone in some cell, and reports whether all went.
// It follows each removal's consequences at once, while their cells are in the cache.
func (s *Solver) peel(shape *Shape) bool {
	s.cells = zeroed(s.cells, shape.cells())
	cells, overflow := s.cells, 0
	add := func(at, next uint32) {
		cells[at] += next
		overflow |= work.Bit(cells[at]%(1<<countBits) == 0)
	}
	for i, e := range s.sorted {
		a, b, c, d := shape.places(e.key)
		for bit := range uint32(bits.Len64(e.bits) - 1) {
			next := equation(i, bit)
			add(a+bit, next)
			add(b+bit, next)
			add(c+bit, next)
			add(d+bit, next)
		}
	}
	if overflow != 0 {
		return false
	}
	s.ready = slices.Grow(s.ready[:0], len(cells)+1)[:len(cells)+1]
	ready := s.ready
	peeled := slices.Grow(s.peeled[:0], s.equations)
	tail := 0
	note := func(at uint32) {
		ready[tail] = at
		tail += work.Bit(cells[at]%(1<<countBits) == 1)
	}
	for start := 0; start < len(cells); start += scanCells {
		for at := start; at < min(start+scanCells, len(cells)); at++ {
			note(uint32(at))
		}
		for head := 0; head < tail; head++ {
			alone := cells[ready[head]]
			if alone%(1<<countBits) != 1 {
				continue
			}
			peeled = append(peeled, peel{ready[head], alone})
			e, bit := s.entryOf(alone)
			a, b, c, d := shape.places(e.key)
			cells[a+bit] -= alone
			cells[b+bit] -= alone
			cells[c+bit] -= alone
			cells[d+bit] -= alone
			note(a + bit)
			note(b + bit)
			note(c + bit)
			note(d + bit)
		}
		tail = 0
	}
	s.peeled = peeled
	return len(peeled) == s.equations
}

const scanCells = 1 << 10

// assign goes through the equations in reverse, when each has a cell that none after it uses.
// Peeling has left all cells 0, so they now hold one bit each.
func (s *Solver) assign(shape *Shape) []byte {
	data := make([]byte, shape.bytes())
	cells := raw.Bytes(s.cells)
	for _, p := range slices.Backward(s.peeled) {
		e, bit := s.entryOf(p.equation)
		a, b, c, d := shape.places(e.key)
		cells[p.cell] = byte(e.bits>>bit&1) ^ cells[a+bit] ^ cells[b+bit] ^ cells[c+bit] ^ cells[d+bit]
	}
	for at, bit := range cells[:len(s.cells)] {
		data[at/8] |= bit << (at % 8)
	}
	return data
}
