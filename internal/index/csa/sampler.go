package csa

import (
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A sampler picks the regular samples from the rows as they pass.
type sampler struct {
	period    int
	marked    *bitvec.Bits // the rows whose positions are multiples of the period
	multiples bitvec.Ints  // which multiple each of those is
	count     int
}

func newSampler(n, period int) *sampler {
	return &sampler{period: period, marked: bitvec.NewBits(n), multiples: bitvec.NewInts((n-1)/period+1, n/period)}
}

func (m *sampler) read(w *suffix.Window) {
	for row, multiple := range w.Multiples(m.period) {
		m.marked.Set(row, 1)
		m.multiples.Set(m.count, multiple)
		m.count++
	}
}

func (b *Builder) readAnchors(w *suffix.Window) {
	for row, multiple := range w.Multiples(anchorPeriod(b.period)) {
		b.anchors.Set(multiple, row)
	}
}

// SampleBits returns about what regular samples will take, before they are known.
func (b *Builder) SampleBits() int {
	n, parts := b.sorted.Len(), len(b.sorted.Ends)
	count := n/b.period + parts
	return 32*(n>>bucketShift) + 8*count + bitvec.PredictInts(count, count) +
		bitvec.PredictInts(n/anchorPeriod(b.period)+parts, n) + bitvec.PredictPositions(n, parts)
}

func (b *Builder) saveAnchors(s section.Set, encoding *Encoding) {
	_, _, entries := b.partEdges(encoding)
	b.anchors.Save(s.Sub("anchors"))
	bitvec.PackInts(entries).Save(s.Sub("entries"))
}

func (b *Builder) saveSamples(s section.Set, encoding *Encoding) {
	m, sorted := b.sampler, b.sorted
	n, parts := sorted.Len(), len(sorted.Ends)
	exitRows, exitParts, _ := b.partEdges(encoding)
	count := m.count
	for _, row := range exitRows {
		count += work.Bit(!m.marked.Get(int(row)))
	}
	buckets := make([]uint32, n>>bucketShift+2)
	lows := make([]byte, 0, count)
	values := bitvec.NewInts(count, n/m.period+parts)
	add := func(row, value int) {
		values.Set(len(lows), value)
		lows = append(lows, byte(row))
		buckets[row>>bucketShift+1]++
	}
	addExitsBefore := func(row int) {
		for ; len(exitRows) > 0 && int(exitRows[0]) <= row; exitRows, exitParts = exitRows[1:], exitParts[1:] {
			if int(exitRows[0]) < row {
				add(int(exitRows[0]), n/m.period+1+int(exitParts[0]))
			}
		}
	}
	taken := 0
	for start, length := range m.marked.Runs() {
		for row := start; row < start+length; row++ {
			addExitsBefore(row)
			add(row, m.multiples.Get(taken))
			taken++
		}
	}
	addExitsBefore(n)
	sumUp(buckets)
	s.PutParams(m.period)
	section.Put(s, "buckets", buckets)
	section.Put(s, "lows", lows)
	values.Save(s.Sub("values"))
	b.sampler = nil
}

// partEdges returns the rows where a walk leaves a part, in order, and those parts. It also returns, for each part, the
// row where a walk enters it.
func (b *Builder) partEdges(encoding *Encoding) (exitRows []uint32, exitParts []int32, entries []uint32) {
	exitRows, exitParts = make([]uint32, len(b.lastParts)), b.lastParts
	for row := range exitRows {
		exitRows[row] = uint32(row)
	}
	entryRows, entryParts := b.sorted.FirstRows, b.firstParts
	if encoding.direction == left {
		exitRows, entryRows = entryRows, exitRows
		exitParts, entryParts = entryParts, exitParts
	}
	entries = make([]uint32, len(entryRows))
	for i, part := range entryParts {
		entries[part] = entryRows[i]
	}
	return exitRows, exitParts, entries
}
