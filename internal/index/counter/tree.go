package counter

import (
	"iter"
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
)

// A tree is the record of one sweep: some nodes of the suffix tree, in two or three bytes each.
type tree struct {
	rows, documents int
	ordered         bool // whether the subtrees have their cells
	subtrees        [256]subtree
	bytes           atomic.Int64 // of the closed pieces
	pruned          *bitvec.Bits // F, once asked for
	// shapes counts the nodes as the lookup counter codes them. Only AskedNodes has it.
	shapes shapeCounts
}

// A subtree holds the nodes below one first byte.
type subtree struct {
	pieces  []piece // in postorder
	open    piece   // being filled
	cells   stack   // the nonzero cells of H, the first on top
	repeats int
	shapes  *shapeCounts
}

// A piece is a stretch of nodes.
type piece struct {
	nodes  stack
	lo, hi uint32 // the rows of its last node
	count  int
}

// A piece just fills one of the allocator's sizes.
const pieceBytes, mostNodeBytes = 1 << 14, 25

// A node is recorded as up to five numbers on a stack, from the top down:
//
//	head                      its size, the step from the previous node's end, and whether it has repeats
//	step                      only if the step does not fit the head's two bits
//	cell                      only if it has repeats: Repeats, and two bits each for Own and Split - Lo
//	Own, then Split - Lo      only if one of them does not fit; the cell then has 0 for both
//
// Most nodes are small and close to the previous one, so each number takes about a byte.
const (
	stepBits  = 2
	largeStep = 1<<stepBits - 1
)

// record returns the bytes of the pieces that it closed.
func (sub *subtree) record(nodes []suffix.Node) (closed int) {
	p := &sub.open
	for _, node := range nodes {
		if len(p.nodes) >= pieceBytes-mostNodeBytes {
			closed += len(p.nodes)
			sub.closePiece()
		}
		if node.Repeats > 0 {
			own, split := uint64(node.Own), uint64(node.Split-node.Lo)
			if own == 0 {
				split = 1
			}
			if max(own, split) > largeStep {
				p.nodes.push(split)
				p.nodes.push(own)
				own, split = 0, 0
			}
			p.nodes.push((uint64(node.Repeats)<<stepBits|own)<<stepBits | split)
		}
		step := uint64(node.Hi - p.hi)
		if step >= largeStep {
			p.nodes.push(step)
		}
		p.nodes.push((uint64(node.Hi-node.Lo)<<stepBits|min(step, largeStep))<<1 | uint64(min(node.Repeats, 1)))
		p.lo, p.hi, p.count = node.Lo, node.Hi, p.count+1
	}
	return closed
}

func (sub *subtree) closePiece() {
	if p := &sub.open; len(p.nodes) > 0 {
		sub.pieces = append(sub.pieces, piece{slices.Clone(p.nodes), p.lo, p.hi, p.count})
		p.nodes, p.count = p.nodes[:0], 0
	}
}

// backward yields the nodes of some pieces in reverse postorder: parents first, right to left.
// Split is right only where Own is.
func backward(pieces []piece) iter.Seq[suffix.Node] {
	return func(yield func(suffix.Node) bool) {
		for _, p := range slices.Backward(pieces) {
			for len(p.nodes) > 0 {
				head := p.nodes.pop()
				node := suffix.Node{Lo: p.hi - uint32(head>>(stepBits+1)), Hi: p.hi}
				step := head >> 1 & largeStep
				if step == largeStep {
					step = p.nodes.pop()
				}
				p.hi -= uint32(step)
				if head&1 != 0 {
					cell := p.nodes.pop()
					own, split := cell>>stepBits&largeStep, cell&largeStep
					if split == 0 {
						own, split = p.nodes.pop(), p.nodes.pop()
					}
					node.Repeats, node.Own, node.Split = uint32(cell>>(2*stepBits)), uint32(own), node.Lo+uint32(split)
				}
				if !yield(node) {
					return
				}
			}
		}
	}
}

// orderCells puts the nodes' own repeats in the order of their cells. Cell i lies between rows i
// and i+1, and a node uses the one after its first child: the paper's reordering of H.
//
// The nodes arrive parents first and right to left, and the cells must leave right to left. A
// node's cell lies left of all its children but the first, so the node waits on a stack until the
// walk has passed that cell. The waiting cells are always in order, with the rightmost on top.
func (sub *subtree) orderCells() {
	var waiting stack // ancestors whose cells lie to the left
	var split, later uint32
	release := func(from uint32) {
		for len(waiting) > 0 && split >= from {
			sub.cells.reserve()
			if later > 0 {
				sub.cells.push(uint64(later - split))
			}
			own := waiting.pop()
			sub.cells.push(own)
			sub.repeats += int(own)
			later, split = split, split-uint32(waiting.pop())
		}
	}
	for node := range backward(sub.pieces) {
		if node.Own > 0 {
			release(node.Hi)
			waiting.reserve()
			waiting.push(uint64(node.Split - split))
			waiting.push(uint64(node.Own))
			split = node.Split
		}
	}
	release(0)
	if later > 0 {
		sub.cells.push(uint64(later - 1))
	}
}

// orderCells makes all subtrees' cells when they are first needed, and returns their sum.
func (t *tree) orderCells() (repeats int) {
	if !t.ordered {
		_ = work.Each(len(t.subtrees), func(_, b int) error {
			t.subtrees[b].orderCells()
			return nil
		})
		t.ordered = true
	}
	for b := range t.subtrees {
		repeats += t.subtrees[b].repeats
	}
	return repeats
}

// cells yields the place and the value of each nonzero cell below the root, in order.
func (t *tree) cells() iter.Seq2[int, int] {
	t.orderCells()
	return func(yield func(int, int) bool) {
		for b := range t.subtrees {
			for cell, rest := 0, t.subtrees[b].cells; len(rest) > 0; {
				cell += int(rest.pop())
				if !yield(cell, int(rest.pop())) {
					return
				}
			}
		}
	}
}

// pieces returns all pieces, in postorder.
func (t *tree) pieces() (all []piece) {
	for b := range t.subtrees {
		all = append(all, t.subtrees[b].pieces...)
	}
	return all
}
