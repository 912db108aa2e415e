// Package bitvec has the bitvectors of the paper, and the packed integers that they are made of.
package bitvec

import (
	"iter"
	"math/bits"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A Vector is a sequence of bits with rank and select.
type Vector interface {
	// Rank returns the number of ones before position i, which may be the length.
	Rank(i int) int
	// Select returns the position of the one that has k ones before it.
	Select(k int) int
}

// An Encoding is one way to store a Vector.
type Encoding struct {
	Name  string
	Build func(section.Set, *Bits)
	Open  func(section.Set) Vector
	// Predict returns about the bits that Build would write. It is nil for Grammar.
	Predict func(*Stats) int
}

// A Sink takes a bitvector from left to right.
type Sink interface {
	// Append adds some zeros and then some ones.
	Append(zeros, ones int)
}

// Bits is a bitvector under construction. It is a Sink, and also a stream to write codes to.
type Bits struct {
	words []uint64 // one more than the length needs, so that two can be read anywhere
	n     int
}

// NewBits returns n zeros.
func NewBits(n int) *Bits { return &Bits{make([]uint64, n/64+2), n} }

// Len returns the number of bits.
func (b *Bits) Len() int { return b.n }

// Words returns the bits, lowest first, followed by at least 64 zeros.
func (b *Bits) Words() []uint64 {
	b.grow(0)
	return b.words
}

func (b *Bits) grow(count int) {
	b.n += count
	if missing := b.n/64 + 2 - len(b.words); missing > 0 {
		b.words = append(b.words, make([]uint64, missing)...)
	}
}

// Set makes bit i one if bit is 1.
func (b *Bits) Set(i int, bit uint64) { b.words[uint(i)/64] |= bit << (uint(i) % 64) }

// Get reports whether bit i is one.
func (b *Bits) Get(i int) bool { return b.words[uint(i)/64]>>(uint(i)%64)&1 != 0 }

// SetRange makes bits [lo, hi) ones.
func (b *Bits) SetRange(lo, hi int) {
	for lo < hi {
		count := min(hi-lo, 64-lo%64)
		b.words[lo/64] |= lowOnes(count) << (lo % 64)
		lo += count
	}
}

// Append adds some zeros and then some ones.
func (b *Bits) Append(zeros, ones int) {
	b.grow(zeros + ones)
	b.SetRange(b.n-ones, b.n)
}

// Write adds a value of the given width, which it must fit.
func (b *Bits) Write(value uint64, width int) {
	b.grow(width)
	Put(b.words, b.n-width, value)
}

// Put ORs a value into words at a bit position. The part that is set must lie inside words.
func Put(words []uint64, at int, value uint64) {
	if value == 0 {
		return
	}
	index := uint(at) / 64
	shift := uint(at) % 64
	words[index] |= value << shift
	if spill := value >> 1 >> (63 - shift); spill != 0 {
		words[index+1] |= spill
	}
}

// Get returns the 64 bits that words have from a bit position on. Another word must follow.
func Get(words []uint64, at int) uint64 { return window(words, at) }

// window returns the 64 bits from a position on.
func window(words []uint64, at int) uint64 {
	index := uint(at) / 64
	shift := uint(at) % 64
	return words[index]>>shift | words[index+1]<<1<<(63-shift)
}

func lowOnes(count int) uint64 { return 1<<uint(count) - 1 }

// counts returns the number of ones, and of runs of them.
func (b *Bits) counts() (ones, runs int) {
	carry := uint64(0)
	for _, word := range b.words {
		ones += bits.OnesCount64(word)
		runs += bits.OnesCount64(word &^ (word<<1 | carry))
		carry = word >> 63
	}
	return ones, runs
}

// Runs yields the start and the length of each maximal run of ones.
func (b *Bits) Runs() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		start, carry := -1, uint64(0)
		for i, word := range b.words {
			for edges := word ^ (word<<1 | carry); edges != 0; edges &= edges - 1 {
				at := 64*i + bits.TrailingZeros64(edges)
				if start < 0 {
					start = at
					continue
				}
				if !yield(start, at-start) {
					return
				}
				start = -1
			}
			carry = word >> 63
		}
	}
}

// Filter yields the pairs whose position, which must rise, holds a one. It replaces the
// position by its rank.
func (b *Bits) Filter(pairs iter.Seq2[int, int]) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		index, rank := 0, 0
		for position, value := range pairs {
			for ; index < position/64; index++ {
				rank += bits.OnesCount64(b.words[index])
			}
			if b.Get(position) && !yield(rank+bits.OnesCount64(b.words[index]&lowOnes(position%64)), value) {
				return
			}
		}
	}
}
