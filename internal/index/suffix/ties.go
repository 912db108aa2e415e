package suffix

import (
	"encoding/binary"
	"runtime"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Rows with equal keys are a tie, and are sorted again by new keys, round after round. A round compares the next 64
// bytes of each suffix with those of one of them, the pivot. The key tells on which side of the pivot the suffix lies,
// after how many bytes it leaves it, and how it goes on from there:
//
//	the bat...    less, after 4        "bat"
//	the cab...    less, after 6        "b.."
//	the cat sat   the pivot, and all that are equal to it for 64 bytes
//	the cow...    greater, after 5     "ow."
//	them...       greater, after 3     "m.."
//
// So copies of a passage get 64 bytes further in a round, and others split. A tie that is still there at a depth of
// deepTie is settled in one step, by the ranks of the anchors (anchors.go).

// A round is what some rows' keys tell: it is the depth from which they were compared, or one of these.
type round int32

const (
	firstRound round = -1 // The keys are those of the buckets.
	rankRound  round = -2 // The keys are ranks of anchors, and all differ.
)

const (
	pivotClass = vector.HeadBytes
	classShift = 23
	// hasLCP, in a row's key, says that the rest is its LCP already.
	hasLCP = 1 << 31
)

// depthAfter returns how many bytes the rows with one key are known to share.
func (r round) depthAfter(key uint32) int32 {
	if r == firstRound {
		return 0
	}
	class := int32(key >> classShift)
	return int32(r) + min(class, 2*pivotClass-class)
}

// leafRows is the most rows that one core sorts alone. Tests lower it.
var leafRows = 1 << 17

// A tieBreaker sorts rows that have their first keys, on all cores.
type tieBreaker struct {
	job  *work.Job
	text []byte
	// Without anchors, a deep tie stays: its rows but the first get hasLCP, and no row gets an LCP.
	anchors *anchors
	before  []byte // may be nil

	idle   chan *leafSorter
	mu     sync.Mutex
	joints []int // the first rows of the leaves, whose LCPs wait for the leaves above
}

func newTieBreaker(job *work.Job, text []byte, anchors *anchors, before []byte) *tieBreaker {
	t := &tieBreaker{job: job, text: text, anchors: anchors, before: before}
	t.idle = make(chan *leafSorter, runtime.GOMAXPROCS(0))
	for range cap(t.idle) {
		t.idle <- &leafSorter{tieBreaker: t}
	}
	return t
}

// withLeafSorter waits for one of the few that there are. That bounds the memory, however many goroutines there are.
func (t *tieBreaker) withLeafSorter(do func(*leafSorter)) {
	leaf := <-t.idle
	defer func() { t.idle <- leaf }()
	do(leaf)
}

// sort puts rows in their order, and numbers them from first. Rows too many for one core are split as in a
// quicksort with three parts (Bentley and Sedgewick, 1997): the part with equal keys goes on to the next round.
func (t *tieBreaker) sort(first int, rows []Row, r round) error {
	if len(rows) <= leafRows {
		t.withLeafSorter(func(leaf *leafSorter) { leaf.sort(first, rows, r) })
		return t.job.Err()
	}
	less, equal, greater := partition(rows)
	return work.Each(3, func(_, part int) error {
		switch {
		case part == 0:
			return t.sort(first, less, r)
		case part == 1:
			return t.sort(first+len(less)+len(equal), greater, r)
		case len(equal) <= leafRows:
			return t.sort(first+len(less), equal, r)
		}
		return t.sortLargeTie(first+len(less), equal, r.depthAfter(equal[0].key()))
	})
}

func (t *tieBreaker) sortLargeTie(first int, rows []Row, depth int32) error {
	inBlocks := func(do func(leaf *leafSorter, lo, hi int)) {
		inPieces(len(rows), func(from, to int) {
			t.withLeafSorter(func(leaf *leafSorter) {
				for lo := from; lo < to; lo += blockRows {
					do(leaf, lo, min(to, lo+blockRows))
				}
			})
		})
	}
	pivot := rows[len(rows)/2].Position()
	if depth < deepTie {
		inBlocks(func(leaf *leafSorter, lo, hi int) {
			leaf.setKeys(rows, []tie{{int32(lo), int32(hi), depth, pivot}})
		})
		return t.sort(first, rows, round(depth))
	}
	if t.anchors == nil {
		markEqual(rows)
		return nil
	}
	inBlocks(func(leaf *leafSorter, lo, hi int) { leaf.setRanks(rows, []tie{{lo: int32(lo), hi: int32(hi)}}) })
	if err := t.sort(first, rows, rankRound); err != nil {
		return err
	}
	t.anchors.setLCPs(rows)
	inBlocks(func(leaf *leafSorter, lo, hi int) { leaf.finish(first, rows, lo, hi) })
	t.addJoint(first)
	return t.job.Err()
}

func markEqual(rows []Row) {
	for i := 1; i < len(rows); i++ {
		rows[i] = newRow(rows[i].Position(), hasLCP)
	}
}

func (t *tieBreaker) addJoint(row int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.joints = append(t.joints, row)
}

// joinLeaves sets the LCPs that lie between two leaves. Above is the position of the suffix above the rows.
func (t *tieBreaker) joinLeaves(first int, rows []Row, above int32) {
	for _, row := range t.joints {
		pair := [2]int32{rows[row-first].Position(), above}
		if row > first {
			pair[1] = rows[row-first-1].Position()
		}
		var length [1]int32
		if row > 0 {
			vector.CommonPrefixes(t.text, 0, pair[:], length[:])
		}
		rows[row-first] = newRow(pair[0], uint32(length[0]))
	}
	t.joints = t.joints[:0]
}

// A tie is rows [lo, hi), whose suffixes share depth bytes. One of those starts at pivot.
type tie struct{ lo, hi, depth, pivot int32 }

// blockRows is about how many rows have their text in the cache together.
const blockRows = 1 << 11

// A leafSorter is one core's memory for sorting.
type leafSorter struct {
	*tieBreaker
	spare                   []Row
	ties, deeper, deep      []tie
	starts, pivots, lengths []int32
}

func (l *leafSorter) sort(first int, rows []Row, r round) {
	l.spare = slices.Grow(l.spare[:0], len(rows))[:len(rows)]
	sortByKeys(rows, l.spare)
	if len(rows) == 0 || r == rankRound {
		return
	}
	for lo, hi := 0, 0; lo < len(rows); lo = hi {
		hi = min(len(rows), lo+blockRows)
		for hi < len(rows) && rows[hi].key() == rows[hi-1].key() {
			hi++
		}
		l.settle(rows[lo:hi], r)
		if l.anchors != nil {
			l.finish(first, rows, lo, hi)
		}
	}
	if l.anchors != nil {
		l.addJoint(first)
	}
}

// settle sorts the ties among rows that are in the order of their keys. All ties take each round together, so that
// their reads of the text overlap.
func (l *leafSorter) settle(rows []Row, r round) {
	l.deeper, l.deep = l.deeper[:0], l.deep[:0]
	l.findTies(rows, 0, int32(len(rows)), r)
	for len(l.deeper) > 0 {
		l.ties, l.deeper = l.deeper, l.ties[:0]
		l.setKeys(rows, l.ties)
		for _, t := range l.ties {
			sortByKeys(rows[t.lo:t.hi], l.spare)
			l.findTies(rows, t.lo, t.hi, round(t.depth))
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
		l.anchors.setLCPs(rows[t.lo:t.hi])
	}
}

// findTies adds those among the rows [lo, end) to deeper or to deep.
func (l *leafSorter) findTies(rows []Row, lo, end int32, r round) {
	for hi := lo + 1; hi < end; lo, hi = hi, hi+1 {
		key := rows[lo].key()
		if rows[hi].key() != key {
			continue
		}
		for hi < end && rows[hi].key() == key {
			hi++
		}
		t := tie{lo, hi, r.depthAfter(key), rows[(lo+hi)/2].Position()}
		if t.depth < deepTie {
			l.deeper = append(l.deeper, t)
		} else {
			l.deep = append(l.deep, t)
		}
	}
}

// listStarts lists where each row of some ties is to be read from, and where its pivot is.
func (l *leafSorter) listStarts(rows []Row, ties []tie) {
	starts, pivots := l.starts[:0], l.pivots[:0]
	for _, t := range ties {
		for _, row := range rows[t.lo:t.hi] {
			starts, pivots = append(starts, row.Position()+t.depth), append(pivots, t.pivot+t.depth)
		}
	}
	l.starts, l.pivots = starts, pivots
	l.lengths = slices.Grow(l.lengths[:0], len(starts))[:len(starts)]
}

// setKeys gives the rows of some ties their keys for the next round.
func (l *leafSorter) setKeys(rows []Row, ties []tie) {
	const group, ahead = 16, 32
	l.listStarts(rows, ties)
	text, starts, pivots, keys := l.text, l.starts, l.pivots, l.lengths
	n := len(starts)
	raw.PrefetchAcross(text, starts[:min(n, ahead)], 0, vector.HeadBytes)
	for lo := 0; lo < n; lo += group {
		hi := min(n, lo+group)
		raw.PrefetchAcross(text, starts[min(n, lo+ahead):min(n, hi+ahead)], 0, vector.HeadBytes)
		vector.CommonHeads(text, starts[lo:hi], pivots[lo:hi], keys[lo:hi])
		for i := lo; i < hi; i++ {
			keys[i] = pivotKey(text, starts[i], pivots[i], keys[i])
		}
	}
	storeKeys(rows, ties, keys)
}

func storeKeys(rows []Row, ties []tie, keys []int32) {
	for _, t := range ties {
		own := rows[t.lo:t.hi]
		for i, key := range keys[:len(own)] {
			own[i] = newRow(own[i].Position(), uint32(key))
		}
		keys = keys[len(own):]
	}
}

// pivotKey returns the key of the suffix at start, which shares some bytes with that at pivot.
func pivotKey(text []byte, start, pivot, shared int32) int32 {
	at, other := int(start+shared), int(pivot+shared)
	if max(at, other)+4 > len(text) {
		return pivotKeyNearEnd(text[at:], text[other:], shared)
	}
	next := binary.BigEndian.Uint32(text[at:])
	greater := -int32(work.Bit(next>>24 > uint32(text[other])))
	differs := -int32(work.Bit(shared < pivotClass))
	class := shared + 2*(pivotClass-shared)&greater
	return class<<classShift | int32(next>>(32-classShift))&differs
}

// pivotKeyNearEnd is pivotKey for what is left of both suffixes. The text's end is less than any byte.
func pivotKeyNearEnd(rest, pivotRest []byte, shared int32) int32 {
	if shared == pivotClass || len(rest) == len(pivotRest) { // Only the pivot itself is as long as the pivot.
		return pivotClass << classShift
	}
	var next [4]byte
	copy(next[:], rest)
	class := shared
	if len(pivotRest) == 0 || len(rest) > 0 && rest[0] > pivotRest[0] {
		class = 2*pivotClass - shared
	}
	return class<<classShift | int32(binary.BigEndian.Uint32(next[:])>>(32-classShift))
}

// setRanks gives each row of some deep ties the rank of its next anchor as its key.
func (l *leafSorter) setRanks(rows []Row, ties []tie) {
	for i := range ties {
		ties[i].depth = 0
	}
	l.listStarts(rows, ties)
	l.anchors.ranksAfter(l.starts)
	storeKeys(rows, ties, l.starts)
}

// finish sets the LCPs of the sorted rows [lo, hi), but for rows[0], and the bytes before them. Rows without hasLCP
// share less than a deep tie does, so comparing them is quick.
func (l *leafSorter) finish(first int, rows []Row, lo, hi int) {
	const group, ahead = 16, 48
	starts := slices.Grow(l.starts[:0], hi-lo)[:hi-lo]
	for i, row := range rows[lo:hi] {
		starts[i] = row.Position() - 1
	}
	l.starts = starts
	text, n := l.text, len(starts)
	var pairs [2 * group]int32
	var open, lengths [group]int32
	raw.PrefetchAcross(text, starts[:min(n, ahead)], 0, vector.Reach)
	for from := 0; from < n; from += group {
		to := min(n, from+group)
		raw.PrefetchAcross(text, starts[min(n, from+ahead):min(n, to+ahead)], 0, vector.Reach)
		count := uint(0)
		for i := max(lo+from, 1); i < lo+to; i++ {
			row := rows[i]
			if row.key() >= hasLCP {
				rows[i] = newRow(row.Position(), row.key()-hasLCP)
				continue
			}
			open[count%group] = int32(i)
			pairs[count%group*2], pairs[count%group*2+1] = row.Position(), rows[i-1].Position()
			count++
		}
		vector.CommonPrefixes(text, 0, pairs[:], lengths[:count])
		for k, i := range open[:count] {
			rows[i] = newRow(pairs[2*k], uint32(lengths[k]))
		}
		if l.before != nil {
			before := l.before[first+lo+from:][:to-from]
			for i, at := range starts[from:to] {
				before[i] = byteBefore(text, at+1)
			}
		}
	}
}
