package bitvec

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Parens is a tree without unary nodes as balanced parentheses, with a one for "(". It answers
// only what PDL-count asks. Each run of ones ends with a leaf, so the start of every 128th run,
// with its rank, is all the support that it needs.
type Parens struct {
	words            []uint64
	positions, ranks Ints
}

const runsPerSample = 128

// SaveParens stores a tree.
func SaveParens(s section.Set, b *Bits) {
	b.Append(0, 1) // so that a run follows the last leaf too
	var positions, ranks []int
	run, rank := 0, 0
	for start, length := range b.Runs() {
		if run%runsPerSample == 0 {
			positions = append(positions, start)
			ranks = append(ranks, rank)
		}
		run, rank = run+1, rank+length
	}
	section.Put(s, "words", b.Words())
	PackInts(positions).Save(s.Sub("at"))
	PackInts(ranks).Save(s.Sub("n"))
}

// PredictParens returns the bits that SaveParens takes.
func PredictParens(nodes, leaves int) int {
	return 2*nodes + paramsBits + 2*PredictInts(leaves/runsPerSample+1, 2*nodes)
}

// OpenParens returns what SaveParens stored.
func OpenParens(s section.Set) Parens {
	return Parens{section.Get[uint64](s, "words"), OpenInts(s.Sub("at")), OpenInts(s.Sub("n"))}
}

// runHead returns the place in preorder and the depth of the node that starts a run of ones.
func (p *Parens) runHead(run int) (preorder, depth int) {
	at := p.positions.Get(run / runsPerSample)
	rank := p.ranks.Get(run / runsPerSample)
	for rest, carry := run%runsPerSample, uint64(0); ; at += 64 {
		word := window(p.words, at)
		heads := word &^ (word<<1 | carry)
		if count := bits.OnesCount64(heads); count <= rest {
			rest -= count
			rank += bits.OnesCount64(word)
			carry = word >> 63
			continue
		}
		offset := SelectInWord(heads, rest)
		rank += bits.OnesCount64(word & lowOnes(offset))
		return rank, 2*rank - (at + offset)
	}
}

// Spanning returns, in preorder from 0, the node whose leaves are exactly [lo, hi).
// It either starts run lo or is the last to close before run hi, whichever is deeper.
func (p *Parens) Spanning(lo, hi int) int {
	preorder, depth := p.runHead(lo)
	_, depthAfter := p.runHead(hi)
	return preorder + max(0, depthAfter-depth)
}
