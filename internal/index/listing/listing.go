// Package listing stores precomputed document lists, so that listing a range of rows costs
// about as much as it has documents, however many rows it has.
//
// The rows are cut into leaves, and a binary tree stands on those. A node gets a list once the
// work of doing without it would pay for its bits. So what a query must still locate, or read
// from lower lists, is within a constant factor of the list that is missing.
package listing

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

const (
	leafShift = 8
	// LeafRows is the fewest rows that have a list.
	LeafRows  = 1 << leafShift
	levelBits = 5
	widthBits = 5
)

// A key orders the nodes as a postorder does: by the leaf after their last, then by level.
func key(endLeaf, level int) int { return endLeaf<<levelBits | level }

// A List is a place in the stream of bits. It holds two Rice parameters, and for each document
// the gap to the one before it and its rows less one.
type List struct{ from, to int }

// Bits returns the size of the list, which the time to read it follows.
func (l List) Bits() int { return l.to - l.from }

// Lists is the open structure. It is safe for concurrent use.
type Lists struct {
	keys, offsets *bitvec.Positions
	words         []uint64
}

// Open returns what Build stored.
func Open(s section.Set) *Lists {
	l := &Lists{
		bitvec.OpenPositions(s.Sub("keys")), bitvec.OpenPositions(s.Sub("offsets")), section.Get[uint64](s, "words"),
	}
	s.Require(l.offsets.Len() == l.keys.Len()+1, "offsets")
	return l
}

// Cover appends the largest lists that lie within some rows, and the rows that they leave out.
func (l *Lists) Cover(rows csa.Range, lists []List, rest []csa.Range) ([]List, []csa.Range) {
	first := int(rows.Lo+LeafRows-1) >> leafShift
	end := int(rows.Hi) >> leafShift
	for k := 0; first < end; {
		for k = l.keys.Rank(key(end+1, 0)) - 1; k >= 0; k-- {
			node := l.keys.Select(k)
			stop := node >> levelBits
			start := node>>levelBits - 1<<(node&(1<<levelBits-1))
			if stop <= first || stop > end {
				k = 0
			} else if start >= first {
				if lo := uint32(stop << leafShift); lo < rows.Hi {
					rest = append(rest, csa.Range{Lo: lo, Hi: rows.Hi})
				}
				lists = append(lists, List{l.offsets.Select(k), l.offsets.Select(k + 1)})
				end, rows.Hi = start, uint32(start<<leafShift)
				break
			}
		}
		if k < 0 {
			break
		}
	}
	if rows.Lo < rows.Hi {
		rest = append(rest, rows)
	}
	return lists, rest
}

// Read adds a list to a tally.
func (l *Lists) Read(list List, tally *Tally) { read(l.words, list, tally) }

func read(words []uint64, list List, tally *Tally) {
	head := bitvec.Get(words, list.from)
	gapWidth := int(head & (1<<widthBits - 1))
	rowsWidth := int(head >> widthBits & (1<<widthBits - 1))
	for at, next := list.from+2*widthBits, uint32(0); at < list.to; {
		var gap, rows uint32
		gap, at = readRice(words, at, gapWidth)
		rows, at = readRice(words, at, rowsWidth)
		tally.Add(next+gap, rows+1)
		next += gap + 1
	}
}

func readRice(words []uint64, at, width int) (value uint32, next int) {
	start, word := at, bitvec.Get(words, at)
	for ; uint32(word) == 0; word = bitvec.Get(words, at) {
		at += 32
	}
	zeros := bits.TrailingZeros64(word)
	return uint32(at+zeros-start)<<width | uint32(word>>(zeros+1))&(1<<width-1), at + zeros + 1 + width
}

func writeRice(out *bitvec.Bits, value uint32, width int) {
	out.Append(int(value>>width), 1)
	out.Write(uint64(value&(1<<width-1)), width)
}

// rice returns the parameter for some values with that sum, and the most bits that they take.
func rice(count, sum int) (width, size int) {
	width = max(0, bits.Len(uint(sum/count))-1)
	return width, count*(width+1) + sum>>width
}
