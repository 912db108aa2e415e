package csa

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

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
		q.eachBatch(piece*pieceRows, min(rows, (piece+1)*pieceRows), func(symbols []uint16) {
			for _, symbol := range symbols {
				counts[symbol]++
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

const batchSymbols = 1 << 12

// eachBatch passes use the symbols of some rows of the BWT.
func (q *quadShape) eachBatch(lo, hi int, use func(symbols []uint16)) {
	buffer := make([]uint16, min(hi-lo, batchSymbols))
	first, _ := slices.BinarySearch(q.sorted.FirstRows, uint32(lo))
	for separators := q.sorted.FirstRows[first:]; lo < hi; lo += batchSymbols {
		symbols := buffer[:min(hi-lo, batchSymbols)]
		for i, b := range q.sorted.BWT[lo:][:len(symbols)] {
			symbols[i] = uint16(b)
		}
		for ; len(separators) > 0 && int(separators[0]) < lo+len(symbols); separators = separators[1:] {
			symbols[int(separators[0])-lo] = separator
		}
		use(symbols)
	}
}

// A quadFiller writes a piece of the BWT. It takes a batch through one node after another, as following each symbol's
// path would branch on the path's length.
type quadFiller struct {
	*quadShape
	lines  []kernel.Line
	starts []int      // where each node goes on
	below  [][]uint16 // the symbols of a child, for each depth
}

func (q *quadShape) fillPiece(lines []kernel.Line, starts []int, lo, hi int) {
	f := &quadFiller{quadShape: q, lines: lines, starts: starts}
	q.eachBatch(lo, hi, func(symbols []uint16) { f.fill(q.nodes[0], 0, symbols) })
}

func (f *quadFiller) fill(node *quadNode, depth int, symbols []uint16) {
	for rest := symbols; len(rest) > 0; {
		at := f.starts[node.index]
		line, bit := &f.lines[node.line+at/kernel.LineDigits], kernel.DigitsAt+at%kernel.LineDigits
		count := min(len(rest), 32-bit%32)
		var digits uint64
		for i := count - 1; i >= 0; i-- {
			digits += digits + node.digits[rest[i]%digitEntries]
		}
		// Two pieces may share a word.
		atomic.OrUint64(&line[bit/64], digits&math.MaxUint32<<(bit%64))
		atomic.OrUint64(&line[4+bit/64], digits>>32<<(bit%64))
		f.starts[node.index], rest = at+count, rest[count:]
	}
	for digit, child := range node.children {
		if child.children == nil || len(symbols) == 0 {
			continue
		}
		if depth == len(f.below) {
			f.below = append(f.below, make([]uint16, batchSymbols))
		}
		below, count := (*[batchSymbols]uint16)(f.below[depth]), uint(0)
		for _, symbol := range symbols {
			below[count%batchSymbols] = symbol
			count += uint(work.Bit(node.digits[symbol%digitEntries] == spread(digit)))
		}
		f.fill(child, depth+1, below[:count])
	}
}

// spread has a digit's low bit in its low half, and the high bit in the other.
func spread(digit int) uint64 { return uint64(digit%2) | uint64(digit/2)<<32 }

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
