package suffix

import (
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A tie is rows [lo, hi), whose suffixes share depth bytes.
type tie struct{ lo, hi, depth int32 }

// blockRows is about how many rows have their text in the cache together.
const blockRows = 1 << 8

// A leafSorter is one core's memory for sorting rows as ties.go describes.
type leafSorter struct {
	*tieBreaker
	spare              []Row
	ties, deeper, deep []tie
	edges, ranks       []int32
	unwanted           []byte // takes the bytes before the rows if nothing else does
	// coming is where the text of the next block is still to be asked for. Asking for a little at each tie keeps memory
	// busy while the core computes.
	coming       []int32
	comingBuffer [blockRows]int32
}

func (l *leafSorter) sort(first int, rows []Row, r round) {
	l.spare = slices.Grow(l.spare[:0], len(rows))[:len(rows)]
	sortByKeys(rows, l.spare)
	if len(rows) == 0 || r == rankRound {
		return
	}
	l.edges = slices.Grow(l.edges[:0], len(rows)+1)[:len(rows)+1]
	above := len(l.text) - 1
	l.expect(rows)
	for lo, hi := 0, 0; lo < len(rows); lo = hi {
		hi = min(len(rows), lo+blockRows)
		for hi < len(rows) && rows[hi].key() == rows[hi-1].key() {
			hi++
		}
		l.expect(rows[hi:])
		l.settle(rows[lo:hi], r)
		if l.anchors != nil {
			l.finish(first+lo, rows[lo:hi], above)
			above = int(rows[hi-1].Position())
		}
	}
	if l.anchors != nil {
		l.addJoint(first)
	}
}

// expect asks for what is left of the last block's text, and notes that of the block with which some rows start.
func (l *leafSorter) expect(rows []Row) {
	l.prefetch(len(l.coming))
	l.coming = l.comingBuffer[:min(len(rows), blockRows)]
	for i := range l.coming {
		l.coming[i] = rows[i].Position() - 1
	}
}

func (l *leafSorter) prefetch(count int) {
	count = min(count, len(l.coming))
	if count > 0 {
		raw.PrefetchAcross(l.text, l.coming[:count], 0, vector.HeadBytes+1)
		l.coming = l.coming[count:]
	}
}

// settle sorts the ties among rows that are in the order of their keys. All ties take each step together, so that the
// processor can work on several at once, and memory has time to bring the text for the next round.
func (l *leafSorter) settle(rows []Row, r round) {
	const rowsAhead = 6
	l.deeper, l.deep = l.deeper[:0], l.deep[:0]
	l.findTies(rows, 0, r)
	for len(l.deeper) > 0 {
		l.ties, l.deeper = l.deeper, l.ties[:0]
		for _, t := range l.ties {
			own := rows[t.lo:t.hi]
			l.prefetch(rowsAhead)
			vector.PivotKeys(l.text, records(own), int(t.depth), int(own[len(own)/2].Position()))
		}
		for _, t := range l.ties {
			sortByKeys(rows[t.lo:t.hi], l.spare)
		}
		for _, t := range l.ties {
			l.findTies(rows[t.lo:t.hi], t.lo, round(t.depth))
		}
	}
	if l.anchors == nil {
		for _, t := range l.deep {
			markEqual(rows[t.lo:t.hi])
		}
		return
	}
	l.setRanks(rows, l.deep)
	for _, t := range l.deep {
		sortByKeys(rows[t.lo:t.hi], l.spare)
	}
	for _, t := range l.deep {
		l.anchors.setLCPs(rows[t.lo:t.hi])
	}
}

// findTies adds those among some rows to deeper or to deep, and numbers their rows from first. It first lists the
// rows at which a tie starts or ends, without a branch.
func (l *leafSorter) findTies(rows []Row, first int32, r round) {
	edges, count, inTie := l.edges, 0, 0
	for i := 1; i < len(rows); i++ {
		isEqual := work.Bit(rows[i].key() == rows[i-1].key())
		edges[count] = int32(i - 1)
		count += isEqual ^ inTie
		inTie = isEqual
	}
	edges[count] = int32(len(rows) - 1)
	for i := 0; i < count; i += 2 {
		t := tie{first + edges[i], first + edges[i+1] + 1, r.depthAfter(rows[edges[i]].key())}
		if t.depth < deepTie {
			l.deeper = append(l.deeper, t)
		} else {
			l.deep = append(l.deep, t)
		}
	}
}

// setRanks gives each row of some deep ties the rank of its next anchor as its key.
func (l *leafSorter) setRanks(rows []Row, ties []tie) {
	ranks := l.ranks[:0]
	for _, t := range ties {
		for _, row := range rows[t.lo:t.hi] {
			ranks = append(ranks, row.Position())
		}
	}
	l.ranks = ranks
	l.anchors.ranksAfter(ranks)
	for _, t := range ties {
		own := rows[t.lo:t.hi]
		for i, rank := range ranks[:len(own)] {
			own[i] = newRow(own[i].Position(), uint32(rank))
		}
		ranks = ranks[len(own):]
	}
}

// finish sets the LCPs of some sorted rows, and the bytes before them. Above is the position of the suffix above. Rows
// without their LCP share less than a deep tie does, so comparing them is quick.
func (l *leafSorter) finish(first int, rows []Row, above int) {
	if l.before != nil {
		vector.NeighbourLCPs(l.text, records(rows), above, l.before[first:])
		return
	}
	l.unwanted = slices.Grow(l.unwanted[:0], len(rows))[:len(rows)]
	vector.NeighbourLCPs(l.text, records(rows), above, l.unwanted)
}
