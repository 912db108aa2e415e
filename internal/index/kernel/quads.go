package kernel

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// QuadTables is a wavelet tree of degree four. Each node is a sequence of 2-bit digits in lines
// of 224. One level of a step counts a digit before a position, which reads one line:
//
//	bit 0        16         32                                256
//	    | 0s     | 1s       | the low bit of 224 digits       |
//	    | 2s     | 3s       | the high bit of the same digits |
//	    256      272        288                               512
//
// The 16-bit fields count each digit from the start of the line's group, and Groups has the counts
// before each group, over all nodes, modulo 2^32. Within the line, flipping each half where the
// digit has a zero bit, and ANDing the halves, leaves a one at each place that holds the digit.
type QuadTables struct {
	// Edges 0 to 255 leave the root, for each byte. A byte's path goes on through Next.
	Edges  []Edge
	Lines  []Line
	Groups [][4]uint32
	Rows   uint32
}

// An Edge takes a position in a node to one in a child, or from a leaf to a row.
type Edge struct {
	Line  uint32 // the node's first line
	Digit uint32
	Add   uint32 // to the digit's count
	Limit uint32 // the greatest result
	Next  uint32 // the following edge, which is a later one, or 0
}

// The layout of the lines.
const (
	LineDigits = 224
	DigitsAt   = 32
	GroupLines = 256
)

// Valid reports whether the kernels stay inside the tables.
func (t *QuadTables) Valid() bool {
	if len(t.Edges) < 256 || len(t.Groups)*GroupLines < len(t.Lines) || t.Rows >= 1<<31 {
		return false
	}
	holds := func(e Edge, position uint32) bool { return int(e.Line)+int(position/LineDigits) < len(t.Lines) }
	for i, e := range t.Edges {
		if e.Digit > 3 || e.Limit > t.Rows || i < 256 && !holds(e, t.Rows) {
			return false
		}
		if e.Next != 0 && (int(e.Next) <= i || int(e.Next) >= len(t.Edges) || !holds(t.Edges[e.Next], e.Limit)) {
			return false
		}
	}
	return true
}

// Step maps the first count ranges through LF for their symbols. Ranges must lie within Rows,
// and do after.
func (t *QuadTables) Step(r *Ranges, count int, s *Scratch) { t.step(pathFor(count), r, count, s) }

// StepOne is Step for one range.
func (t *QuadTables) StepOne(lo, hi uint32, symbol byte) (uint32, uint32) {
	for edge := &t.Edges[symbol]; ; edge = &t.Edges[edge.Next] {
		lo, hi = t.followBoth(edge, lo, hi)
		if edge.Next == 0 {
			return lo, hi
		}
	}
}

func (t *QuadTables) step(p path, r *Ranges, count int, s *Scratch) {
	for i := range s.pending[:count] {
		s.pending[i] = uint32(i)
	}
	for count > 0 {
		s.Lines += 2 * count
		count = t.descendOn(p, r, count, s)
	}
}

// descend takes the pending lanes down one level, and returns how many go deeper. Their symbols
// become edges. It asks for the lines of one tile of lanes while it counts in the tile before.
func (t *QuadTables) descend(r *Ranges, count int, s *Scratch) (deeper int) {
	pending, size := s.pending[:count], tile
	if raw.Paging() {
		size = Lanes
	}
	for at := -size; at < count; at += size {
		t.aim(r, pending[min(at+size, count):min(at+2*size, count)], s)
		for _, i := range pending[max(at, 0):min(at+size, count)] {
			i %= Lanes
			edge := &t.Edges[r.Symbol[i]]
			r.Lo[i], r.Hi[i] = t.followBoth(edge, r.Lo[i], r.Hi[i])
			r.Symbol[i] = edge.Next
			pending[deeper] = i
			deeper += int(min(edge.Next, 1))
		}
	}
	return deeper
}

func (t *QuadTables) aim(r *Ranges, lanes []uint32, s *Scratch) {
	los, his := s.blocks[:len(lanes)], s.keys[:len(lanes)]
	for k, i := range lanes {
		first := t.Edges[r.Symbol[i%Lanes]].Line
		los[k] = (first + r.Lo[i%Lanes]/LineDigits) * (BlockBits / 32)
		his[k] = (first + r.Hi[i%Lanes]/LineDigits) * (BlockBits / 32)
	}
	words := raw.View[uint32](raw.Bytes(t.Lines))
	touch(words, los, s)
	touch(words, his, s)
}

// followBoth is Follow for the ends of a range. Most steps are on a single row, whose end needs no count.
func (t *QuadTables) followBoth(edge *Edge, lo, hi uint32) (uint32, uint32) {
	mapped := t.Follow(edge, lo)
	if hi-lo == 1 {
		return mapped, min(mapped+uint32(work.Bit(t.Digit(edge.Line, lo) == edge.Digit)), edge.Limit)
	}
	return mapped, t.Follow(edge, hi)
}

// Follow takes a position along an edge.
func (t *QuadTables) Follow(edge *Edge, position uint32) uint32 {
	index, digit := edge.Line+position/LineDigits, edge.Digit%4
	line, below := &t.Lines[index], &digitsBelow[position%LineDigits]
	low := uint64(digit%2) - 1
	high := uint64(digit/2) - 1
	count := bits.OnesCount64((line[0]^low)&(line[4]^high)&below[0]) +
		bits.OnesCount64((line[1]^low)&(line[5]^high)&below[1]) +
		bits.OnesCount64((line[2]^low)&(line[6]^high)&below[2]) +
		bits.OnesCount64((line[3]^low)&(line[7]^high)&below[3])
	before := t.Groups[index/GroupLines][digit] + uint32(uint16(line[digit/2*4]>>(digit%2*16)))
	return min(before+uint32(count)+edge.Add, edge.Limit)
}

// Digit returns the digit at a position of the node that starts at a line.
func (t *QuadTables) Digit(first, position uint32) uint32 {
	line, bit := &t.Lines[first+position/LineDigits], position%LineDigits+DigitsAt
	return uint32(line[bit/64]>>(bit%64)&1 | line[4+bit/64]>>(bit%64)&1<<1)
}

// digitsBelow masks, in half a line, the digits before each position.
var digitsBelow = func() (masks [LineDigits][4]uint64) {
	for i := 1; i < LineDigits; i++ {
		bit := i - 1 + DigitsAt
		masks[i] = masks[i-1]
		masks[i][bit/64] |= 1 << (bit % 64)
	}
	return masks
}()

// OpenQuadTables returns the stored tables for a BWT of that many rows, and checks that the
// kernels stay inside them.
func OpenQuadTables(s section.Set, rows int) *QuadTables {
	t := &QuadTables{
		Edges:  slices.Clone(section.Get[Edge](s, "edges")), // What was checked must not change under the kernels.
		Lines:  section.Get[Line](s, "lines"),
		Groups: section.Get[[4]uint32](s, "groups"),
		Rows:   uint32(rows),
	}
	s.Require(t.Valid(), "edges")
	return t
}
