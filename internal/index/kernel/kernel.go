// Package kernel holds the inner loops of the search, each as portable Go and as twins in
// assembly that are chosen at run time, and the memory layouts that they share.
//
// A backward search keeps the range of rows [Lo, Hi) that start with the end of the pattern. To
// put one more byte c in front, it maps both ends by LF: the rows that start with less than c,
// plus the number of c in the BWT before that end. So a step is two rank queries, and nearly all
// of its time is waiting for memory.
//
// Take the text banana, with $ for its separator. The BWT has the byte before each sorted suffix:
//
//	row     0  1   2     3       4        5    6
//	suffix  $  a$  ana$  anana$  banana$  na$  nana$
//	BWT     a  n   n     b       $        a    a
//
// The rows that start with a are [1, 4). To put n in front, note that 5 rows start with less than n, and that the
// BWT has no n before row 1 and two before row 4. So the rows of na are [5+0, 5+2). Then 1 row starts with less than
// a, and the BWT has one a before row 5 and three before row 7. So the rows of ana are [1+1, 1+3): it occurs twice.
//
// A kernel therefore handles one stage of a step for a whole batch of patterns, one in each lane.
// It asks for the memory of later lanes while it computes on earlier ones, and it avoids branches
// that depend on the data, since a wrong guess would throw away the loads under way.
//
// On tables that pass Valid, no kernel reads outside them or fails to end, whatever else they hold.
package kernel

import "github.com/docfreq/docfreq/internal/platform/raw"

// Lanes is the most patterns that one call advances.
const Lanes = 1024

// A Column has a value for each lane, and room for a vector that starts at the last.
type Column [Lanes + 16]uint32

// Ranges is what a step of backward search works on.
type Ranges struct {
	Lo, Hi Column // the rows that start with the part read so far
	Symbol Column // the byte to put before it
}

// A Batch is patterns in the middle of a backward search, one in each lane.
type Batch struct {
	Ranges
	Size   Column // Hi - Lo before the step
	Shrunk Column // Lo just after the last step that made the range smaller
	Left   Column // the bytes before Symbol in the pattern
	Slot   Column // the pattern's place among all, below Lanes
}

// A Match is the outcome of a backward search.
type Match struct {
	Lo, Hi uint32 // the rows that start with the pattern; Lo == Hi if there are none
	// Shrunk is the first row of the last range that was smaller than the one before it. That
	// range has Hi - Lo rows too, in the same documents.
	Shrunk uint32
	Length uint32 // of the pattern
}

// A Line is one cache line.
type Line [8]uint64

// Scratch is the working memory of one goroutine's kernels.
type Scratch struct {
	blocks, keys Column // each lane's block, and that block's key
	touched      Column // what the portable path loads only to have it in the cache
	bitmaps      Column // the lanes in bitmaps
	pending      Column // the lanes that need another pass
	spare        Column
	other        Batch // the ranges of a second pass and what the decoders found, or the lanes that have ended

	// Lines counts the cache lines of keys and blocks that the kernels have asked for.
	Lines int
}

// A path is a set of instructions. A processor that has one has those before it.
type path int

const (
	portable path = iota
	// avx2NoPDEP decodes run blocks in Go. It is for processors that run PDEP in microcode.
	avx2NoPDEP
	avx2
	avx512
)

// Path names the instructions in use.
func Path() string { return [...]string{"portable", "avx2-nopdep", "avx2", "avx512"}[best] }

// vectorLanes is the lanes that a decoder takes at once.
const vectorLanes = 8

// pathFor returns the fastest path for that many lanes. Vectors across lanes pay once they are full.
func pathFor(count int) path {
	if count < vectorLanes {
		return min(best, avx2)
	}
	if raw.Paging() { // Only the portable path asks for all pages of a stage before it reads one.
		return portable
	}
	return best
}

// Advance ends a step of the first count lanes. It drops those that are finished or empty, with
// their ranges in matches, gives the others their next byte, and returns how many those are.
func (b *Batch) Advance(count int, patterns *[Lanes][]byte, matches *[Lanes]Match, s *Scratch) int {
	return b.advanceOn(pathFor(count), count, patterns, matches, s)
}

func (b *Batch) advance(count int, patterns *[Lanes][]byte, matches *[Lanes]Match) (live int) {
	for i := range b.Lo[:count] {
		lo := b.Lo[i]
		hi := b.Hi[i]
		shrunk := b.Shrunk[i]
		left := b.Left[i]
		slot := b.Slot[i] % Lanes
		if hi-lo != b.Size[i] {
			shrunk = lo
		}
		if left == 0 || int32(hi-lo) <= 0 {
			matches[slot].Lo, matches[slot].Hi, matches[slot].Shrunk = lo, hi, shrunk
			continue
		}
		b.Lo[live] = lo
		b.Hi[live] = hi
		b.Symbol[live] = uint32(patterns[slot][left-1])
		b.Size[live] = hi - lo
		b.Shrunk[live] = shrunk
		b.Left[live] = left - 1
		b.Slot[live] = slot
		live++
	}
	return live
}
