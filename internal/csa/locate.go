package csa

import (
	"slices"

	"github.com/docfreq/docfreq/internal/bitvec"
	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
)

// samples keeps the text position of some rows. Locate walks from any other row through the
// text until it meets one: to the right with Runs, which can select, and to the left with Quads.
// The multiples of the period are sampled, and so is each part's edge on that side.
type samples struct {
	period    int
	rows      *bitvec.Positions
	positions bitvec.Ints
	ends      *bitvec.Positions // the position of each separator
	owners    *bitvec.Positions // each part's document; nil if they are the same

	move      func(rows []uint32)
	direction int
}

const (
	samplePeriod, repetitivePeriod = 32, 128 // as in the paper
	// A text is repetitive if the runs of its BWT are at least this long on average.
	repetitiveRun = 8
	// walkers is the number of rows whose walks overlap.
	walkers = 256
)

// CountRuns returns the number of runs in a BWT.
func CountRuns(bwt []byte) int {
	runs := min(len(bwt), 1)
	for i := 1; i < len(bwt); i++ {
		runs += work.Bit(bwt[i] != bwt[i-1])
	}
	return runs
}

func buildSamples(s store.Sections, sorted *suffix.Sorted, encoding Encoding, period int) {
	n := sorted.Len()
	if period == 0 {
		if period = samplePeriod; CountRuns(sorted.BWT) <= n/repetitiveRun {
			period = repetitivePeriod
		}
	}
	period = min(period, n)
	marked := bitvec.NewBits(n)
	if encoding == Runs {
		marked.SetRange(0, len(sorted.Ends))
	} else {
		for _, row := range sorted.FirstRows {
			marked.Set(int(row), 1)
		}
	}
	// A multiplication tests for a multiple (Lemire, Kaser and Kurz, 2019).
	factor := ^uint64(0)/uint64(period) + 1
	for row, position := range sorted.SA {
		if uint64(position)*factor <= factor-1 {
			marked.Set(row, 1)
		}
	}
	positions, k := bitvec.NewInts(marked.Stats().Ones, n-1), 0
	for start, length := range marked.Runs() {
		for _, position := range sorted.SA[start : start+length] {
			positions.Set(k, int(position))
			k++
		}
	}
	s.PutParams(period)
	bitvec.Sparse.Build(s.Sub("rows"), marked)
	positions.Save(s.Sub("positions"))
	bitvec.SavePositions(s.Sub("ends"), n, sorted.Ends)
	if sorted.Owners != nil {
		bitvec.SavePositions(s.Sub("owners"), sorted.Documents(), sorted.Owners)
	}
}

func openSamples(s store.Sections, owned bool) *samples {
	m := &samples{
		rows:      bitvec.OpenPositions(s.Sub("rows")),
		positions: bitvec.OpenInts(s.Sub("positions")),
		ends:      bitvec.OpenPositions(s.Sub("ends")),
	}
	if owned {
		m.owners = bitvec.OpenPositions(s.Sub("owners"))
	}
	s.Params(&m.period)
	s.Require(m.period > 0 && m.period <= suffix.MaxSymbols, "params")
	return m
}

func eachRow(move func(row uint32) uint32) func(rows []uint32) {
	return func(rows []uint32) {
		for i, row := range rows {
			rows[i] = move(row)
		}
	}
}

// SamplePeriod returns the distance between stored positions, or 0 if the index cannot locate.
func (x *Index) SamplePeriod() int {
	if x.samples == nil {
		return 0
	}
	return x.samples.period
}

// Locate replaces each row by the text position of its suffix. The index must have been built
// with Locate.
func (x *Index) Locate(s *Walker, rows []uint32) {
	m := x.samples
	for batch := range slices.Chunk(rows, walkers) {
		live := copy(s.rows[:], batch)
		for i := range batch {
			s.slots[i] = uint32(i)
		}
		// Only a damaged index leaves walkers after a whole period.
		for steps := 0; live > 0 && steps < min(m.period, x.Rows); steps++ {
			next := 0
			for i, row := range s.rows[:live] {
				if k, found := m.rows.Find(int(row)); found {
					batch[s.slots[i]] = uint32(m.positions.Get(k) - steps*m.direction)
					continue
				}
				s.rows[next], s.slots[next] = row, s.slots[i]
				next++
			}
			live = next
			m.move(s.rows[:live])
		}
	}
}

// A Walker is the working memory of one goroutine's Locate.
type Walker struct{ rows, slots [walkers]uint32 }

// Document returns the document that holds a text position.
func (x *Index) Document(position uint32) int {
	part := x.samples.ends.Rank(int(position))
	if x.samples.owners == nil {
		return part
	}
	return x.samples.owners.Select(part)
}
