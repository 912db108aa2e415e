// Package wavelet has the wavelet trees: one of degree four for the text index, and two
// binary ones for the paper's counters.
package wavelet

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/kernel"
	"github.com/docfreq/docfreq/internal/raw"
	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
)

const separator = 256

// QuadShape is the Huffman shape of a kernel.QuadTables for one BWT. The tree takes 8/7 of
// the Huffman code's size, whether or not the text repeats.
type QuadShape struct {
	sorted *suffix.Sorted
	nodes  []*quadNode // the inner ones, root first
	paths  [separator + 1][]branch
	lines  int
}

type quadNode struct {
	weight, symbol int
	children       []*quadNode
	line           int
}

type branch struct {
	node  int
	digit uint32
}

// NewQuadShape lays out the tree without filling it.
func NewQuadShape(sorted *suffix.Sorted) *QuadShape {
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
		if forest = append(forest[take:], parent); len(forest) == 1 {
			break
		}
	}
	shape := &QuadShape{sorted: sorted}
	shape.place(forest[0], nil)
	return shape
}

func (q *QuadShape) place(node *quadNode, path []branch) {
	if node.children == nil {
		q.paths[node.symbol] = path
		return
	}
	index := len(q.nodes)
	q.nodes = append(q.nodes, node)
	node.line = q.lines
	q.lines += node.weight/kernel.LineDigits + 1
	for digit, child := range node.children {
		q.place(child, append(slices.Clone(path), branch{index, uint32(digit)}))
	}
}

// Size returns about the bytes that Build writes.
func (q *QuadShape) Size() int { return 64 * q.lines }

// Build fills the tree and stores it.
func (q *QuadShape) Build(job *work.Job, s store.Sections) error {
	t := &kernel.QuadTables{Lines: make([]kernel.Line, q.lines)}
	if err := q.fill(job, t.Lines); err != nil {
		return err
	}
	count(t)
	q.link(t)
	store.Put(s, "edges", t.Edges)
	store.Put(s, "lines", t.Lines)
	store.Put(s, "groups", t.Groups)
	return nil
}

func (q *QuadShape) fill(job *work.Job, lines []kernel.Line) error {
	type cursor struct{ line, bit uint }
	cursors := make([]cursor, len(q.nodes))
	for i, node := range q.nodes {
		cursors[i] = cursor{uint(node.line), kernel.DigitsAt}
	}
	firstRows := q.sorted.FirstRows
	for row, b := range q.sorted.BWT {
		symbol := int(b)
		if len(firstRows) > 0 && int(firstRows[0]) == row {
			symbol, firstRows = separator, firstRows[1:]
		}
		for _, step := range q.paths[symbol] {
			at := &cursors[step.node]
			line := &lines[at.line]
			line[at.bit/64%4] |= uint64(step.digit%2) << (at.bit % 64)
			line[4+at.bit/64%4] |= uint64(step.digit/2) << (at.bit % 64)
			if at.bit++; at.bit == kernel.DigitsAt+kernel.LineDigits {
				*at = cursor{at.line + 1, kernel.DigitsAt}
			}
		}
		if row%(1<<22) == 0 && job.Err() != nil {
			return job.Err()
		}
	}
	return nil
}

// count fills in the counts of the lines and groups. A node's unused digits count as zeros.
func count(t *kernel.QuadTables) {
	var total, group [4]uint32
	for i := range t.Lines {
		if i%kernel.GroupLines == 0 {
			group = total
			t.Groups = append(t.Groups, group)
		}
		line, before := &t.Lines[i], total
		total[0] += kernel.LineDigits
		for w := range 4 {
			low, high := line[w], line[4+w]
			total[0] -= uint32(bits.OnesCount64(low | high))
			total[1] += uint32(bits.OnesCount64(low &^ high))
			total[2] += uint32(bits.OnesCount64(high &^ low))
			total[3] += uint32(bits.OnesCount64(low & high))
		}
		for digit := range 4 {
			line[digit/2*4] |= uint64(before[digit]-group[digit]) << (digit % 2 * 16)
		}
	}
}

// link writes each byte's path. A byte that the text lacks keeps an edge with limit 0, which
// empties any range.
func (q *QuadShape) link(t *kernel.QuadTables) {
	t.Edges = make([]kernel.Edge, 256)
	for b, path := range q.paths[:256] {
		at := b
		for depth, step := range path {
			node := q.nodes[step.node]
			edge := kernel.Edge{Line: uint32(node.line), Digit: step.digit, Limit: ^uint32(0)}
			edge.Add = -t.Follow(&edge, 0)
			edge.Limit = uint32(node.children[step.digit].weight)
			if depth == len(path)-1 {
				edge.Add += uint32(q.sorted.Starts[b])
				edge.Limit += uint32(q.sorted.Starts[b])
			} else {
				edge.Next = uint32(len(t.Edges))
				t.Edges = append(t.Edges, kernel.Edge{})
			}
			t.Edges[at], at = edge, int(edge.Next)
		}
	}
}

// Quad is a stored tree.
type Quad struct {
	kernel.QuadTables
	out []fork // root first
}

// A fork is a node's edges by digit. Their Next is a place in out, and the separator's is blank.
type fork struct {
	line  uint32
	edges [4]kernel.Edge
}

// OpenQuad returns what Build stored for a BWT of that many rows.
func OpenQuad(s store.Sections, rows int) *Quad {
	q := &Quad{QuadTables: kernel.QuadTables{
		Edges:  slices.Clone(store.Get[kernel.Edge](s, "edges")), // What was checked must not change under the kernels.
		Lines:  store.Get[kernel.Line](s, "lines"),
		Groups: store.Get[[4]uint32](s, "groups"),
		Rows:   uint32(rows),
	}, out: make([]fork, 1)}
	if !s.Require(q.Valid(), "edges") {
		return q
	}
	for _, edge := range q.Edges[:256] {
		for node := uint32(0); edge.Limit > 0; edge = q.Edges[edge.Next] {
			next := q.out[node].edges[edge.Digit].Next
			if next == 0 && edge.Next != 0 {
				next, q.out = uint32(len(q.out)), append(q.out, fork{line: q.Edges[edge.Next].Line})
			}
			q.out[node].edges[edge.Digit] = edge
			q.out[node].edges[edge.Digit].Next = next
			if node = next; edge.Next == 0 {
				break
			}
		}
	}
	return q
}

// Move replaces each row by that of the suffix that starts one byte earlier, or by 0 if it starts
// a part. It goes level by level, so that the misses overlap, and moves no rows together.
func (q *Quad) Move(rows, together []uint32) {
	const tile = 256
	var pending, nodes, lines [tile]uint32
	for i := range rows {
		together[i] = 1
	}
	for batch := range slices.Chunk(rows, tile) {
		for i, row := range batch {
			pending[i], nodes[i], lines[i] = uint32(i), 0, row/kernel.LineDigits
		}
		for count := len(batch); count > 0; {
			raw.Prefetch(q.Lines, lines[:count], 0)
			deeper := 0
			for k, i := range pending[:count] {
				node := &q.out[nodes[k]]
				edge := &node.edges[q.Digit(node.line, batch[i])]
				batch[i] = q.Follow(edge, batch[i])
				pending[deeper], nodes[deeper], lines[deeper] = i, edge.Next, q.out[edge.Next].line+batch[i]/kernel.LineDigits
				deeper += int(min(edge.Next, 1))
			}
			count = deeper
		}
	}
}
