// Package mine finds the maximal repeats of a sorted collection, in one pass over its rows.
package mine

import (
	"bytes"
	"math"
	"sort"

	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/listing"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
)

// Bounds choose among the repeats. Each includes its value.
type Bounds struct {
	MinLength, MaxLength       int // from 1
	MinDocuments, MaxDocuments int // among those that are not against
	MaxAgainst                 int
	// Against has a 1 for each document of the second group, and a 0 for the others.
	Against []uint8
	// FSMLite adds every repeat of MaxLength, maximal or not, and branches as fsm-lite does.
	FSMLite bool
	// OneStrand leaves out a repeat whose reverse complement sorts before it, or for fsm-lite after it.
	OneStrand bool
	Holders   bool
}

// A Repeat is valid during the call that gets it.
type Repeat struct {
	Text                            []byte
	Documents, Occurrences, Against int
	Holders                         []listing.Entry // in both groups
}

// A node of the suffix tree is open while its rows go by. Its sums are by group.
type node struct {
	depth, lo     int32
	rows, repeats [2]int32
}

func (n *node) absorb(child *node) {
	for g := range n.rows {
		n.rows[g] += child.rows[g]
		n.repeats[g] += child.repeats[g]
	}
}

type miner struct {
	Bounds
	sorted  *suffix.Sorted
	use     func(Repeat) bool
	stopped bool

	path       []node
	latest     []int32  // each document's latest row
	firstRows  []uint32 // those still to come
	lastChange int32    // the latest row that has another byte before it than the row above has
	leaf       node     // the row above

	complement []byte
	documents  []uint32
	tally      listing.Tally
	holders    []listing.Entry
}

// Repeats passes use each substring that occurs at least twice, and that no byte extends on
// either side without losing an occurrence. It ends when use returns false.
func Repeats(job *work.Job, sorted *suffix.Sorted, bounds Bounds, use func(Repeat) bool) error {
	m := &miner{Bounds: bounds, sorted: sorted, use: use, path: []node{{}}, latest: make([]int32, sorted.Documents()), firstRows: sorted.FirstRows}
	m.MaxLength = min(m.MaxLength, math.MaxInt32-1)
	job.Begin("mine", 1, sorted.Len())
	const tick = 1 << 14
	for lo := 0; lo < sorted.Len() && !m.stopped; lo += tick {
		sorted.Scan(lo, min(sorted.Len(), lo+tick), m.rows)
		if err := job.Advance(tick); err != nil {
			return err
		}
	}
	m.descend(int32(sorted.Len()), 0)
	return nil
}

func (m *miner) rows(start int, lcps, documents []int32) {
	// Depths outside the bounds are all alike, so the path stays short.
	deepest := int32(m.MaxLength + work.Bit(!m.FSMLite))
	for i, document := range documents {
		row, depth := int32(start+i), min(lcps[i], deepest)
		if int(depth) < m.MinLength {
			depth = 0
		}
		if row > 0 {
			m.descend(row, depth)
		}
		group := m.Against[document] & 1
		m.leaf = node{lo: row}
		m.leaf.rows[group] = 1
		if twin := m.latest[document]; len(m.path) > 1 && twin >= m.path[1].lo {
			holder := sort.Search(len(m.path), func(k int) bool { return m.path[k].lo > twin }) - 1
			m.path[holder].repeats[group]++
		}
		m.latest[document] = row
		m.noteByteBefore(row)
	}
}

// noteByteBefore takes the start of a part to differ from everything.
func (m *miner) noteByteBefore(row int32) {
	if len(m.firstRows) > 0 && int32(m.firstRows[0]) == row-1 {
		m.lastChange, m.firstRows = row, m.firstRows[1:]
	}
	if row == 0 || m.sorted.BWT[row] != m.sorted.BWT[row-1] || len(m.firstRows) > 0 && int32(m.firstRows[0]) == row {
		m.lastChange = row
	}
}

// descend closes the nodes deeper than what a row shares with the one above, and opens one at that depth.
func (m *miner) descend(row, depth int32) {
	child, top := m.leaf, len(m.path)-1
	for ; m.path[top].depth > depth; top-- {
		closed := &m.path[top]
		closed.absorb(&child)
		if length := int(closed.depth); length <= m.MaxLength && (m.lastChange > closed.lo || m.FSMLite && length == m.MaxLength) {
			m.report(closed, row)
		}
		child = *closed
	}
	if m.path = m.path[:top+1]; m.path[top].depth == depth {
		m.path[top].absorb(&child)
	} else {
		child.depth = depth
		m.path = append(m.path, child)
	}
}

func (m *miner) report(n *node, hi int32) {
	r := Repeat{Documents: int(n.rows[0] - n.repeats[0]), Occurrences: int(n.rows[0]), Against: int(n.rows[1] - n.repeats[1])}
	if r.Documents < m.MinDocuments || r.Documents > m.MaxDocuments || r.Against > m.MaxAgainst || m.stopped {
		return
	}
	r.Text = m.sorted.Text[m.sorted.SA[n.lo]:][:n.depth:n.depth]
	if m.OneStrand {
		m.complement, _ = fold.AppendReverseComplement(m.complement[:0], r.Text) // The index took only codes.
		if order := bytes.Compare(m.complement, r.Text); order != 0 && order > 0 == m.FSMLite {
			return
		}
	}
	if m.FSMLite && len(r.Text) < m.MaxLength && onlyAtLikeEnds(m.sorted, m.sorted.SA[n.lo:hi], len(r.Text)) {
		return
	}
	if m.Holders {
		m.documents = append(m.documents[:0], make([]uint32, hi-n.lo)...)
		m.sorted.DocumentsOf(m.sorted.SA[n.lo:hi], m.documents)
		m.tally.Reset(len(m.latest))
		for _, document := range m.documents {
			m.tally.Add(document, 1)
		}
		m.holders = m.tally.Append(m.holders[:0])
		r.Holders = m.holders
	}
	m.stopped = !m.use(r)
}
