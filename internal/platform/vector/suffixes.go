package vector

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// These are the inner loops of sorting suffixes. A record has a position of a text in its low half, and in its high
// half a key or an LCP.

const (
	// HeadBytes is how far PivotKeys compares.
	HeadBytes = 2 * width
	// ClassShift is where a pivot key's class starts.
	ClassShift = 23
	// HasLCP tells NeighbourLCPs that the rest of a record's high half is its LCP already.
	HasLCP = 1 << 31
	// FewRecords is the most that SortFew takes.
	FewRecords = 64
)

// PivotKeys gives records keys that never contradict the order of their suffixes, which must share depth bytes with
// the suffix at pivot. A suffix that shares k bytes more has the class k if it is less, and 2*HeadBytes-k if it is
// greater. Below the class are the first bits of its next bytes. The pivot, and all that share HeadBytes more, have the
// class HeadBytes and no such bits.
func PivotKeys(text []byte, records []uint64, depth, pivot int) {
	for i := 0; i < len(records); i++ {
		if hasAVX2 {
			i += pivotKeysAVX2(text, records[i:], depth, pivot)
		}
		if i < len(records) {
			position := uint32(records[i])
			records[i] = uint64(pivotKey(text[int(position)+depth:], text[pivot+depth:]))<<32 | uint64(position)
		}
	}
}

func pivotKey(suffix, pivot []byte) uint32 {
	shared, limit := 0, min(len(suffix), len(pivot), HeadBytes)
	for ; shared+8 <= limit; shared += 8 {
		differences := binary.LittleEndian.Uint64(suffix[shared:]) ^ binary.LittleEndian.Uint64(pivot[shared:])
		if differences != 0 {
			shared += bits.TrailingZeros64(differences) / 8
			break
		}
	}
	for shared < limit && suffix[shared] == pivot[shared] {
		shared++
	}
	if shared == HeadBytes || len(suffix) == len(pivot) {
		return HeadBytes << ClassShift
	}
	// The text's end is less than any byte.
	class := shared
	if shared == len(pivot) || shared < len(suffix) && suffix[shared] > pivot[shared] {
		class = 2*HeadBytes - shared
	}
	var next [4]byte
	copy(next[:], suffix[shared:])
	return uint32(class)<<ClassShift | binary.BigEndian.Uint32(next[:])>>(32-ClassShift)
}

// NeighbourLCPs gives each record the bytes that its suffix shares with the previous record's before either has a 0.
// Above is the position for the first to be compared with. It also stores the byte before each suffix, for which the
// text is taken as a ring.
func NeighbourLCPs(text []byte, records []uint64, above int, before []byte) {
	before = before[:len(records)]
	for i := 0; i < len(records); i++ {
		if hasAVX2 {
			i += neighbourLCPsAVX2(text, records[i:], above, &before[i])
		}
		if i == len(records) {
			return
		} else if i > 0 {
			above = int(uint32(records[i-1]))
		}
		records[i], before[i] = neighbourLCP(text, records[i], above)
		above = int(uint32(records[i]))
	}
}

func neighbourLCP(text []byte, record uint64, above int) (_ uint64, before byte) {
	position := int(uint32(record))
	before = text[len(text)-1]
	if position > 0 {
		before = text[position-1]
	}
	if record>>32 >= HasLCP {
		return record - HasLCP<<32, before
	}
	return uint64(commonPrefixBefore(text[position:], text[above:], 0))<<32 | uint64(position), before
}

// SortFew sorts up to FewRecords numbers below 2^63, which must all differ.
func SortFew(records []uint64) {
	switch {
	case len(records) == 2:
		records[0], records[1] = min(records[0], records[1]), max(records[0], records[1])
	case hasAVX2 && 2 < len(records) && len(records) <= FewRecords:
		sortFewAVX2(records)
	default:
		slices.Sort(records)
	}
}
