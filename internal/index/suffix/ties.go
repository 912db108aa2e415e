package suffix

import (
	"runtime"
	"sync"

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

// depthAfter returns how many bytes the rows with one key are known to share.
func (r round) depthAfter(key uint32) int32 {
	if r == firstRound {
		return 0
	}
	class := int32(key >> vector.ClassShift)
	return int32(r) + min(class, 2*vector.HeadBytes-class)
}

// leafRows is the most rows that one core sorts alone. Tests lower it.
var leafRows = 1 << 17

// A tieBreaker sorts rows that have their first keys, on all cores.
type tieBreaker struct {
	job  *work.Job
	text []byte
	// Without anchors, a deep tie stays: its rows but the first get vector.HasLCP, and no row gets an LCP.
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
	pivot := int(rows[len(rows)/2].Position())
	if depth < deepTie {
		inPieces(len(rows), func(lo, hi int) { vector.PivotKeys(t.text, records(rows[lo:hi]), int(depth), pivot) })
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
	// These rows have their LCPs, so it does not matter what a block's first is compared with.
	inBlocks(func(leaf *leafSorter, lo, hi int) { leaf.finish(first+lo, rows[lo:hi], len(t.text)-1) })
	t.addJoint(first)
	return t.job.Err()
}

func markEqual(rows []Row) {
	for i := 1; i < len(rows); i++ {
		rows[i] = newRow(rows[i].Position(), vector.HasLCP)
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
