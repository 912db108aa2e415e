package suffix

import (
	"cmp"
	"slices"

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

// Sweep is a pass that also walks the suffix tree, without building it. The subtree of each first byte goes to visit in
// postorder, in batches. Different subtrees are visited at the same time.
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
// A subtree gets its rows from images.go, and repeats.go counts the documents of its nodes.
func (s *Sorted) Sweep(job *work.Job, which Nodes, visit func(first byte, nodes []Node), readers ...Reader) error {
	subtrees, err := s.newSubtrees()
	defer func() {
		for _, sub := range subtrees {
			sub.free()
		}
	}()
	if err != nil {
		return err
	}
	sweepers := make([]*sweeper, work.Workers(len(readers)+len(subtrees)))
	var least gapMinima
	defer least.free()
	return s.eachWindow(job, func(window *Window) error {
		if err := least.build(window.Rows); err != nil {
			return err
		}
		tasks := s.longestFirst(window, len(readers), subtrees)
		return work.Each(len(tasks), func(worker, i int) error {
			task := tasks[i]
			if task < len(readers) {
				return readers[task](window)
			}
			if sweepers[worker] == nil {
				sweepers[worker] = &sweeper{sorted: s, all: which == AllNodes, visit: visit, least: &least}
			}
			return sweepers[worker].sweep(job, subtrees[task-len(readers)], window)
		})
	})
}

// longestFirst orders the tasks for a window, which are the readers and then the subtrees. None can share its work, so
// a long one that started late would keep the other cores waiting. A subtree's work follows its share of the BWT.
func (s *Sorted) longestFirst(window *Window, readers int, subtrees []*subtree) (tasks []int) {
	const samples, ofReader = 1 << 10, 1 << 8
	var counts [256]int
	for k := 0; k < samples && len(window.Rows) > 0; k++ {
		counts[s.BWT[window.First+k*len(window.Rows)/samples]]++
	}
	lengths := slices.Repeat([]int{ofReader}, readers)
	for _, sub := range subtrees {
		lengths = append(lengths, counts[sub.first])
	}
	for task := range lengths {
		tasks = append(tasks, task)
	}
	slices.SortStableFunc(tasks, func(a, b int) int { return lengths[b] - lengths[a] })
	return tasks
}

// An openNode is a node whose last row has not been reached.
type openNode struct {
	depth     int32
	lo, split uint32
}

type closedNode struct{ lo, hi, split uint32 }

// A claim is a reported node with repeats, whose parent is still open.
type claim struct{ lo, repeats uint32 }

const (
	batchRows = 1 << 9 // or as many closed nodes
	ringRows  = 2 * batchRows
)

// A subtree is how far the sweep has come with one first byte.
type subtree struct {
	first  byte
	row    uint32         // the next
	path   pile[openNode] // the root twice, so that it too has a parent, and then the others
	claims pile[claim]    // one that no node contains, and then the others from left to right
	source imageSource
	repeatCounter
}

// newSubtrees returns those of all bytes, the largest first. The caller must free them, also after an error.
func (s *Sorted) newSubtrees() (subtrees []*subtree, err error) {
	holders := s.findHolders()
	for _, b := range s.ByFrequency() {
		sub := &subtree{first: b, row: uint32(s.Starts[b]), path: pile[openNode]{top: 1}, source: newImageSource()}
		subtrees = append(subtrees, sub)
		if err := sub.start(sub.row, uint32(s.Starts[int(b)+1]), s.Documents(), holders[b]); err != nil {
			return subtrees, err
		}
	}
	return subtrees, nil
}

// reserve makes room for some of the rows that are left. A row adds at most one node to the path, and each node on that
// at most one claim.
func (sub *subtree) reserve(rows, left int) error {
	const slack = 2 // for the entry that the walk writes ahead, and the row that closes all nodes
	rows, left = rows+slack, left+slack
	return cmp.Or(sub.path.reserve(rows, left), sub.claims.reserve(rows+sub.path.top, left+sub.path.top))
}

func (sub *subtree) free() {
	sub.path.free()
	sub.claims.free()
	sub.repeatCounter.free()
}

// A sweeper is one core's memory for sweeping.
type sweeper struct {
	sorted *Sorted
	all    bool
	visit  func(first byte, nodes []Node)
	least  *gapMinima // of the window

	*subtree
	images imageBatch
	ring   recentRows
	closed [batchRows]closedNode
	nodes  [batchRows]Node
}

// sweep takes a subtree through the rows that a window has for it.
func (w *sweeper) sweep(job *work.Job, sub *subtree, window *Window) error {
	w.subtree = sub
	w.useRing(&w.ring)
	end := uint32(w.sorted.Starts[int(w.first)+1])
	return w.eachImageBatch(window, func(b *imageBatch) error {
		if err := w.reserve(b.count, int(end-w.row)); err != nil {
			return err
		}
		w.pass(w.row, b.documents[:min(b.count, int(end-w.row))])
		for done, childLo := 0, w.row-1; done < b.kept; {
			var closed int
			done, childLo, closed = w.walk(b, done, childLo)
			w.settle(w.closed[:closed])
		}
		w.row += uint32(b.count)
		w.strikeUntil(min(w.row, end))
		return job.Err()
	})
}

// walk moves the stack through a batch from some row on, until the closed nodes fill their array. ChildLo is the first
// row of what closed last: the previous row alone, or a node.
//
// No processor can predict how many nodes a row closes. So each turn of the loop writes both a closed and a new node,
// and arithmetic decides which of them stays and whether the row is done.
func (w *sweeper) walk(b *imageBatch, from int, childLo uint32) (_ int, _ uint32, closed int) {
	path, top := w.path.entries, w.path.top
	done, end, count := uint(from), uint(min(b.kept, batchRows)), uint(0)
	for done < end && count < batchRows {
		border := &b.borders[done]
		row := border.row
		near := (*[3]openNode)(path[top-1 : top+2])
		node := near[1]
		w.closed[count] = closedNode{node.lo, row, node.split}
		near[2] = openNode{border.lcp, childLo, row}
		closes := work.Bit(node.depth > border.lcp)
		count += uint(closes & work.Bit(border.reach >= max(border.lcp, near[0].depth)))
		top += work.Bit(node.depth < border.lcp) - closes
		done += uint(1 - closes)
		childLo = row ^ (row^node.lo)&-uint32(closes)
	}
	w.path.top = top
	return int(done), childLo, int(count)
}

// settle reports some nodes that have closed.
func (w *sweeper) settle(closed []closedNode) {
	nodes := w.nodes[:len(closed)]
	for i, node := range closed {
		nodes[i] = Node{Lo: node.lo, Hi: node.hi, Split: node.split, Repeats: w.repeats(node.lo, node.hi)}
	}
	w.findOwn(nodes)
	if len(nodes) > 0 {
		w.visit(w.first, nodes)
	}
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
