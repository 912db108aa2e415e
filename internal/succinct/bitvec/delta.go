package bitvec

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// An Elias delta code for a value of L bits is floor(log2 L) zeros and a one, the bits of L
// below its highest, and the bits of the value below its highest. Values run from 1 to 2^48.

// DeltaWidth returns the length of a value's delta code.
func DeltaWidth(value int) int {
	length := bits.Len(uint(value))
	return length + 2*bits.Len(uint(length)) - 2
}

func (b *Bits) writeDelta(value int) {
	length := bits.Len(uint(value))
	zeros := bits.Len(uint(length)) - 1
	head := 1<<zeros | uint64(length)&lowOnes(zeros)<<(zeros+1)
	b.Write(head|uint64(value)&lowOnes(length-1)<<(2*zeros+1), 2*zeros+length)
}

// readDelta returns the value at a position, and the position after it.
func readDelta(words []uint64, at int) (value, next int) {
	code := window(words, at)
	zeros := uint(bits.TrailingZeros64(code)) % 8
	code >>= zeros + 1
	rest := (1<<zeros | uint(code)&(1<<zeros-1) - 1) % 64
	return int(1<<rest | code>>zeros&(1<<rest-1)), at + int(2*zeros+1+rest)
}

// Deltas is an array of positive integers as delta codes, with the place of every 32nd.
// Get costs two cache misses and 16 codes on average.
type Deltas struct {
	codes  []uint64
	places Ints
}

const deltasPerPlace = 32

// DeltasBuilder collects the values of a Deltas.
type DeltasBuilder struct {
	codes  Bits
	places []int
	n      int
}

// Add appends a value.
func (b *DeltasBuilder) Add(value int) {
	if b.n%deltasPerPlace == 0 {
		b.places = append(b.places, b.codes.n)
	}
	b.n++
	b.codes.writeDelta(value)
}

// Save stores the array.
func (b *DeltasBuilder) Save(s section.Set) {
	section.Put(s, "codes", b.codes.Words())
	PackInts(b.places).Save(s.Sub("places"))
}

// PredictDeltas returns the bits for n values whose codes have the given total length.
func PredictDeltas(n, codes int) int { return codes + PredictInts(n/deltasPerPlace, codes) }

// OpenDeltas returns what a DeltasBuilder stored.
func OpenDeltas(s section.Set) Deltas {
	return Deltas{section.Get[uint64](s, "codes"), OpenInts(s.Sub("places"))}
}

// Get returns value i.
func (d *Deltas) Get(i int) (value int) {
	at := d.places.Get(i / deltasPerPlace)
	for range i%deltasPerPlace + 1 {
		value, at = readDelta(d.codes, at)
	}
	return value
}
