// Package kernel holds the inner loops of the search, each as portable Go and as a twin in
// assembly that is chosen at run time, and the memory layouts that they share.
//
// A kernel handles one stage for a whole batch of patterns, so that their cache misses
// overlap. On tables that pass Valid, no kernel reads outside them or fails to end, whatever
// else they hold.
package kernel

import "math/bits"

// Lanes is the most patterns that one call advances.
const Lanes = 1024

// A Lane is one pattern in the middle of a backward search.
type Lane struct {
	Lo, Hi uint32 // the rows that start with the part read so far
	Symbol uint32 // the byte to put before it
	Size   uint32 // Hi - Lo before the step
	Shrunk uint32 // Lo just after the last step that made the range smaller
	Left   uint32 // the bytes before Symbol in the pattern
	Slot   uint32 // the pattern's place in its batch, below Lanes
	_      uint32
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
	// Lines counts the cache lines of keys and blocks that the assembly has asked for.
	Lines int

	probes  [Lanes]probe
	touched [Lanes]uint32
	pending [Lanes]uint32 // lanes that need another pass
	starts  [Lanes]uint32 // where each one's scan of the directory starts
}

// Path names the instructions in use.
func Path() string {
	if useAssembly {
		return "avx2"
	}
	return "portable"
}

// Advance ends a step. It notes each lane's range in matches, drops the lanes that are
// finished or empty, and gives the others their next byte.
func Advance(lanes []Lane, patterns *[Lanes][]byte, matches *[Lanes]Match) []Lane {
	if useAssembly {
		return lanes[:advanceAVX2(lanes, patterns, matches)]
	}
	return advance(lanes, patterns, matches)
}

func advance(lanes []Lane, patterns *[Lanes][]byte, matches *[Lanes]Match) []Lane {
	live := 0
	for i := range lanes {
		lane := lanes[i]
		size := lane.Hi - lane.Lo
		if size != lane.Size {
			lane.Shrunk = lane.Lo
		}
		match := &matches[lane.Slot%Lanes]
		match.Lo, match.Hi, match.Shrunk = lane.Lo, lane.Hi, lane.Shrunk
		if lane.Left > 0 && int32(size) > 0 {
			lane.Left--
			lane.Size, lane.Symbol = size, uint32(patterns[lane.Slot%Lanes][lane.Left])
			lanes[live] = lane
			live++
		}
	}
	return lanes[:live]
}

// Select returns the position of the one that has rank ones before it, or 64 if there is none.
func Select(word uint64, rank int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	sums := word - word>>1&0x5555555555555555
	sums = sums&0x3333333333333333 + sums>>2&0x3333333333333333
	sums = (sums + sums>>4) & 0x0f0f0f0f0f0f0f0f * ones
	shift := uint(bits.TrailingZeros64(^((uint64(rank)*ones|highs)-sums)&highs)) &^ 7
	if shift == 64 {
		return 64
	}
	rank -= int(sums << 8 >> shift & 0xff)
	return int(shift) + int(selectInByte[rank&7][uint8(word>>shift)])
}

var selectInByte = func() (table [8][256]uint8) {
	for b := range 256 {
		for rank, rest := 0, uint8(b); rest != 0; rank, rest = rank+1, rest&(rest-1) {
			table[rank][b] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return table
}()
