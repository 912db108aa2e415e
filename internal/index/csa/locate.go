package csa

import (
	"bytes"
	"iter"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A Range is some consecutive rows.
type Range struct{ Lo, Hi uint32 }

// Size returns the number of rows.
func (r Range) Size() int { return int(r.Hi) - int(r.Lo) }

// RowsIn returns the number of rows in some ranges.
func RowsIn(ranges []Range) (rows int) {
	for _, r := range ranges {
		rows += r.Size()
	}
	return rows
}

// Pieces cuts some ranges into groups of so many rows.
func Pieces(ranges []Range, size int) iter.Seq[[]Range] {
	return func(yield func([]Range) bool) {
		var piece []Range
		room := size
		for _, r := range ranges {
			for r.Lo < r.Hi {
				end := r.Lo + uint32(min(room, r.Size()))
				piece = append(piece, Range{r.Lo, end})
				room -= int(end - r.Lo)
				r.Lo = end
				if room > 0 {
					continue
				}
				if !yield(piece) {
					return
				}
				piece, room = nil, size
			}
		}
		if len(piece) > 0 {
			yield(piece)
		}
	}
}

const (
	// walkers is the number of rows whose cache misses overlap.
	walkers = 256
	// chunkRows is the number of rows that walk together.
	chunkRows = 1 << 12
)

// A span is rows that have stayed side by side. In repetitive text they are many, and one step
// moves them all, as in the RLCSA.
type span struct {
	row, size uint32
	slot      uint32 // of its first row, in its chunk
}

type walk struct {
	*Index
	spans, moved []span
	located      [chunkRows]bool
	found        []uint32
	rows, aside  [walkers]uint32
}

var walkPool = sync.Pool{New: func() any { return new(walk) }}

// Locate passes the text positions of rows to use, some at a time and in no useful order, until
// that returns false. Use may overwrite them.
func (x *Index) Locate(ranges []Range, use func(positions []uint32) bool) {
	if x.borders != nil {
		x.locateByPhi(ranges, use)
		return
	}
	x.willLocate(RowsIn(ranges))
	w := walkPool.Get().(*walk)
	defer func() {
		w.Index = nil
		walkPool.Put(w)
	}()
	w.Index, w.spans = x, w.spans[:0]
	widest := uint32(walkers)
	slot := uint32(0)
	if !x.Encoding.movesRuns {
		widest = 1
	}
	for _, r := range ranges {
		r.Hi = min(r.Hi, uint32(x.Rows))
		for r.Lo < r.Hi {
			size := min(r.Hi-r.Lo, widest, chunkRows-slot)
			w.spans = append(w.spans, span{r.Lo, size, slot})
			r.Lo, slot = r.Lo+size, (slot+size)%chunkRows
			if slot == 0 && !w.chunk(use) {
				return
			}
		}
	}
	w.chunk(use)
}

func (w *walk) chunk(use func(positions []uint32) bool) bool {
	if len(w.spans) > 0 {
		last := w.spans[len(w.spans)-1]
		clear(w.located[:last.slot+last.size])
	}
	for steps := 0; len(w.spans) > 0; steps++ {
		failIf(steps >= w.samples.period)
		w.expect(4*len(w.spans), len(w.spans))
		w.found, w.moved = w.found[:0], w.moved[:0]
		for tile := range slices.Chunk(w.spans, walkers) {
			w.move(w.meetSamples(tile))
		}
		w.spans, w.moved = w.moved, w.spans
		for i, sample := range w.found {
			w.found[i] = uint32(w.samples.values.Get(int(sample)))
		}
		for i, value := range w.found {
			w.found[i] = w.position(int(value), steps)
		}
		if len(w.found) > 0 && !use(w.found) {
			return false
		}
	}
	return true
}

// position returns where a walk began that met a sample after some steps.
func (x *Index) position(value, steps int) uint32 {
	position := value * x.samples.period
	if part := value - x.Rows/x.samples.period - 1; part >= 0 {
		start, end := x.Bounds(part)
		position = start
		if x.walksRight() {
			position = end
		}
	}
	position -= steps * x.Encoding.direction
	failIf(uint(position) >= uint(x.Rows))
	return uint32(position)
}

// meetSamples notes the samples in each span, and returns the spans that must walk on.
func (w *walk) meetSamples(tile []span) []span {
	m, firsts := w.samples, w.aside[:len(tile)]
	for i, s := range tile {
		firsts[i] = m.buckets[s.row>>bucketShift]
	}
	raw.Prefetch(m.lows, firsts, 0)
	live := tile[:0]
	for i, s := range tile {
		if s.size > 1 {
			w.meetInSpan(s)
			s = w.trim(s)
		} else if at := bytes.IndexByte(m.bucket(s.row>>bucketShift), byte(s.row)); at >= 0 {
			w.found = append(w.found, firsts[i]+uint32(at))
			s.size = 0
		}
		if s.size > 0 {
			live = append(live, s)
		}
	}
	return live
}

func (m *samples) bucket(b uint32) []byte {
	first := m.buckets[b]
	return m.lows[first : first+min(m.buckets[b+1]-first, 1<<bucketShift)]
}

func (w *walk) meetInSpan(s span) {
	for b := s.row >> bucketShift; b <= (s.row+s.size-1)>>bucketShift; b++ {
		for k, low := range w.samples.bucket(b) {
			if into := b<<bucketShift + uint32(low) - s.row; into < s.size && !w.located[s.slot+into] {
				w.located[s.slot+into] = true
				w.found = append(w.found, w.samples.buckets[b]+uint32(k))
			}
		}
	}
}

// trim drops the located rows at a span's ends. Those between walk on, which costs nothing.
func (w *walk) trim(s span) span {
	for s.size > 0 && w.located[s.slot] {
		s = span{s.row + 1, s.size - 1, s.slot + 1}
	}
	for s.size > 0 && w.located[s.slot+s.size-1] {
		s.size--
	}
	return s
}

// move takes spans one step, and splits them where their rows part.
func (w *walk) move(tile []span) {
	first := len(w.moved)
	for len(tile) > 0 {
		rows := w.rows[:len(tile)]
		together := w.aside[:len(tile)]
		for i, s := range tile {
			rows[i] = s.row
		}
		w.mover.Move(rows, together)
		rest := tile[:0]
		for i, s := range tile {
			size := max(1, min(s.size, together[i]))
			if size == s.size {
				w.moved = append(w.moved, span{rows[i], size, s.slot})
				continue
			}
			w.moved = append(w.moved, w.trim(span{rows[i], size, s.slot}))
			rest = append(rest, w.trim(span{s.row + size, s.size - size, s.slot + size}))
		}
		tile = rest
	}
	for batch := range slices.Chunk(w.moved[first:], walkers) {
		for i, s := range batch {
			w.rows[i] = s.row
		}
		raw.Prefetch(w.samples.buckets, w.rows[:len(batch)], bucketShift)
	}
}
