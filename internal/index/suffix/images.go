package suffix

import (
	"math"
	"math/bits"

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
	lcp   int32 // of the image
	reach int32 // of the one before it
}

// An imageBatch has the next rows of a subtree. After its last row comes one with LCP 0, which closes all nodes.
type imageBatch struct {
	count     int
	borders   [batchRows]border
	documents [batchRows]uint32

	sources   [batchRows + span]int32 // rows of the window
	positions [batchRows]int32
	gaps      [batchRows]int32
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
			sources = appendPlaces(sources, words[:], int32(lo-first))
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
	b.count, b.borders[0] = 1, border{0, max(w.source.upward, w.source.edge)}
	if w.all {
		b.borders[0].reach = math.MaxInt32
	}
	return use(b)
}

// appendPlaces appends the places of the ones, which it counts from first. The list must have room.
func appendPlaces(places []int32, words []uint64, first int32) []int32 {
	for _, word := range words {
		added := places[len(places):][:bits.OnesCount64(word)]
		for i := range added {
			added[i] = first + int32(bits.TrailingZeros64(word))
			word &= word - 1
		}
		places, first = places[:len(places)+len(added)], first+64
	}
	return places
}

// findImages fills the batch from some sources.
func (w *sweeper) findImages(rows []Row, sources []int32) {
	b, last := &w.images, &w.source
	b.count = len(sources)
	// The first loop takes each source's own LCP for the least since the one before, and lists where that is not so.
	previous, upward, gaps := int32(last.row), last.upward, uint(0)
	for i, source := range sources {
		row, edge := rows[source], rows[max(0, previous+1)].LCP()
		isGap := int32(work.Bit(source != previous+1))
		b.positions[uint(i)%batchRows] = row.Position()
		b.borders[uint(i)%batchRows] = border{row.LCP() + 1, max(upward, edge&-isGap)}
		b.gaps[gaps%batchRows] = int32(i)
		gaps += uint(isGap)
		previous, upward = source, min(upward|math.MaxInt32&-isGap, row.LCP())
	}
	for _, i := range b.gaps[:gaps] {
		from := last.row + 1
		if i > 0 {
			from = int(sources[i-1]) + 1
		}
		b.borders[i].lcp = w.least.least(max(0, from), int(sources[i])+1).LCP() + 1
	}
	if last.row < -1 {
		b.borders[0] = border{min(b.borders[0].lcp, last.gapLCP+1), max(last.upward, last.edge)}
	}
	for i := 0; w.all && i < b.count; i++ {
		b.borders[i].reach = math.MaxInt32
	}
	*last = imageSource{row: int(previous), upward: upward}
	w.sorted.DocumentsOf(b.positions[:b.count], b.documents[:])
}

// leave sums up the rows that follow the source in a window.
func (s *imageSource) leave(rows []Row, least *minima[Row]) {
	if s.row == len(rows)-1 {
		s.row = -1
		return
	}
	gapLCP := least.least(max(0, s.row+1), len(rows)).LCP()
	if s.row >= -1 {
		s.edge, s.gapLCP = rows[s.row+1].LCP(), gapLCP
	}
	s.row, s.gapLCP = -2, min(s.gapLCP, gapLCP)
}
