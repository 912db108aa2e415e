// Package mine finds the maximal repeats of a sorted collection, in one pass over its rows on all cores.
package mine

import (
	"bytes"
	"slices"
	"sort"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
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

	end     int32 // of the piece
	started bool

	path       []node
	latest     []int32  // each document's latest row
	firstRows  []uint32 // those still to come
	lastChange int32    // the latest row that has another byte before it than the row above has
	leaf       node     // the row above

	documents []uint32
	tally     listing.Tally
	holders   []listing.Entry
}

// piece mines from the first cut at or after lo to the first at or after hi. A cut is a row that
// shares less than the least length with the one above, so no repeat has rows on both sides.
func (m *miner) piece(job *work.Job, lo, hi int) {
	m.end = int32(hi)
	m.started = false
	m.stopped = false
	m.path = append(m.path[:0], node{})
	const stretch = 1 << 10
	if lo > 0 && hi <= m.sorted.Len() && m.sharePrefix(lo-1, hi-1) {
		return
	}
	for ; lo < m.sorted.Len() && !m.stopped; lo += stretch {
		if job.Err() != nil {
			return
		}
		m.sorted.Scan(lo, min(m.sorted.Len(), lo+stretch), m.rows)
	}
	if m.started && !m.stopped {
		m.descend(int32(m.sorted.Len()), 0)
	}
}

// sharePrefix reports whether no cut lies between two rows.
func (m *miner) sharePrefix(a, b int) bool {
	prefix := func(row int) []byte {
		start := int(m.sorted.SA[row])
		return m.sorted.Text[start : start+min(m.MinLength, m.sorted.EndAfter(start)-start)]
	}
	return len(prefix(a)) == m.MinLength && bytes.Equal(prefix(a), prefix(b))
}

// rows keeps a stack of open nodes, as suffix.Sweep does, with sums for two groups. A row whose document was seen
// before is a repeat, and is charged to the lowest open node that holds both rows.
//
// A node's string is maximal on the right, as the node branches. It is maximal on the left if the bytes before its
// rows differ.
func (m *miner) rows(start int, lcps, documents []int32) {
	// Depths outside the bounds are all alike, so the path stays short.
	deepest := int32(m.MaxLength + work.Bit(!m.FSMLite))
	for i := 0; i < len(documents) && !m.stopped; i++ {
		row := int32(start + i)
		depth := min(lcps[i], deepest)
		document := documents[i]
		if int(depth) < m.MinLength || row == 0 {
			depth = 0
		}
		if m.started {
			m.descend(row, depth)
		}
		if row >= m.end && (depth == 0 || !m.started) {
			m.stopped = true
			return
		} else if !m.started {
			if depth > 0 {
				continue
			}
			first, _ := slices.BinarySearch(m.sorted.FirstRows, uint32(row))
			m.started, m.firstRows = true, m.sorted.FirstRows[first:]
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

// noteByteBefore records whether a row has another byte before it than the row above has. The start
// of a part counts as different from everything.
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
		if length := int(closed.depth); length <= m.MaxLength &&
			(m.lastChange > closed.lo || m.FSMLite && length == m.MaxLength) {
			m.report(closed, row)
		}
		child = *closed
	}
	m.path = m.path[:top+1]
	if m.path[top].depth == depth {
		m.path[top].absorb(&child)
	} else {
		child.depth = depth
		m.path = append(m.path, child)
	}
}

func (m *miner) report(n *node, hi int32) {
	r := Repeat{
		Documents: int(n.rows[0] - n.repeats[0]), Occurrences: int(n.rows[0]), Against: int(n.rows[1] - n.repeats[1]),
	}
	if r.Documents < m.MinDocuments || r.Documents > m.MaxDocuments || r.Against > m.MaxAgainst || m.stopped {
		return
	}
	r.Text = m.sorted.Text[m.sorted.SA[n.lo]:][:n.depth:n.depth]
	if m.OneStrand {
		if order := fold.CompareStrands(r.Text); order != 0 && order > 0 == m.FSMLite {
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
