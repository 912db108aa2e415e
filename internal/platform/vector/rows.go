package vector

import (
	"math"
	"math/bits"
)

// These loops run over every row of a build. A row is a record of 64 bits, with a position in its lower half.

// CountAtLeast counts the values from least on. All are below 2^31.
func CountAtLeast(values []uint32, least uint32) int {
	if hasAVX2 && len(values) >= 8 {
		return countAtLeastAVX2(values, least)
	}
	return countAtLeast(values, least)
}

func countAtLeast(values []uint32, least uint32) int {
	below := uint32(0)
	for _, value := range values {
		below += (value - least) >> 31
	}
	return len(values) - int(below)
}

// Lacking sets bit i%64 of masks[i/64] if records[i] has none of some bits. Masks must have room, and is overwritten.
func Lacking(records []uint64, some uint64, masks []uint64) {
	done, masks := 0, masks[:(len(records)+63)/64]
	if hasAVX2 && len(records) >= 64 {
		done = len(records) / 64
		lackingAVX2(&records[0], &masks[0], done, some)
	}
	lacking(records[64*done:], some, masks[done:])
}

func lacking(records []uint64, some uint64, masks []uint64) {
	clear(masks)
	for i, record := range records {
		if record&some == 0 {
			masks[i/64] |= 1 << (i % 64)
		}
	}
}

// AppendPlaces appends the places of the ones, which it counts from first. The list must have room.
func AppendPlaces(places []int32, words []uint64, first int32) []int32 {
	for _, word := range words {
		added := places[len(places):][:bits.OnesCount64(word)]
		for i := range added {
			added[i] = first + int32(bits.TrailingZeros64(word))
			word &= word - 1
		}
		places, first = places[:len(places)+len(added)], first+64
	}
	return places
}

// MostInValley is the most records that a Valley takes.
const MostInValley = 512

// A Valley has the places of those records whose upper half is the least so far, from the first record or from the
// last. Those values fall and then rise.
type Valley struct {
	uppers [MostInValley]uint32
	marks  [MostInValley / 64]uint64
	places [MostInValley]int32
}

// Find returns the places in order, which are valid until the next call. It also stores the lower half of each record.
func (v *Valley) Find(records []uint64, lowers []int32) []int32 {
	lowers, marks := lowers[:len(records)], v.marks[:(len(records)+63)/64]
	if hasAVX2 && len(records) >= 8 {
		valleyAVX2(records, &lowers[0], &v.uppers[0], &v.marks[0])
	} else {
		valley(records, lowers, marks)
	}
	return AppendPlaces(v.places[:0], marks, 0)
}

func valley(records []uint64, lowers []int32, marks []uint64) {
	clear(marks)
	least, lowest := uint64(math.MaxUint32), 0
	for i, record := range records {
		lowers[i] = int32(record)
		if record>>32 <= least {
			least, lowest = record>>32, i
			marks[i/64] |= 1 << (i % 64)
		}
	}
	least = math.MaxUint32
	for i := len(records) - 1; i > lowest; i-- {
		if records[i]>>32 <= least {
			least = records[i] >> 32
			marks[i/64] |= 1 << (i % 64)
		}
	}
}
