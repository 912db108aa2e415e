package suffix

import (
	"math"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// The rows that start with a byte c are the images, under LF, of the rows that have c in the BWT, and they are in the
// same order. The sweep takes each image when the sort gives out its source, as only there can it tell what is asked:
//
//	BWT  suffix  LCP      image   LCP
//	c    ab...            cab...
//	c    at...   1        cat...  2     1 more than the least LCP since the source before
//	b    at...   2
//	c    o...    0        co...   1
//
// Let a node's shortest string be cP, so P has as many bytes as the node's parent is deep. The step from P to cP
// shrinks its range exactly if P also occurs after something other than c. Call the most that a source shares with a
// row that lacks c its reach. Then a node is asked if the reach of any of its rows is at least its parent's depth, as
// for cat here.
//
// For a node's last row, that is known when the node closes. A row that lacks c is either above, where the nearest
// shares most, or it is the very next one: any other below would have a source of this node between.

// A border lies above an image.
type border struct {
	row   uint32
	lcp   int32
	reach int32 // of the one before it
}

// An imageBatch has the next rows of a subtree. After its last row comes one with LCP 0, which closes all nodes.
type imageBatch struct {
	count, kept int // of the rows, and of their borders
	borders     [batchRows]border
	documents   [batchRows]uint32

	sources   [batchRows + span]int32 // rows of the window
	positions [batchRows]int32
	valley    vector.Valley
	// These are the images whose sources follow a gap, and the rows [start, end) from that gap through the source.
	gaps, gapStarts, gapEnds, gapLCPs [batchRows]int32
}

// An imageSource remembers the last source of a subtree, for the next.
type imageSource struct {
	row    int   // in the window, or -1 for the last row before it, or less for an earlier one
	upward int32 // its reach by the rows above
	// If other rows have followed it in earlier windows, these are the first one's LCP and their least.
	edge, gapLCP int32
}

func newImageSource() imageSource { return imageSource{row: -2, gapLCP: -1} }

// eachImageBatch passes use the images of a window's rows that have the subtree's byte in the BWT.
func (w *sweeper) eachImageBatch(window *Window, use func(*imageBatch) error) error {
	b, s := &w.images, w.sorted
	first, end := window.First, window.First+len(window.Rows)
	sources, fillers := b.sources[:0], window.FirstRows
	for lo, hi := first, 0; lo < end; lo = hi {
		hi = min(end, lo|(span-1)+1)
		if s.present[lo/span].has(w.first) {
			var words [span / 64]uint64
			fillers = s.rowsWith(w.first, lo, hi, fillers, &words)
			sources = vector.AppendPlaces(sources, words[:], int32(lo-first))
		}
		done := 0
		for ; len(sources)-done >= batchRows || hi == end && done < len(sources); done += b.count {
			w.findImages(window.Rows, sources[done:min(len(sources), done+batchRows)])
			if err := use(b); err != nil {
				return err
			}
		}
		sources = sources[:copy(sources, sources[done:])]
	}
	w.source.leave(window.Rows, w.least)
	if end < s.Len() {
		return nil
	}
	b.count, b.kept = 1, 1
	b.borders[0] = border{w.row, 0, max(w.source.upward, w.source.edge)}
	if w.all {
		b.borders[0].reach = math.MaxInt32
	}
	return use(b)
}

// One valley must hold a batch.
const _ uint = vector.MostInValley - batchRows

// findImages fills the batch from some sources.
func (w *sweeper) findImages(rows []Row, sources []int32) {
	b, last := &w.images, w.source
	b.count, b.kept = len(sources), len(sources)
	isSparse := int(sources[len(sources)-1]-sources[0]) > 3*len(sources)
	if isSparse {
		raw.Prefetch(rows, sources, 0)
	}
	gaps := b.findGaps(sources, int32(last.row))
	w.least.leastOfEach(b.gapStarts[:], b.gapEnds[:], b.gapLCPs[:gaps])
	var upward int32
	if !w.all && 6*gaps < b.count {
		upward = b.copyRuns(rows, sources, b.gaps[:gaps], w.row, last.upward)
	} else {
		upward = b.copyRows(rows, sources, w.row, last)
	}
	for k, i := range b.gaps[:gaps] {
		border := &b.borders[uint32(i)%batchRows]
		border.lcp = b.gapLCPs[k] + 1
		border.reach = max(border.reach, rows[b.gapStarts[k]].LCP())
	}
	if last.row < -1 {
		b.borders[0] = border{w.row, min(b.borders[0].lcp, last.gapLCP+1), max(last.upward, last.edge)}
	}
	w.source = imageSource{row: int(sources[len(sources)-1]), upward: upward}
	w.sorted.DocumentsOf(b.positions[:b.count], b.documents[:])
	if w.all {
		for i := range b.count {
			b.borders[i].reach = math.MaxInt32
		}
	}
}

// findGaps lists the sources that do not follow the previous one directly, and counts them.
func (b *imageBatch) findGaps(sources []int32, previous int32) int {
	const together = 8
	count := uint(0)
	for i := 0; i < len(sources); {
		end := min(i+together, len(sources))
		if int(sources[end-1]-previous) == end-i {
			i, previous = end, sources[end-1]
		}
		for ; i < end; i++ {
			at, source := count%batchRows, sources[i]
			b.gaps[at], b.gapStarts[at], b.gapEnds[at] = int32(i), previous+1, source+1
			count += uint(work.Bit(source != previous+1))
			previous = source
		}
	}
	b.gapStarts[0] = max(0, b.gapStarts[0])
	return int(count)
}

// copyRows sets the positions, and the borders as if no gap had a row that shares less. It returns the last upward
// reach.
func (b *imageBatch) copyRows(rows []Row, sources []int32, first uint32, last imageSource) (upward int32) {
	previous, upward := int32(last.row), last.upward
	for i, source := range sources[:min(len(sources), batchRows)] {
		row := rows[source]
		b.positions[i] = row.Position()
		b.borders[i] = border{first + uint32(i), row.LCP() + 1, upward}
		afterGap := int32(uint32(previous+1-source) >> 31 * math.MaxInt32)
		previous, upward = source, min(upward|afterGap, row.LCP())
	}
	return upward
}

// copyRuns is copyRows for sources with few gaps between them, and changes each gap to the place of its border.
//
// It spares the walk most rows of a long run of the BWT. An asked node reaches out of the run, or to its edge. So at
// each border that starts it, ends it or first splits it, the LCP is the least so far from one of the run's ends. Only
// those borders are kept, and the one above the run.
func (b *imageBatch) copyRuns(rows []Row, sources, gaps []int32, first uint32, upward int32) int32 {
	b.kept = 0
	for start, end := 0, 0; start < b.count; start = end {
		run := rows[sources[start]:]
		top := border{first + uint32(start), run[0].LCP() + 1, upward}
		if len(gaps) > 0 && int(gaps[0]) == start {
			gaps[0], gaps = int32(b.kept), gaps[1:]
			upward = math.MaxInt32
		}
		end = b.count
		if len(gaps) > 0 {
			end = int(gaps[0])
		}
		b.keep(top)
		b.positions[start], upward = run[0].Position(), min(upward, run[0].LCP())
		run = run[1 : end-start]
		for _, i := range b.valley.Find(records(run), b.positions[start+1:]) {
			b.keep(border{top.row + 1 + uint32(i), run[i].LCP() + 1, upward})
			upward = min(upward, run[i].LCP())
		}
	}
	return upward
}

func (b *imageBatch) keep(one border) {
	b.borders[uint(b.kept)%batchRows] = one
	b.kept++
}

// leave sums up the rows that follow the source in a window.
func (s *imageSource) leave(rows []Row, least *gapMinima) {
	if s.row == len(rows)-1 {
		s.row = -1
		return
	}
	gapLCP := least.leastOf(max(0, s.row+1), len(rows))
	if s.row >= -1 {
		s.edge, s.gapLCP = rows[s.row+1].LCP(), gapLCP
	}
	s.row, s.gapLCP = -2, min(s.gapLCP, gapLCP)
}
