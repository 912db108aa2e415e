package suffix

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A positionSet has some positions of a text, in two bits for each of the text's. The caller must free it.
type positionSet []positionWord

type positionWord struct {
	bits   uint32
	before int32 // the set's positions in earlier words
}

const positionWordShift = 5

func newPositionSet(n int) (positionSet, error) {
	return raw.Alloc[positionWord](n>>positionWordShift + 2)
}

func (s positionSet) free() { raw.Free(s) }

func (s positionSet) add(position int) { s[position>>positionWordShift].bits |= 1 << (position & 31) }

func (s positionSet) addRange(from, count int32) {
	for count > 0 {
		take := min(count, 32-from&31)
		s[from>>positionWordShift].bits |= (1<<take - 1) << (from & 31)
		from, count = from+take, count-take
	}
}

// word returns the bits of 64 positions from a multiple of 64 on.
func (s positionSet) word(first int) uint64 {
	i := first >> positionWordShift
	return uint64(s[i].bits) | uint64(s[i+1].bits)<<32
}

// count returns the number of positions. It must follow the last add, and precede rank.
func (s positionSet) count() (total int) {
	for i := range s {
		s[i].before = int32(total)
		total += bits.OnesCount32(s[i].bits)
	}
	return total
}

// rank returns how many of the set's positions lie before one.
func (s positionSet) rank(position int32) int32 {
	word := s[position>>positionWordShift]
	return word.before + int32(bits.OnesCount32(word.bits&(1<<(position&31)-1)))
}

// rankAll replaces each position by its rank, and overlaps the cache misses.
func (s positionSet) rankAll(positions []int32) {
	raw.Prefetch(s, positions, positionWordShift)
	for i, position := range positions {
		positions[i] = s.rank(position)
	}
}

// next returns the first of the set's positions from one on. There must be one.
func (s positionSet) next(position int32) int32 {
	for {
		if rest := s[position>>positionWordShift].bits >> (position & 31); rest != 0 {
			return position + int32(bits.TrailingZeros32(rest))
		}
		position = position | 31 + 1
	}
}

// list stores all positions, in order.
func (s positionSet) list(positions []int32) {
	inPieces(len(s), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for at, rest := s[i].before, s[i].bits; rest != 0; at, rest = at+1, rest&(rest-1) {
				positions[at] = int32(i<<positionWordShift + bits.TrailingZeros32(rest))
			}
		}
	})
}
