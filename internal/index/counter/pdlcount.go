package counter

import (
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// PDL-count stores the counts of the top of the suffix tree, in preorder, with its shape as
// balanced parentheses and the borders of its leaves, the basic blocks, gap-encoded. A node is
// a basic block if it or a sibling has repeats and no node below it has. Below a basic block,
// every row is another document.
var pdlCountMethod = &Method{
	Name: "pdl-count", Label: "PDL-count", Memory: 20, build: buildPDLCount, open: openPDLCount,
	predict: predictPDLCount,
}

// A topNode is a node at or above the basic blocks.
type topNode struct {
	lo, hi, documents uint32
	block             bool
}

// eachTopNode passes the top nodes to visit in reverse preorder. The root is never a block.
func (t *tree) eachTopNode(visit func(topNode)) {
	type open struct {
		topNode
		end uint32 // its children from here on have been visited
	}
	rows := uint32(t.rows)
	path := []open{{topNode{0, rows, uint32(t.documents), false}, rows}}
	leavesDownTo := func(row uint32) {
		for parent := &path[len(path)-1]; parent.end > row; parent.end-- {
			visit(topNode{parent.end - 1, parent.end, 1, true})
		}
	}
	closeUntil := func(hi uint32) {
		for len(path) > 0 && path[len(path)-1].lo >= hi {
			top := path[len(path)-1].topNode
			leavesDownTo(top.lo)
			visit(top)
			path = path[:len(path)-1]
		}
	}
	settled := rows // Nodes from here on lie in a block.
	for node := range backward(t.pieces()) {
		if node.Lo >= settled {
			continue
		}
		closeUntil(node.Hi)
		leavesDownTo(node.Hi)
		path[len(path)-1].end = node.Lo
		top := topNode{node.Lo, node.Hi, node.Hi - node.Lo - node.Repeats, node.Own == node.Repeats}
		if top.block {
			visit(top)
			settled = node.Lo
		} else {
			path = append(path, open{top, node.Hi})
		}
	}
	closeUntil(0)
}

func predictPDLCount(source *Source) (int, error) {
	t, err := source.tree(suffix.AllNodes)
	if err != nil {
		return 0, err
	}
	var borders bitvec.Stats // mirrored, which changes no size
	nodes, codes := 0, 0
	t.eachTopNode(func(node topNode) {
		nodes++
		codes += bitvec.DeltaWidth(int(node.documents))
		if node.block {
			borders.Append(int(node.hi-node.lo-1), 1)
		}
	})
	return bitvec.Gap.Predict(&borders) + bitvec.PredictParens(nodes, borders.Ones) +
		bitvec.PredictDeltas(nodes, codes), nil
}

func buildPDLCount(source *Source, s section.Set) error {
	t, err := source.tree(suffix.AllNodes)
	if err != nil {
		return err
	}
	var reversed stack
	t.eachTopNode(func(node topNode) {
		reversed.push(uint64(node.documents))
		size := uint64(node.hi - node.lo)
		if node.block {
			reversed.push(size<<1 | 1)
		} else {
			reversed.push(size << 1)
		}
	})
	var shape bitvec.Bits
	var counts bitvec.DeltasBuilder
	var ends []int // of the open nodes
	borders := bitvec.NewBits(t.rows + 1)
	borders.Set(0, 1)
	for row := 0; len(reversed) > 0; {
		head := int(reversed.pop())
		counts.Add(int(reversed.pop()))
		shape.Append(0, 1)
		ends = append(ends, row+head>>1)
		if head&1 == 1 {
			row += head >> 1
			borders.Set(row, 1)
		}
		for ; len(ends) > 0 && ends[len(ends)-1] == row; ends = ends[:len(ends)-1] {
			shape.Append(1, 0)
		}
	}
	bitvec.Gap.Build(s.Sub("borders"), borders)
	bitvec.SaveParens(s.Sub("shape"), &shape)
	counts.Save(s.Sub("counts"))
	return source.job.Err()
}

func openPDLCount(s section.Set, _ *csa.Index) Counter {
	borders := bitvec.Gap.Open(s.Sub("borders"))
	shape := bitvec.OpenParens(s.Sub("shape"))
	counts := bitvec.OpenDeltas(s.Sub("counts"))
	return oneByOne(func(_ *Scratch, m kernel.Match) int {
		lo := int(m.Lo)
		hi := int(m.Hi)
		first := borders.Rank(lo+1) - 1
		end := borders.Rank(hi)
		if end-first == 1 && (borders.Select(first) < lo || borders.Select(end) > hi) {
			return hi - lo
		}
		return counts.Get(shape.Spanning(first, end))
	})
}
