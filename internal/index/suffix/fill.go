package suffix

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// fillWindows emits the rows. For each window it goes through all families again, and writes the tails that lie in it.
func (p *parsedText) fillWindows(job *work.Job, before []byte, emit emitFunc) error {
	const familiesEach = 64
	n := len(p.text)
	window, err := raw.Alloc[Row](windowRows(n))
	if err != nil {
		return err
	}
	defer raw.Free(window)
	families := len(p.families) - 1
	tasks := (families + familiesEach - 1) / familiesEach
	fillers := make([]rowFiller, work.Workers(tasks))
	for first := 0; first < n; first += len(window) {
		rows := window[:min(len(window), n-first)]
		err := work.Each(tasks, func(worker, task int) error {
			f := &fillers[worker]
			f.parsedText, f.first, f.rows, f.before = p, int32(first), rows, before[first:][:len(rows)]
			f.asked = p.phrases[p.families[task*familiesEach]].firstTail
			for family := task * familiesEach; family < min(families, (task+1)*familiesEach); family++ {
				f.fillFamily(family)
			}
			f.readBytesBefore()
			return job.Err()
		})
		if err != nil {
			return err
		}
		if err := emit(first, rows); err != nil {
			return err
		}
	}
	return nil
}

// A rowFiller is one core's memory for filling a window.
type rowFiller struct {
	*parsedText
	first  int32 // the window's first row
	rows   []Row
	before []byte

	asked int32 // the first tail whose rows have not been prefetched
	// These rows wait for the byte before their positions, which lies anywhere in the text.
	waitingRows, waitingAt []int32

	spare    []occurrence
	branches []uint16 // for each phrase of an edge, which edge beyond that it takes
	// These are for each of those edges.
	next, gapLCPs [257]int32
	symbols       [257]byte
}

func (f *rowFiller) fillFamily(family int) {
	root := f.root(family)
	own := f.occurrences[f.phrases[root.lo].first:f.phrases[root.hi].first]
	f.spare = slices.Grow(f.spare[:0], 2*len(own))[:2*len(own)]
	trigger := f.dictionary[f.phrases[root.lo].end-root.from:][:root.from]
	separator := int32(0)
	if at := bytes.IndexByte(trigger, 0); at >= 0 {
		separator = root.from - int32(at)
	}
	f.fill(root, separator, own, f.spare[:len(own)], f.spare[len(own):])
}

// fill writes the rows of an edge and of all beyond it. It deals its list to dealt, and those beyond deal theirs to
// free. Separator is the length of the longest shorter tail that starts with one, or 0.
func (f *rowFiller) fill(e edge, separator int32, list, dealt, free []occurrence) {
	first, end := f.tailsOf(e)
	if first == end { // Only the text's first phrase can be a tail of others.
		return
	}
	f.prefetchRows(end)
	longest := f.dictionary[f.phrases[e.lo].end-e.to:]
	var own []occurrence
	var before []byte
	var row int
	for i := end - first - 1; i >= 0; i-- {
		if longest[i] == 0 {
			separator = e.to - i
		}
		// The tail's rows overlap the window if the last of them lies less than both their lengths after its start.
		row = int(f.tailRows[first+i] - f.first)
		own, before = nil, nil
		if uint(row+len(list)-1) >= uint(len(f.rows)+len(list)-1) {
			continue
		}
		own = list[max(0, -row):min(len(list), len(f.rows)-row)]
		before = f.before[max(0, row):][:len(own)]
		f.write(first+i, e.to-i, separator, row, own)
		if i > 0 {
			setAll(before, longest[i-1])
		}
	}
	// Only the longest tail has different symbols before it.
	if e.hi-e.lo == 1 {
		for k, o := range own {
			f.waitingRows, f.waitingAt = append(f.waitingRows, int32(max(0, row)+k)), append(f.waitingAt, o.end-e.to)
			if len(f.waitingRows) == block {
				f.readBytesBefore()
			}
		}
		return
	}
	count := f.findBranches(e)
	for k, o := range own {
		before[k] = f.symbols[f.branches[o.phrase-e.lo]]
	}
	f.deal(e, count, list, dealt)
	f.eachBeyond(e, func(next edge) {
		base := f.phrases[e.lo].first
		lo, hi := f.phrases[next.lo].first-base, f.phrases[next.hi].first-base
		f.fill(next, separator, dealt[lo:hi], free[lo:hi], dealt[lo:hi])
	})
}

// prefetchRows asks for the first rows of the tails up to well past one. Edges come about in the order of their tails,
// but the rows of each tail lie anywhere.
func (f *rowFiller) prefetchRows(tail int32) {
	const ahead, rowsInLine, lines = 128, 8, 3
	for f.asked < min(tail+ahead, int32(len(f.tailRows))) {
		var found [ahead]int32
		count := uint(0)
		for _, row := range f.tailRows[f.asked:min(int(f.asked)+ahead, len(f.tailRows))] {
			found[count%ahead] = row - f.first
			count += uint(work.Bit(uint32(row-f.first) < uint32(len(f.rows))))
		}
		raw.Prefetch(f.tailLCPs, []int32{f.asked, f.asked + ahead/2}, 0)
		raw.Prefetch(f.before, found[:count], 0)
		for at := 0; at < min(lines*rowsInLine, len(f.rows)); at += rowsInLine {
			raw.Prefetch(f.rows[at:], found[:count], 0)
		}
		f.asked += ahead
	}
}

func (f *rowFiller) readBytesBefore() {
	raw.Prefetch(f.text, f.waitingAt, 0)
	for i, row := range f.waitingRows {
		f.before[row] = byteBefore(f.text, f.waitingAt[i])
	}
	f.waitingRows, f.waitingAt = f.waitingRows[:0], f.waitingAt[:0]
}

// write stores the rows of a tail of some length. The first lies at row in the window, or before the window.
func (f *rowFiller) write(tail, length, separator int32, row int, list []occurrence) {
	rows := f.rows[max(0, row):][:len(list)]
	if separator == 0 {
		for k, o := range list {
			rows[k] = newRow(o.end-length, uint32(o.lcp+length))
		}
	} else {
		for k, o := range list {
			rows[k] = newRow(o.end-length, uint32(length-separator))
		}
	}
	if row >= 0 {
		lcp := int32(f.tailLCPs[tail])
		if lcp == longLCP {
			lcp = f.longLCPs[tail]
		}
		rows[0] = newRow(list[0].end-length, uint32(lcp))
	}
}

// findBranches describes the edges beyond one, and counts them.
func (f *rowFiller) findBranches(e edge) int {
	branches, count := f.branches[:0], uint16(0)
	for i, x := range f.phrases[e.lo:e.hi] {
		if i == 0 || x.shared == e.to {
			f.next[count] = x.first - f.phrases[e.lo].first
			f.symbols[count] = 0 // for the text's first phrase, as if the text were a ring
			if x.length > e.to {
				f.symbols[count] = f.dictionary[x.end-e.to-1]
			}
			count++
		}
		branches = append(branches, count-1)
	}
	f.branches = branches
	return int(count)
}

// deal copies an edge's list to dealt, grouped by the edges beyond it. An occurrence's LCP there is the least since the
// last of its own edge. Neighbours mostly take the same edge, so the other edges are told only at the end of a run.
func (f *rowFiller) deal(e edge, count int, list, dealt []occurrence) {
	branches, gapLCPs := f.branches, f.gapLCPs[:count]
	for k := 0; k < len(list); {
		branch := branches[list[k].phrase-e.lo]
		start, least := k, int32(math.MaxInt32)
		for ; k < len(list) && branches[list[k].phrase-e.lo] == branch; k++ {
			least = min(least, list[k].lcp)
		}
		run := dealt[f.next[branch]:][:k-start]
		copy(run, list[start:k])
		run[0].lcp = min(run[0].lcp, gapLCPs[branch]) // For an edge's first occurrence, any value will do.
		f.next[branch] += int32(len(run))
		for other := range gapLCPs {
			gapLCPs[other] = min(gapLCPs[other], least)
		}
		gapLCPs[branch] = math.MaxInt32
	}
}

// byteBefore takes the text as a ring, so the first suffix has the last separator before it.
func byteBefore(text []byte, position int32) byte {
	return text[int(position-1)+len(text)&int((position-1)>>31)]
}

func setAll(data []byte, b byte) {
	i := 0
	for ; i+8 <= len(data); i += 8 {
		binary.LittleEndian.PutUint64(data[i:], uint64(b)*0x0101010101010101)
	}
	for ; i < len(data); i++ {
		data[i] = b
	}
}
