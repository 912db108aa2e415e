package bitvec

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Ints is an array of integers of one width. Get costs one cache miss.
type Ints struct {
	words    []uint64
	n, width int
}

// NewInts returns n zeros, wide enough for values up to most.
func NewInts(n, most int) Ints {
	width := bits.Len(uint(most))
	return Ints{make([]uint64, n*width/64+2), n, width}
}

// PackInts returns values in the width of the greatest.
func PackInts[T int | int32 | uint32](values []T) Ints {
	var most T
	for _, value := range values {
		most = max(most, value)
	}
	packed := NewInts(len(values), int(most))
	for i, value := range values {
		packed.Set(i, int(value))
	}
	return packed
}

// PredictInts returns the bits that NewInts takes.
func PredictInts(n, most int) int { return n*bits.Len(uint(most)) + paramsBits }

// Len returns the number of values.
func (a *Ints) Len() int { return a.n }

// Set stores a value in a cell that is still zero.
func (a *Ints) Set(i, value int) { Put(a.words, i*a.width, uint64(value)) }

// Get returns value i.
func (a *Ints) Get(i int) int { return int(window(a.words, i*a.width) & (1<<(a.width&63) - 1)) }

// Save stores the array.
func (a Ints) Save(s section.Set) {
	s.PutParams(a.n, a.width)
	section.Put(s, "words", a.words)
}

// OpenInts returns what Save stored.
func OpenInts(s section.Set) (a Ints) {
	s.Params(&a.n, &a.width)
	a.words = section.Get[uint64](s, "words")
	s.Require(a.width < 63 && len(a.words) == a.n*a.width/64+2, "words")
	return a
}

// CountAtMost returns the first index in [lo, hi) whose value is greater than x, or hi.
// Those values must not fall.
func (a *Ints) CountAtMost(lo, hi, x int) int {
	for lo < hi {
		if mid := (lo + hi) / 2; a.Get(mid) <= x {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// Packed returns the bytes that hold the values, with at least eight more after them, and the bits of each value.
func (a *Ints) Packed() (bytes []byte, width int) { return raw.Bytes(a.words), a.width }
