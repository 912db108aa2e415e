package csa

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/radix"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A borderSampler notes the borders of the BWT's runs as the rows pass. See borders.
//
// There may be a run for every dozen rows, which would take too much memory. But a bit for each position can tell where
// stretches start. More starts only shorten a stretch, so phi need be held only for those that are still long enough.
// And if the text is cut into cells of at most s positions, the last end of a run in each lies near enough to the
// others.
type borderSampler struct {
	sorted *suffix.Sorted
	period int

	runs      int
	isStart   []uint64 // a bit for each position
	stretches []uint64 // each a start above phi of it

	shift int // of a cell
	cells []cell
	// always has the rows that are marked in any case, each above its position.
	always []uint64

	previous       int32 // the position of the last row so far
	afterSeparator int   // the row after the last one so far that starts a part
}

// A cell has the last end of a run in it: the bytes of its row, and its offset plus one, so that 0 stands for none.
type cell struct {
	row    [4]byte
	offset uint8
}

// One in so many stretches is kept. On genomes and on revisions, about 99 in 100 occurrences then need no walk.
const runsPerStretch = 8

// Borders take less room than regular samples from about this many rows a run on.
const rowsPerRun = 14

// spacingOf returns s. Few rows need a walk at all, so it can be longer than regular samples would allow.
func spacingOf(period int) int { return 2 * period }

// eachRunStart passes use the rows of a window that start a run, in order. A separator is a run of its own.
func eachRunStart(bwt []byte, w *suffix.Window, afterSeparator int, use func(row int)) {
	row, end := w.First, w.First+len(w.Rows)
	scanTo := func(stop int) {
		for row < stop {
			if row == 0 || row == afterSeparator || bwt[row] != bwt[row-1] {
				use(row)
			}
			row += 1 + vector.CommonPrefix(bwt[row:stop], bwt[row+1:stop])
		}
	}
	for _, separator := range w.FirstRows {
		scanTo(int(separator))
		use(row)
		row++
		afterSeparator = row
	}
	scanTo(end)
}

// runsPerRow estimates the share of all rows that start a run, from a window.
func runsPerRow(sorted *suffix.Sorted, w *suffix.Window) float64 {
	runs := 0
	eachRunStart(sorted.BWT, w, 0, func(int) { runs++ })
	return float64(runs) / float64(len(w.Rows))
}

func newBorderSampler(sorted *suffix.Sorted, period int) (*borderSampler, error) {
	const widestShift = 7 // An offset must fit a byte.
	m := &borderSampler{sorted: sorted, period: period, shift: min(bits.Len(uint(spacingOf(period)))-1, widestShift)}
	n := sorted.Len()
	var failures [3]error
	m.isStart, failures[0] = raw.Alloc[uint64](n/64 + 1)
	m.cells, failures[1] = raw.Alloc[cell](n>>m.shift + 1)
	m.stretches, failures[2] = raw.Alloc[uint64](2 * (n/m.leastLength() + 1)) // Only the pages in use take memory.
	m.stretches = m.stretches[:0]
	return m, errors.Join(failures[:]...)
}

func (m *borderSampler) free() {
	raw.Free(m.isStart)
	raw.Free(m.cells)
	raw.Free(m.stretches[:cap(m.stretches)])
	*m = borderSampler{}
}

// leastLength is that of the shortest stretch that may be kept.
func (m *borderSampler) leastLength() int { return max(1, m.period/4) }

// lengthFrom returns the length of the stretch that starts at a position, as far as is known, and up to a limit.
func (m *borderSampler) lengthFrom(start, limit int) int {
	end := min(start+limit, m.sorted.Len())
	for at := start + 1; at < end; at = at&^63 + 64 {
		if ahead := m.isStart[at/64] >> (at % 64); ahead != 0 {
			return min(at+bits.TrailingZeros64(ahead), end) - start
		}
	}
	return end - start
}

func (m *borderSampler) positionIn(number int, offset uint8) int {
	return number<<m.shift + int(offset) - 1
}

func pairOf(upper, lower int) uint64 { return uint64(upper)<<32 | uint64(lower) }

func (m *borderSampler) isShort(start int) bool {
	return m.lengthFrom(start, m.leastLength()) < m.leastLength()
}

// dropShort forgets the stretches that later starts have cut short. The others fill at most half of their room.
func (m *borderSampler) dropShort() {
	m.stretches = slices.DeleteFunc(m.stretches, func(stretch uint64) bool { return m.isShort(int(stretch >> 32)) })
}

func (m *borderSampler) read(w *suffix.Window) {
	positionOf := func(row int) int32 {
		if row < w.First {
			return m.previous
		}
		return w.Rows[row-w.First].Position()
	}
	// A border has a row that starts a run, its position, and that of the row above. Row 0 has none above, and nothing
	// asks for that. What belongs to those positions lies anywhere, so some borders overlap their cache misses.
	const together = 32
	var rows [together]int
	var starts, ends [together]int32
	count := 0
	flush := func() {
		raw.Prefetch(m.isStart, starts[:count], 6)
		raw.Prefetch(m.cells, ends[:count], m.shift)
		for i, row := range rows[:count] {
			m.addBorder(row, starts[i], ends[i])
		}
		count = 0
	}
	eachRunStart(m.sorted.BWT, w, m.afterSeparator, func(row int) {
		rows[count], starts[count], ends[count] = row, positionOf(row), positionOf(row-1)
		count++
		if count == together {
			flush()
		}
	})
	flush()
	end, last := w.First+len(w.Rows), m.sorted.Len()-1
	for row := w.First; row < end; row++ {
		if row >= len(m.sorted.Ends) {
			row = min(row|(markedRows-1), last)
		}
		if row < end {
			m.always = append(m.always, pairOf(row, int(positionOf(row))))
		}
	}
	m.previous = positionOf(end - 1)
	if len(w.FirstRows) > 0 {
		m.afterSeparator = int(w.FirstRows[len(w.FirstRows)-1]) + 1
	}
}

func (m *borderSampler) addBorder(row int, start, end int32) {
	m.runs++
	m.isStart[start/64] |= 1 << (start % 64)
	c, offset := &m.cells[end>>(m.shift%32)], uint8(end&(1<<(m.shift%32)-1))+1
	if offset > c.offset && row > 0 {
		c.offset = offset
		binary.LittleEndian.PutUint32(c.row[:], uint32(row-1))
	}
	if m.isShort(int(start)) {
		return
	}
	if len(m.stretches) == cap(m.stretches) {
		m.dropShort()
	}
	m.stretches = append(m.stretches, pairOf(int(start), int(end)))
}

func (m *borderSampler) save(s section.Set) error {
	s.PutParams(m.period)
	saves := []func() error{
		func() error { return m.saveStretches(s.Sub("stretches")) },
		func() error { return m.saveMarks(s.Sub("marks")) },
	}
	return work.Each(len(saves), func(_, task int) error { return saves[task]() })
}

// sortPairs sorts by the upper halves.
func sortPairs(pairs []uint64) error {
	spare, err := raw.Alloc[uint64](len(pairs))
	if err == nil {
		radix.Sort(pairs, spare, 32, 32)
		raw.Free(spare)
	}
	return err
}

// keptLength returns the length from which stretches are kept, and how many are.
func (m *borderSampler) keptLength() (length, kept int) {
	spacing := spacingOf(m.period)
	counts := make([]int, spacing+1)
	for _, stretch := range m.stretches {
		counts[m.lengthFrom(int(stretch>>32), spacing)]++
	}
	length, kept = spacing, counts[spacing]
	for length > m.leastLength() && kept+counts[length-1] <= m.runs/runsPerStretch {
		length--
		kept += counts[length]
	}
	return length, kept
}

func (m *borderSampler) saveStretches(s section.Set) error {
	m.dropShort()
	if err := sortPairs(m.stretches); err != nil {
		return err
	}
	n := m.sorted.Len()
	least, kept := m.keptLength()
	shift := shiftFor(kept/2, n) // Each bucket's end may cut a stretch, so these buckets are larger.
	lows := 1<<shift - 1
	saveSparseMap(s, shift, n, n<<shift|lows, func(use func(key, value int)) {
		for _, stretch := range m.stretches {
			start, above := int(stretch>>32), int(uint32(stretch))
			end := start + m.lengthFrom(start, n)
			for at := start; at < end && end-start >= least; at = at | lows + 1 {
				use(at, (above+at-start)<<shift|min(end-1, at|lows)&lows)
			}
		}
	})
	return nil
}

// saveMarks marks the cells' ends. Those around one edit often lie in two cells, so one is left out if a marked one
// follows within half of s.
func (m *borderSampler) saveMarks(s section.Set) error {
	room, err := raw.Alloc[uint64](len(m.always) + len(m.cells))
	if err != nil {
		return err
	}
	defer raw.Free(room)
	marks, next := append(room[:0], m.always...), math.MaxInt
	for number, c := range slices.Backward(m.cells) {
		if position := m.positionIn(number, c.offset); c.offset > 0 && next-position > m.period {
			marks, next = append(marks, pairOf(int(binary.LittleEndian.Uint32(c.row[:])), position)), position
		}
	}
	if err := sortPairs(marks); err != nil {
		return err
	}
	marks = slices.Compact(marks)
	n := m.sorted.Len()
	saveSparseMap(s, shiftFor(len(marks), n), n, n-1, func(use func(key, value int)) {
		for _, mark := range marks {
			use(int(mark>>32), int(uint32(mark)))
		}
	})
	return nil
}
