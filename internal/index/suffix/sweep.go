package suffix

import (
	"github.com/docfreq/docfreq/internal/platform/raw"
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
// A row whose document was seen before is a repeat in every node that holds both rows. It is
// charged to the lowest of those, and a closing node passes its sum on to its parent.
func (s *Sorted) Sweep(job *work.Job, which Nodes, visit func(first byte, nodes []Node)) error {
	held := s.ByFrequency()
	sweepers := make([]*sweeper, work.Workers(len(held)))
	return work.Each(len(held), func(worker, task int) error {
		if sweepers[worker] == nil {
			sweepers[worker] = &sweeper{
				sorted: s, all: which == AllNodes, visit: visit, latest: make([]uint32, s.Documents()),
			}
		}
		return sweepers[worker].subtree(job, held[task])
	})
}

// An openNode is a node whose last row has not been reached.
type openNode struct {
	depth     int32
	lo, split uint32
	repeats   uint32
	claimed   uint32 // the repeats of the reported nodes below it
}

const deepPath = 1 << 16

type sweeper struct {
	sorted *Sorted
	all    bool
	visit  func(first byte, nodes []Node)

	first  byte
	lo, hi uint32     // the subtree's rows
	path   []openNode // from the root down
	latest []uint32   // each document's latest row
	closed []Node
	images imageWalk
	image  image // the one that holds the previous row
}

func (w *sweeper) subtree(job *work.Job, first byte) (err error) {
	lo := w.sorted.Starts[first]
	hi := w.sorted.Starts[int(first)+1]
	w.first = first
	w.lo = uint32(lo)
	w.hi = uint32(hi)
	w.path = make([]openNode, 1, 64)
	w.images.reset(w.sorted, first)
	w.image = image{}
	var reserved []openNode
	defer func() { raw.Free(reserved) }()
	for ; lo < hi; lo += deepPath {
		// A path gets deep only on long periodic text. Growing it by copies would take several
		// times its memory, so it moves once, to pages that cost nothing until they are used.
		if len(w.path) > deepPath && reserved == nil {
			if reserved, err = raw.Alloc[openNode](len(w.path) + hi - lo); err != nil {
				return err
			}
			w.path = append(reserved[:0], w.path...)
		}
		w.sorted.Scan(lo, min(hi, lo+deepPath), w.rows)
		if err := job.Advance(min(deepPath, hi-lo)); err != nil {
			return err
		}
	}
	w.descend(w.hi, 0)
	w.flush()
	return nil
}

// rows takes the sweep through some rows. A row's twin is the previous row of its document. The
// lowest open node that also holds the twin is the last on the stack that starts at or before it,
// which a binary search finds.
func (w *sweeper) rows(start int, lcps, documents []int32) {
	var twins [block]uint32
	if len(w.latest) > cachedBuckets {
		raw.Prefetch(w.latest, documents, 0)
	}
	for i, document := range documents {
		twins[i] = w.latest[document]
		w.latest[document] = uint32(start + i)
	}
	for i, depth := range lcps {
		row := uint32(start + i)
		if depth != w.path[len(w.path)-1].depth {
			w.descend(row, depth)
		}
		// A twin in another subtree belongs to the root, which no query asks about.
		if twin := twins[i]; twin-w.lo < row-w.lo {
			base := 0
			for size := len(w.path); size > 1; size -= size / 2 {
				base += size / 2 & -work.Bit(w.path[base+size/2].lo <= twin)
			}
			w.path[base].repeats++
		}
	}
	w.flush()
}

// descend closes the nodes deeper than the LCP of row, and opens one at that depth.
func (w *sweeper) descend(row uint32, depth int32) {
	path := w.path
	child := openNode{lo: row - 1}
	for top := len(path) - 1; path[top].depth > depth; top-- {
		node := &path[top]
		child.lo = node.lo
		child.repeats += node.repeats
		child.claimed += node.claimed
		if w.all || w.asked(node.lo, row, max(depth, path[top-1].depth)) {
			w.closed = append(w.closed, Node{node.lo, row, node.split, child.repeats, child.repeats - child.claimed})
			child.claimed = child.repeats
			if len(w.closed) > deepPath {
				w.flush()
			}
		}
		path = path[:top]
	}
	if parent := &path[len(path)-1]; parent.depth == depth {
		parent.repeats += child.repeats
		parent.claimed += child.claimed
	} else {
		child.depth, child.split = depth, row
		path = append(path, child)
	}
	w.path = path
}

// asked reports whether a step of backward search that shrinks its range can end in the node [lo, hi).
//
// Let the node's shortest string be cP, where P has parentDepth bytes. The step from P to cP keeps
// its size exactly if every occurrence of P has c before it. Then the rows of P lie in one run of c
// in the BWT, and LF maps them onto this node. So the step shrinks if P is empty, if the node spans
// the images of several runs, or if it touches the edge of its run's image while the row beyond
// that edge of the run also starts with P.
func (w *sweeper) asked(lo, hi uint32, parentDepth int32) bool {
	for w.image.hi < hi {
		w.image = w.images.next()
	}
	run := &w.image
	return parentDepth == 0 || lo < run.lo ||
		lo == run.lo && run.lcpBefore >= parentDepth ||
		hi == run.hi && run.lcpAfter >= parentDepth
}

func (w *sweeper) flush() {
	if len(w.closed) > 0 {
		w.visit(w.first, w.closed)
		w.closed = w.closed[:0]
	}
}
