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
