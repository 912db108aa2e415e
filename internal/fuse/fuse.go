// Package fuse stores a function from 64-bit keys to bit strings without storing the keys.
//
// A key's string is the XOR of the bits that follow four places in one array (Hreinsson,
// Krøyer and Pagh, 2009), so strings may differ in length. The places lie in four consecutive
// segments, which lets peeling solve the equations in about 1.08 bits each (Graf and Lemire,
// "Binary Fuse Filters", 2022). Any other key gets arbitrary bits.
package fuse

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// MaxLength is the longest string that a key can have.
const MaxLength = 57

const arity = 4

// A Shape is what Get needs beside the array.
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
	return a, (a + size) ^ uint32(hash)&(size-1), (a + 2*size) ^ uint32(hash>>16)&(size-1), (a + 3*size) ^ uint32(mixed>>48)&(size-1)
}

// Get returns a key's string in the low bits, with arbitrary bits above it.
func (s *Shape) Get(data []byte, key uint64) uint64 {
	a, b, c, d := s.places(s.hash(key))
	return bitsAt(data, a) ^ bitsAt(data, b) ^ bitsAt(data, c) ^ bitsAt(data, d)
}

func bitsAt(data []byte, at uint32) uint64 {
	return binary.LittleEndian.Uint64(data[at/8:]) >> (at % 8)
}

// shapeFor follows the sizes that Graf and Lemire found, and grows with each failed attempt.
func shapeFor(equations, attempt int) Shape {
	n := float64(max(equations, 2))
	shift := min(16, max(2, int(math.Log(n)/math.Log(2.91)-0.5)))
	factor := max(1.075, 0.77+0.305*math.Log(600000)/math.Log(n))
	cells := int(n * factor * math.Pow(1.01, float64(attempt)))
	return Shape{Seed: uint32(attempt), SegmentShift: uint32(shift), Span: uint32(max(1, cells>>shift-arity+2) << shift)}
}

func (s *Shape) cells() int { return int(s.Span) + (arity-1)<<s.SegmentShift + MaxLength }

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
	cells  []cell
	peeled []peel
	ready  []uint32
}

type entry struct {
	key, bits uint64 // the string has a one above its highest bit
}

// A cell sums the equations that still use it. An equation is an entry and one of its bits.
type cell struct{ count, xor uint32 }

type peel struct{ cell, equation uint32 }

// Add gives a new key its string. A function holds up to 2^26 keys.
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
	s.starts, s.sorted = zeroed(s.starts, int(shape.Span>>shape.SegmentShift)+1), zeroed(s.sorted, len(s.entries))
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
func (s *Solver) peel(shape *Shape) bool {
	s.cells = zeroed(s.cells, shape.cells())
	cells := s.cells
	for i, e := range s.sorted {
		a, b, c, d := shape.places(e.key)
		for bit := range uint32(bits.Len64(e.bits) - 1) {
			for _, place := range [arity]uint32{a, b, c, d} {
				cells[place+bit].count++
				cells[place+bit].xor ^= uint32(i)<<6 | bit
			}
		}
	}
	s.ready = zeroed(s.ready, len(cells)+1)
	ready, peeled, head, tail := s.ready, slices.Grow(s.peeled[:0], s.equations), 0, 0
	push := func(at uint32) {
		ready[tail] = at
		if cells[at].count == 1 {
			tail++
		}
	}
	for at := range cells {
		push(uint32(at))
	}
	for ; head < tail; head++ {
		at := ready[head]
		if cells[at].count != 1 {
			continue
		}
		equation := cells[at].xor
		peeled = append(peeled, peel{at, equation})
		a, b, c, d := shape.places(s.sorted[equation>>6].key)
		for _, place := range [arity]uint32{a, b, c, d} {
			place += equation % 64
			cells[place].count--
			cells[place].xor ^= equation
			push(place)
		}
	}
	s.peeled = peeled
	return len(peeled) == s.equations
}

// assign goes through the equations in reverse, when each has a cell that none after it uses.
func (s *Solver) assign(shape *Shape) []byte {
	data := make([]byte, shape.bytes())
	for _, p := range slices.Backward(s.peeled) {
		e, bit := s.sorted[p.equation>>6], p.equation%64
		value := byte(e.bits >> bit)
		a, b, c, d := shape.places(e.key)
		for _, place := range [arity]uint32{a, b, c, d} {
			value ^= data[(place+bit)/8] >> ((place + bit) % 8)
		}
		data[p.cell/8] |= value & 1 << (p.cell % 8)
	}
	return data
}
