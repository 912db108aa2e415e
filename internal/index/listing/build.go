package listing

import (
	"math"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

const (
	// overheadBits is about what a list's key, offset and parameters take.
	overheadBits = 40
	// A list passes this fraction of its bits up, to pay for lists that spare a query from reading it.
	passedShare = 8
)

// leastUnpaidLevel is that of the nodes with a million rows. Tests lower it.
var leastUnpaidLevel = 20 - leafShift

// A node is open while its rows go by.
type node struct {
	repeats int // its rows whose document an earlier row of it has too
	credit  int // the bits that it may spend
}

// A top is a list that no other covers so far.
type top struct {
	List
	start, end int // leaves
	// unpaid takes the place of the list for a node that could not pay for one, and whose rows are too many to hold.
	unpaid []Entry
}

// A Builder makes the lists. It must Read one pass over the rows before it can Save.
type Builder struct {
	sorted     *suffix.Sorted
	budget     func(first *suffix.Window) float64
	leafCredit int

	out           *bitvec.Bits
	keys, offsets []int
	tops          []top
	tally         Tally
	entries       []Entry

	leaves    int      // that are done
	open      [33]node // by level
	latest    []uint32 // each document's latest leaf
	positions []int32  // of the next leaf, so far
	uncovered []uint32 // the documents of the leaves that no list covers so far
}

// NewBuilder returns a builder of lists of at most about so many bits for each row as a budget says, once it has seen
// the first window.
func NewBuilder(sorted *suffix.Sorted, budget func(first *suffix.Window) float64) *Builder {
	return &Builder{
		sorted: sorted, budget: budget, positions: make([]int32, 0, LeafRows),
		out: bitvec.NewBits(0), offsets: []int{0}, latest: slices.Repeat([]uint32{math.MaxUint32}, sorted.Documents()),
	}
}

// Read is a suffix.Reader.
func (b *Builder) Read(w *suffix.Window) error {
	if w.First == 0 && len(w.Rows) > 0 {
		b.leafCredit = int(b.budget(w) * LeafRows * (passedShare - 1) / passedShare)
	}
	for rows := w.Rows; len(rows) > 0; {
		before := len(b.positions)
		b.positions = b.positions[:min(LeafRows, before+len(rows))]
		added := b.positions[before:]
		for i, row := range rows[:len(added)] {
			added[i] = row.Position()
		}
		rows = rows[len(added):]
		if len(b.positions) == LeafRows {
			b.addLeaf()
		}
	}
	return nil
}

func (b *Builder) addLeaf() {
	leaf, at := uint32(b.leaves), len(b.uncovered)
	b.uncovered = slices.Grow(b.uncovered, LeafRows)[:at+LeafRows]
	b.sorted.DocumentsOf(b.positions, b.uncovered[at:])
	b.positions = b.positions[:0]
	b.countRepeats(leaf, (*[LeafRows]uint32)(b.uncovered[at:]))
	b.leaves++
	b.open[0].credit = b.leafCredit
	for level := 0; level <= bits.TrailingZeros(uint(b.leaves)); level++ {
		closed := b.open[level]
		b.open[level] = node{}
		b.open[level+1].repeats += closed.repeats
		b.open[level+1].credit += b.close(closed, b.leaves, level)
	}
}

// countRepeats adds each row of a leaf to the lowest open node that has had its document before.
func (b *Builder) countRepeats(leaf uint32, documents *[LeafRows]uint32) {
	// Most rows go to the same few nodes. Four sums for each spare most waits for the last addition.
	var repeats [64][4]uint32
	latest := b.latest
	for i, document := range documents {
		repeats[bits.Len64(uint64(latest[document]^leaf)<<1|1)-1][i%4]++
		latest[document] = leaf
	}
	for level := range b.open {
		sums := &repeats[level]
		b.open[level].repeats += int(sums[0] + sums[1] + sums[2] + sums[3])
	}
}

// Save stores the lists, and ends the builder.
func (b *Builder) Save(s section.Set) {
	bitvec.SavePositions(s.Sub("keys"), key(b.leaves+1, 0), b.keys)
	bitvec.SavePositions(s.Sub("offsets"), b.out.Len(), b.offsets)
	section.Put(s, "words", b.out.Words())
	*b = Builder{}
}

// close gives a node its list if it has the credit for it, and returns the credit for its parent.
// Each leaf brings a fixed credit, so all lists together stay within the budget.
func (b *Builder) close(n node, end, level int) int {
	distinct := LeafRows<<level - n.repeats
	gapWidth, gapBits := rice(distinct, b.sorted.Documents()-distinct)
	rowsWidth, rowsBits := rice(distinct, n.repeats)
	size := overheadBits + gapBits + rowsBits
	start := end - 1<<level
	if size > n.credit {
		if level >= leastUnpaidLevel && 4*distinct <= LeafRows<<level {
			b.gather(start, end)
			b.tops = append(b.tops, top{start: start, end: end, unpaid: slices.Clone(b.entries)})
		}
		return n.credit
	}
	from := b.out.Len()
	next := uint32(0)
	b.gather(start, end)
	b.out.Write(uint64(gapWidth|rowsWidth<<widthBits), 2*widthBits)
	for _, e := range b.entries {
		writeRice(b.out, e.Document-next, gapWidth)
		writeRice(b.out, e.Occurrences-1, rowsWidth)
		next = e.Document + 1
	}
	b.keys, b.offsets = append(b.keys, key(end, level)), append(b.offsets, b.out.Len())
	b.tops = append(b.tops, top{List: List{from, b.out.Len()}, start: start, end: end})
	return size / passedShare
}

// gather sums the leaves [start, end), from the lists below where there are any.
func (b *Builder) gather(start, end int) {
	b.tally.Reset(b.sorted.Documents())
	for end > start {
		if last := len(b.tops) - 1; last >= 0 && b.tops[last].end == end {
			b.addTop(b.tops[last])
			end = b.tops[last].start
			b.tops = slices.Delete(b.tops, last, last+1)
			continue
		}
		end--
		rest := len(b.uncovered) - LeafRows
		b.tally.AddEach(b.uncovered[rest:])
		b.uncovered = b.uncovered[:rest]
	}
	b.entries = b.tally.Append(b.entries[:0])
}

func (b *Builder) addTop(t top) {
	if t.unpaid == nil {
		read(b.out.Words(), t.List, &b.tally)
	}
	for _, e := range t.unpaid {
		b.tally.Add(e.Document, e.Occurrences)
	}
}
