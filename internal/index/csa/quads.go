package csa

import (
	"math/bits"
	"slices"
	"sync/atomic"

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
	line           int
}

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
		return
	}
	index := len(q.nodes)
	q.nodes = append(q.nodes, node)
	node.line = q.lines
	q.lines += node.weight/kernel.LineDigits + 1
	for digit, child := range node.children {
		q.place(child, append(slices.Clone(path), quadStep{index, uint32(digit)}))
	}
}

func (q *quadShape) size() int { return 64 * q.lines }

// save fills the tree and stores it.
func (q *quadShape) save(job *work.Job, s section.Set, _ bool) error {
	t := &kernel.QuadTables{Lines: make([]kernel.Line, q.lines)}
	if err := q.fill(job, t.Lines); err != nil {
		return err
	}
	countDigits(t)
	q.link(t)
	section.Put(s, "edges", t.Edges)
	section.Put(s, "lines", t.Lines)
	section.Put(s, "groups", t.Groups)
	return nil
}

// fill gives each core pieces of the BWT. Counting their symbols first tells where in each node a piece starts.
func (q *quadShape) fill(job *work.Job, lines []kernel.Line) error {
	const pieceRows = 1 << 20
	rows := q.sorted.Len()
	starts := make([][]int, (rows+pieceRows-1)/pieceRows+1) // for each piece and node
	starts[0] = make([]int, len(q.nodes))
	err := work.Each(len(starts)-1, func(_, piece int) error {
		var counts [separator + 1]int
		q.eachStretch(piece*pieceRows, min(rows, (piece+1)*pieceRows), func() {
			counts[separator]++
		}, func(bwt []byte) {
			for _, b := range bwt {
				counts[b]++
			}
		})
		starts[piece+1] = make([]int, len(q.nodes))
		for symbol, count := range counts {
			for _, step := range q.paths[symbol] {
				starts[piece+1][step.node] += count
			}
		}
		return job.Err()
	})
	if err != nil {
		return err
	}
	for piece := 1; piece < len(starts); piece++ {
		for node, before := range starts[piece-1] {
			starts[piece][node] += before
		}
	}
	return work.Each(len(starts)-1, func(_, piece int) error {
		q.fillPiece(lines, starts[piece], piece*pieceRows, min(rows, (piece+1)*pieceRows))
		return job.Err()
	})
}

// eachStretch goes through some rows of the BWT: its separators, and the stretches of bytes between them.
func (q *quadShape) eachStretch(lo, hi int, useSeparator func(), use func(bwt []byte)) {
	first, _ := slices.BinarySearch(q.sorted.FirstRows, uint32(lo))
	for _, row := range q.sorted.FirstRows[first:] {
		if int(row) >= hi {
			break
		}
		use(q.sorted.BWT[lo:row])
		useSeparator()
		lo = int(row) + 1
	}
	use(q.sorted.BWT[lo:hi])
}

// A digitWriter gathers a node's digits a word at a time.
type digitWriter struct {
	line, bit uint // of the next digit
	low, high uint64
}

// flush stores the word that has the last digit. Two pieces may share it.
func (w *digitWriter) flush(lines []kernel.Line) {
	word := (w.bit - 1) / 64 % 4
	atomic.OrUint64(&lines[w.line][word], w.low)
	atomic.OrUint64(&lines[w.line][4+word], w.high)
	w.low, w.high = 0, 0
	if w.bit == kernel.DigitsAt+kernel.LineDigits {
		w.line, w.bit = w.line+1, kernel.DigitsAt
	}
}

func (q *quadShape) fillPiece(lines []kernel.Line, starts []int, lo, hi int) {
	writers := make([]digitWriter, len(q.nodes))
	for i, node := range q.nodes {
		writers[i].line = uint(node.line + starts[i]/kernel.LineDigits)
		writers[i].bit = uint(kernel.DigitsAt + starts[i]%kernel.LineDigits)
	}
	write := func(symbol int) {
		for _, step := range q.paths[symbol] {
			w := &writers[step.node]
			w.low |= uint64(step.digit%2) << (w.bit % 64)
			w.high |= uint64(step.digit/2) << (w.bit % 64)
			w.bit++
			if w.bit%64 == 0 {
				w.flush(lines)
			}
		}
	}
	q.eachStretch(lo, hi, func() { write(separator) }, func(bwt []byte) {
		for _, b := range bwt {
			write(int(b))
		}
	})
	for i := range writers {
		writers[i].flush(lines)
	}
}

// countDigits fills in the counts of the lines and groups. A node's unused digits count as zeros.
func countDigits(t *kernel.QuadTables) {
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
func (q *quadShape) link(t *kernel.QuadTables) {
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
