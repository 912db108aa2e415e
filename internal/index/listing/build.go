package listing

import (
	"math"
	"math/bits"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

const (
	// overheadBits is about what a list's key, offset and parameters take.
	overheadBits = 40
	// A list passes this fraction of its bits up, to pay for lists that spare a query from reading it.
	passedShare = 8
)

// A node is open while its rows go by.
type node struct {
	repeats int // its rows whose document an earlier row of it has too
	credit  int // the bits that it may spend
}

// A top is a list that no other covers so far.
type top struct {
	List
	start, end int // leaves
}

type builder struct {
	sorted        *suffix.Sorted
	out           *bitvec.Bits
	keys, offsets []int
	tops          []top
	tally         Tally
	entries       []Entry
	documents     [LeafRows]uint32
}

// Build stores lists of at most about bitsPerRow for each row.
func Build(job *work.Job, s section.Set, sorted *suffix.Sorted, bitsPerRow float64) error {
	leaves := sorted.Len() >> leafShift
	job.Begin(work.Lists, leaves)
	b := &builder{sorted: sorted, out: bitvec.NewBits(0), offsets: []int{0}}
	latest := make([]uint32, sorted.Documents()) // each document's latest leaf
	for i := range latest {
		latest[i] = math.MaxUint32
	}
	var open [33]node // by level
	for leaf := range leaves {
		for _, document := range b.documentsOf(leaf) {
			open[bits.Len32(latest[document]^uint32(leaf))].repeats++
			latest[document] = uint32(leaf)
		}
		open[0].credit = int(bitsPerRow * LeafRows * (passedShare - 1) / passedShare)
		for level := 0; level <= bits.TrailingZeros(uint(leaf+1)); level++ {
			closed := open[level]
			open[level] = node{}
			open[level+1].repeats += closed.repeats
			open[level+1].credit += b.close(closed, leaf+1, level)
		}
		const tick = 1 << 10
		if leaf%tick == 0 {
			if err := job.Advance(tick); err != nil {
				return err
			}
		}
	}
	bitvec.SavePositions(s.Sub("keys"), key(leaves+1, 0), b.keys)
	bitvec.SavePositions(s.Sub("offsets"), b.out.Len(), b.offsets)
	section.Put(s, "words", b.out.Words())
	return nil
}

func (b *builder) documentsOf(leaf int) []uint32 {
	b.sorted.DocumentsOf(b.sorted.SA[leaf<<leafShift:][:LeafRows], b.documents[:])
	return b.documents[:]
}

// close gives a node its list if it has the credit for it, and returns the credit for its parent.
// Each leaf brings a fixed credit, so all lists together stay within the budget.
func (b *builder) close(n node, end, level int) int {
	distinct := LeafRows<<level - n.repeats
	gapWidth, gapBits := rice(distinct, b.sorted.Documents()-distinct)
	rowsWidth, rowsBits := rice(distinct, n.repeats)
	size := overheadBits + gapBits + rowsBits
	if size > n.credit {
		return n.credit
	}
	start := end - 1<<level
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
	b.tops = append(b.tops, top{List{from, b.out.Len()}, start, end})
	return size / passedShare
}

// gather sums the leaves [start, end), from the lists below where there are any.
func (b *builder) gather(start, end int) {
	b.tally.Reset(b.sorted.Documents())
	for end > start {
		if last := len(b.tops) - 1; last >= 0 && b.tops[last].end == end {
			read(b.out.Words(), b.tops[last].List, &b.tally)
			end, b.tops = b.tops[last].start, b.tops[:last]
			continue
		}
		end--
		for _, document := range b.documentsOf(end) {
			b.tally.Add(document, 1)
		}
	}
	b.entries = b.tally.Append(b.entries[:0])
}
