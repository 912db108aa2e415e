package bitvec

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Sparse is the Elias-Fano encoding (Okanohara and Sadakane, 2007): the low bits of each one's
// position in an array, and the high bits in unary. It takes about 2.3 + log2(n/m) bits for
// each of m ones. Select costs two cache misses, and Rank three.
var Sparse = Encoding{
	Name: "sparse",
	Build: func(s section.Set, b *Bits) {
		ones, _ := b.counts()
		builder := NewPositions(b.n, ones)
		for start, length := range b.Runs() {
			for i := range length {
				builder.Add(start + i)
			}
		}
		builder.Save(s)
	},
	Open:    func(s section.Set) Vector { return OpenPositions(s) },
	Predict: func(s *Stats) int { return PredictPositions(s.Len, s.Ones) },
}

// The ranks of the high bits serve only to cross long gaps, so few will do.
const sparseRankShift = 5

// Positions is a Sparse vector, seen also as a list of numbers that do not fall.
type Positions struct {
	lows  Ints
	highs plain
	zeros Ints // samples of the zeros in highs
}

// PositionsBuilder collects the numbers of a Positions.
type PositionsBuilder struct {
	lows  Ints
	highs *Bits
	added int
}

func lowWidth(limit, count int) int {
	width := 0
	for limit>>width-limit>>(width+1) > max(count, 1) {
		width++
	}
	return width
}

// NewPositions starts a list of exactly count numbers, none greater than limit.
func NewPositions(limit, count int) *PositionsBuilder {
	width := lowWidth(limit, count)
	return &PositionsBuilder{lows: NewInts(count, 1<<width-1), highs: NewBits(count + limit>>width + 1)}
}

// PredictPositions returns the bits that NewPositions leads to.
func PredictPositions(limit, count int) int {
	width := lowWidth(limit, count)
	zeros := limit>>width + 1
	return PredictInts(count, 1<<width-1) + predictPlain(count+zeros, count, sparseRankShift) +
		PredictInts(zeros/selectPeriod+2, count+zeros)
}

// Add appends a number.
func (b *PositionsBuilder) Add(position int) {
	b.lows.Set(b.added, position&(1<<b.lows.width-1))
	b.highs.Set(position>>b.lows.width+b.added, 1)
	b.added++
}

// Save stores the list.
func (b *PositionsBuilder) Save(s section.Set) {
	b.lows.Save(s.Sub("lo"))
	buildPlain(s.Sub("hi"), b.highs, sparseRankShift)
	samplePositions(b.highs, ^uint64(0), b.highs.n-b.added).Save(s.Sub("zeros"))
}

// SavePositions stores a list that is at hand, with numbers up to limit.
func SavePositions[T int | int32 | uint32](s section.Set, limit int, positions []T) {
	builder := NewPositions(limit, len(positions))
	for _, position := range positions {
		builder.Add(int(position))
	}
	builder.Save(s)
}

// OpenPositions returns what a PositionsBuilder stored.
func OpenPositions(s section.Set) *Positions {
	return &Positions{OpenInts(s.Sub("lo")), *openPlain(s.Sub("hi")), OpenInts(s.Sub("zeros"))}
}

// Len returns how many numbers there are.
func (p *Positions) Len() int { return p.lows.n }

// Select returns number k.
func (p *Positions) Select(k int) int {
	low := p.lows.Get(k)
	return (p.highs.Select(k)-k)<<(p.lows.width&63) | low
}

// Rank returns how many numbers are less than i.
func (p *Positions) Rank(i int) int {
	rank, _ := p.Find(i)
	return rank
}

// Find returns Rank(i), and whether i is in the list.
func (p *Positions) Find(i int) (rank int, found bool) {
	width := p.lows.width & 63
	high, low := i>>width, i&(1<<width-1)
	end := p.highs.find(&p.zeros, ^uint64(0), high)
	// The ones just before that zero are the numbers with this high part.
	same := bits.LeadingZeros64(^(p.highs.words[end>>6] << 1 << (63 - end&63)))
	if same == end&63 {
		for index := end>>6 - 1; index >= 0 && (end-same)&63 == 0; index-- {
			more := bits.LeadingZeros64(^p.highs.words[index])
			same += more
			if more < 64 {
				break
			}
		}
	}
	end -= high
	rank = p.lows.CountAtMost(end-same, end, low-1)
	return rank, rank < end && p.lows.Get(rank) == low
}
