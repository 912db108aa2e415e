package suffix

import (
	"cmp"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Node is an inner node of the suffix tree.
type Node struct {
	Lo, Hi uint32 // its rows
	Split  uint32 // the first row of its second child
	// Repeats counts its rows whose document an earlier row of it has too, so the node has
	// Hi - Lo - Repeats documents.
	Repeats uint32
	// Own is the part of Repeats that no reported node below it has: its cell of H.
	Own uint32
}

// Nodes says which nodes a sweep reports.
type Nodes int

const (
	// AllNodes are all inner nodes but the root.
	AllNodes Nodes = iota
	// AskedNodes are those that backward search can reach by a step that shrinks the range.
	AskedNodes
)

// Sweep walks the suffix tree without building it, and advances the job by the number of rows.
// The subtree of each first byte goes to visit in postorder, in batches. Different subtrees
// are visited at the same time.
//
// A node of depth d is a longest stretch of rows whose LCPs, after the first, are all at least d,
// with one of them equal to d. So one pass over the rows meets every node:
//
//	suffix  LCP
//	a        0   +
//	ana      1   |  +  "ana", depth 3
//	anana    3   |  +
//	at       1   +     "a", depth 1
//
// The sweep keeps a stack of the open nodes, and this holds before each row: the stack has exactly
// the nodes that contain the previous row and may go on, from the root down, with rising depths
// and with first rows that never fall. A row's LCP closes the nodes that are deeper, and opens one
// if no node has that depth.
//
// The closed nodes are then taken in batches: image.go picks those that are asked, and repeats.go
// counts their documents.
func (s *Sorted) Sweep(job *work.Job, which Nodes, visit func(first byte, nodes []Node)) error {
	held := s.ByFrequency()
	sweepers := make([]*sweeper, work.Workers(len(held)))
	return work.Each(len(held), func(worker, task int) error {
		if sweepers[worker] == nil {
			sweepers[worker] = &sweeper{sorted: s, all: which == AllNodes, visit: visit}
			sweepers[worker].counter.latest = make([]uint32, s.Documents())
		}
		return sweepers[worker].subtree(job, held[task])
	})
}

// An openNode is a node whose last row has not been reached.
type openNode struct {
	depth     int32
	lo, split uint32
}

type closedNode struct {
	lo, hi, split uint32
	parentDepth   int32
}

// A claim is a reported node with repeats, whose parent is still open.
type claim struct{ lo, repeats uint32 }

const (
	batchRows   = 1 << 10       // or as many closed nodes
	ringRows    = 2 * batchRows // holds a batch, with the group of rows by which it may run over
	stretchRows = 1 << 16       // between two looks at the job and at the stacks' room
)

type sweeper struct {
	sorted *Sorted
	all    bool
	visit  func(first byte, nodes []Node)

	first   byte
	path    pile[openNode] // the root twice, so that it too has a parent, and then the others
	claims  pile[claim]    // one that no node contains, and then the others from left to right
	closed  []closedNode
	settled uint32 // the row at which the last batch ended
	images  imageWalk
	counter repeatCounter
	nodes   [batchRows]Node
}

func (w *sweeper) subtree(job *work.Job, first byte) error {
	lo := w.sorted.Starts[first]
	hi := w.sorted.Starts[int(first)+1]
	w.first = first
	w.path = pile[openNode]{top: 1}
	w.claims = pile[claim]{}
	w.closed = make([]closedNode, 0, batchRows)
	w.settled = uint32(lo)
	w.images.reset(w.sorted, first)
	defer w.path.free()
	defer w.claims.free()
	defer w.counter.free()
	if err := w.counter.start(uint32(lo), uint32(hi)); err != nil {
		return err
	}
	for ; lo < hi; lo += stretchRows {
		// A row adds at most one entry to each stack, and the claims are up to a batch behind.
		rows, behind := min(stretchRows, hi-lo), lo-int(w.settled)+2
		if err := cmp.Or(w.path.reserve(rows+2, hi-lo+2), w.claims.reserve(rows+behind, hi-lo+behind)); err != nil {
			return err
		}
		w.sorted.Scan(lo, lo+rows, w.rows)
		if err := job.Advance(rows); err != nil {
			return err
		}
	}
	w.rows(hi, []int32{0}, nil)
	w.settle(uint32(hi))
	return nil
}

// rows takes the sweep through some rows.
func (w *sweeper) rows(start int, lcps, documents []int32) {
	row := uint32(start)
	w.counter.expect(documents)
	done, childLo := w.walk(row, lcps, row-1)
	w.counter.pass(row, documents)
	for row += uint32(done); done < len(lcps); row += uint32(done) {
		w.settle(row)
		lcps = lcps[done:]
		done, childLo = w.walk(row, lcps, childLo)
	}
	if row-w.settled >= batchRows {
		w.settle(row)
	}
}

// walk moves the stack through some rows, until the batch of closed nodes is full. ChildLo is the first row of what
// closed last: the previous row alone, or a node.
//
// No processor can predict how many nodes a row closes. So each turn of the loop writes both a closed and a new node,
// and arithmetic decides which of them stays and whether the row is done.
func (w *sweeper) walk(row uint32, lcps []int32, childLo uint32) (done int, _ uint32) {
	path, top := w.path.entries, w.path.top
	closed, count := (*[batchRows]closedNode)(w.closed[:batchRows]), uint(len(w.closed))
	for uint(done) < uint(len(lcps)) && count < batchRows {
		depth := lcps[done]
		near := (*[3]openNode)(path[top-1 : top+2])
		node := near[1]
		closed[count] = closedNode{node.lo, row, node.split, max(depth, near[0].depth)}
		near[2] = openNode{depth, childLo, row}
		closes := work.Bit(node.depth > depth)
		top += work.Bit(node.depth < depth) - closes
		count += uint(closes)
		done += 1 - closes
		childLo = row ^ (row^node.lo)&-uint32(closes)
		row += uint32(1 - closes)
	}
	w.path.top, w.closed = top, w.closed[:count]
	return done, childLo
}

// settle reports the nodes that have closed, which all end at or before a row.
func (w *sweeper) settle(row uint32) {
	closed := w.closed
	if !w.all {
		closed = w.images.keepAsked(closed, w.settled-1, row)
	}
	nodes := w.nodes[:len(closed)]
	for i, node := range closed {
		nodes[i] = Node{Lo: node.lo, Hi: node.hi, Split: node.split, Repeats: w.counter.repeats(node.lo, node.hi)}
	}
	w.counter.strikeUntil(row)
	w.findOwn(nodes)
	if len(nodes) > 0 {
		w.visit(w.first, nodes)
	}
	w.closed, w.settled = w.closed[:0], row
}

// findOwn takes from each node's repeats those of its reported children, which are the last claims.
func (w *sweeper) findOwn(nodes []Node) {
	claims, top := w.claims.entries, w.claims.top
	for i := range nodes {
		node := &nodes[i]
		if node.Repeats == 0 {
			continue
		}
		node.Own = node.Repeats
		for ; claims[top].lo >= node.Lo; top-- {
			node.Own -= claims[top].repeats
		}
		top++
		claims[top] = claim{node.Lo, node.Repeats}
	}
	w.claims.top = top
}
