package suffix

import (
	"math"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// An image is where LF takes one run of the BWT: rows [lo, hi), and the LCP at the run's two
// edges. The images of one byte's runs tile the rows that start with that byte.
type image struct {
	lo, hi uint32
	edges  [2]int32
}

// imageWalk goes through the images of one byte's runs. It leaves out those of one row, which cannot hold a node.
type imageWalk struct {
	sorted   *Sorted
	runs     *Runs
	row      uint32  // where the image of the next run starts
	images   []image // from the last that starts at or before the rows in hand
	current  int     // which of them that is
	resolver resolver
	// latest has, for each row in hand, the last of the images that starts at or before it.
	latest [ringRows]uint16
}

func (w *imageWalk) reset(s *Sorted, b byte) {
	w.sorted = s
	w.runs = s.Runs(b)
	w.row = uint32(s.Starts[b])
	w.images = append(w.images[:0], image{})
	w.current = 0
}

// keepAsked drops the nodes in which no step of backward search that shrinks its range can end. Their last rows
// lie in [lo, hi), and lo must be the last row of the call before.
//
// Let a node's shortest string be cP, where P has parentDepth bytes. The step from P to cP keeps
// its size exactly if every occurrence of P has c before it. Then the rows of P lie in one run of c
// in the BWT, and LF maps them onto this node. So the step shrinks if P is empty, if the node spans
// the images of several runs, or if it touches the edge of its run's image while the row beyond
// that edge of the run also starts with P.
func (w *imageWalk) keepAsked(nodes []closedNode, lo, hi uint32) []closedNode {
	images := w.cover(lo, hi)
	kept := 0
	for _, node := range nodes {
		run := &images[w.latest[(node.hi-1-lo)%uint32(len(w.latest))]]
		nodes[kept] = node
		kept += work.Bit(node.parentDepth == 0) | work.Bit(node.lo < run.lo) | work.Bit(node.hi > run.hi) |
			work.Bit(node.lo == run.lo)&work.Bit(run.edges[0] >= node.parentDepth) |
			work.Bit(node.hi == run.hi)&work.Bit(run.edges[1] >= node.parentDepth)
	}
	return nodes[:kept]
}

// cover takes rows [lo, hi) in hand, and returns the images that latest then refers to.
func (w *imageWalk) cover(lo, hi uint32) []image {
	for w.images[len(w.images)-1].lo < hi {
		w.refill()
	}
	images, latest := w.images[w.current:], w.latest[:hi-lo]
	clear(latest)
	for k := 1; images[k].lo < hi; k++ {
		latest[images[k].lo-lo] = 1
	}
	sum := uint16(0)
	for i, starts := range latest {
		sum += starts
		latest[i] = sum
	}
	w.current += int(sum)
	return images
}

// imageBatch is the number of images whose edges are resolved together.
const imageBatch = 512

// refill appends some images, and after the last run one that lies beyond all rows.
func (w *imageWalk) refill() {
	var runs [imageBatch][2]int32
	var found [imageBatch]image
	count, finished := 0, false
	for count < imageBatch && !finished {
		lo, hi := w.runs.Next()
		runs[count] = [2]int32{int32(lo), int32(hi)}
		found[count] = image{lo: w.row, hi: w.row + uint32(hi-lo)}
		w.row += uint32(hi - lo)
		count += work.Bit(hi-lo > 1)
		finished = lo == hi
	}
	w.resolveEdges(runs[:count], found[:count])
	w.images = append(append(w.images[:0], w.images[w.current:]...), found[:count]...)
	w.current = 0
	if finished {
		w.images = append(w.images, image{lo: math.MaxUint32})
	}
}

// resolveEdges gives each image the LCP of its run's first row, and of the row after its last.
func (w *imageWalk) resolveEdges(runs [][2]int32, images []image) {
	var positions, above [2 * imageBatch]int32
	sa := w.sorted.SA
	for i, run := range runs {
		for side, row := range run {
			// Nothing lies beyond the first or the last row. Row 0 stands in for both: it is a separator's, with LCP 0.
			row &= -int32(work.Bit(int(row) < len(sa)))
			positions[2*i+side] = sa[row]
			above[2*i+side] = sa[max(row, 1)-1]
		}
	}
	w.sorted.resolve(&w.resolver, 0, positions[:2*len(runs)], above[:], func(first int, lcps, _ []int32) {
		for i, lcp := range lcps {
			images[uint(first+i)/2].edges[uint(first+i)%2] = lcp
		}
	})
}
