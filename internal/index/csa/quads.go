package csa

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Quads suits sequences with few repeats: see kernel.QuadTables.
var Quads = &Encoding{Name: "quads", id: 2, direction: left, plan: planQuads, open: openQuads}

// separator is the symbol that follows the 256 bytes.
const separator = 256

// quadShape is the Huffman shape of a kernel.QuadTables for one BWT. The tree takes 8/7 of
// the Huffman code's size, whether or not the text repeats.
type quadShape struct {
	sorted *suffix.Sorted
	nodes  []*quadNode // the inner ones, root first
	paths  [separator + 1][]quadStep
	lines  int
}

type quadNode struct {
	weight, symbol int
	children       []*quadNode
	line, index    int
	digits         *[digitEntries]uint64 // of the symbols below it, spread
}

const digitEntries = 2 * separator

type quadStep struct {
	node  int
	digit uint32
}

// planQuads lays out the tree without filling it.
func planQuads(_ *work.Job, sorted *suffix.Sorted, _ int) (draft, error) {
	forest := []*quadNode{{weight: len(sorted.Ends), symbol: separator}}
	for _, b := range sorted.ByFrequency() {
		forest = append(forest, &quadNode{weight: sorted.Frequency(b), symbol: int(b)})
	}
	// Only the first merge, of the rarest symbols, may have fewer than four children.
	for take := min(len(forest), 2+(len(forest)+1)%3); ; take = 4 {
		slices.SortStableFunc(forest, func(a, b *quadNode) int { return a.weight - b.weight })
		parent := &quadNode{children: slices.Clone(forest[:take])}
		for _, child := range parent.children {
			parent.weight += child.weight
		}
		forest = append(forest[take:], parent)
		if len(forest) == 1 {
			break
		}
	}
	shape := &quadShape{sorted: sorted}
	shape.place(forest[0], nil)
	return shape, nil
}

func (q *quadShape) place(node *quadNode, path []quadStep) {
	if node.children == nil {
		q.paths[node.symbol] = path
		for _, step := range path {
			q.nodes[step.node].digits[node.symbol] = spread(int(step.digit))
		}
		return
	}
	index := len(q.nodes)
	q.nodes = append(q.nodes, node)
	node.line, node.index, node.digits = q.lines, index, new([digitEntries]uint64)
	q.lines += node.weight/kernel.LineDigits + 1
	for digit, child := range node.children {
		q.place(child, append(slices.Clone(path), quadStep{index, uint32(digit)}))
	}
}

func (q *quadShape) size() int { return 64 * q.lines }

// quadTree is a stored tree.
type quadTree struct {
	kernel.QuadTables
	out []fork // root first
}

// A fork is a node's edges by digit. Their Next is a place in out, and the separator's is blank.
type fork struct {
	line  uint32
	edges [4]kernel.Edge
}

// openQuads returns what save stored for a BWT of that many rows.
func openQuads(s section.Set, rows int) bwt {
	q := &quadTree{QuadTables: *kernel.OpenQuadTables(s, rows), out: make([]fork, 1)}
	if s.Err() != nil {
		return q
	}
	for _, edge := range q.Edges[:256] {
		for node := uint32(0); edge.Limit > 0; edge = q.Edges[edge.Next] {
			next := q.out[node].edges[edge.Digit].Next
			if next == 0 && edge.Next != 0 {
				next = uint32(len(q.out))
				q.out = append(q.out, fork{line: q.Edges[edge.Next].Line})
			}
			q.out[node].edges[edge.Digit] = edge
			q.out[node].edges[edge.Digit].Next = next
			node = next
			if edge.Next == 0 {
				break
			}
		}
	}
	return q
}

// Move replaces each row by that of the suffix that starts one byte earlier, or by 0 if it starts
// a part. It goes level by level, so that the misses overlap, and moves no rows together.
func (q *quadTree) Move(rows, together []uint32) {
	const tile = 256
	var pending, nodes, lines [tile]uint32
	for i := range rows {
		together[i] = 1
	}
	for batch := range slices.Chunk(rows, tile) {
		for i, row := range batch {
			pending[i] = uint32(i)
			nodes[i] = 0
			lines[i] = row / kernel.LineDigits
		}
		for count := len(batch); count > 0; {
			raw.Prefetch(q.Lines, lines[:count], 0)
			deeper := 0
			for k, i := range pending[:count] {
				node := &q.out[nodes[k]]
				edge := &node.edges[q.Digit(node.line, batch[i])]
				batch[i] = q.Follow(edge, batch[i])
				pending[deeper] = i
				nodes[deeper] = edge.Next
				lines[deeper] = q.out[edge.Next].line + batch[i]/kernel.LineDigits
				deeper += int(min(edge.Next, 1))
			}
			count = deeper
		}
	}
}

func (q *quadTree) mover(section.Set, bool) mover { return q }
