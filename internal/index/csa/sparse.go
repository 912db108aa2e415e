package csa

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A sparseMap has values for some of the keys below a bound, and finds the last key up to a given one in two cache
// misses. A key's high bits choose a bucket of about eight records, each of which has a value above a key's low bits.
type sparseMap struct {
	shift   uint
	firsts  []uint32 // the records before each bucket
	records bitvec.Ints
	buckets vector.Buckets // the same, for searching many keys
}

// mostShift lets a record hold the low bits twice, and a position.
const mostShift = 15

// shiftFor returns the low bits for some keys that are spread below a bound.
func shiftFor(keys, bound int) uint {
	return uint(min(bits.Len(uint(4*bound/max(1, keys))), mostShift))
}

// saveSparseMap stores what each passes on, in the order of the keys. It calls that twice.
func saveSparseMap(s section.Set, shift uint, bound, mostValue int, each func(use func(key, value int))) {
	firsts := make([]uint32, bound>>shift+2)
	each(func(key, _ int) { firsts[key>>shift+1]++ })
	sumUp(firsts)
	records, count := bitvec.NewInts(int(firsts[len(firsts)-1]), (mostValue+1)<<shift-1), 0
	each(func(key, value int) {
		records.Set(count, value<<shift|key&(1<<shift-1))
		count++
	})
	s.PutParams(int(shift))
	section.Put(s, "firsts", firsts)
	records.Save(s.Sub("records"))
}

func openSparseMap(s section.Set, bound int) sparseMap {
	var shift int
	s.Params(&shift)
	m := sparseMap{shift: uint(shift), firsts: section.Get[uint32](s, "firsts")}
	m.records = bitvec.OpenInts(s.Sub("records"))
	packed, width := m.records.Packed()
	m.buckets = vector.Buckets{Firsts: m.firsts, Records: packed, Width: uint32(width), Shift: uint32(shift)}
	s.Require(m.shift <= mostShift && len(m.firsts) == bound>>m.shift+2, "params")
	return m
}

// lowOf returns the low bits of a key or a record.
func (m *sparseMap) lowOf(number int) int { return number & (1<<(m.shift%64) - 1) }

func (m *sparseMap) valueOf(record int) int { return record >> (m.shift % 64) }

// find returns the record of the last key in a key's bucket that is not greater, or -1 for none. It also returns how
// many of all keys are not greater.
func (m *sparseMap) find(key uint32) (record, count int) {
	bucket, low := key>>(m.shift%32), m.lowOf(int(key))
	at := int(m.firsts[bucket])
	left := int(m.firsts[bucket+1]) - at
	if left <= 0 {
		return -1, at
	}
	for ; left > 1; left -= left / 2 { // This takes no branch that depends on the keys.
		at += left / 2 & -work.Bit(m.lowOf(m.records.Get(at+left/2)) <= low)
	}
	record = m.records.Get(at)
	if m.lowOf(record) > low {
		return -1, at
	}
	return record, at + 1
}

// keyOf returns the key of a record whose key is at least some other.
func (m *sparseMap) keyOf(number int, from uint32) uint32 {
	bucket := from >> (m.shift % 32)
	for int(m.firsts[bucket+1]) <= number {
		bucket++
	}
	return bucket<<(m.shift%32) | uint32(m.lowOf(m.records.Get(number)))
}

// recordAt returns the record at a place that the buckets have found, or -1 for none.
func (m *sparseMap) recordAt(place uint32) int {
	none := int(int32(place) >> 31)
	return m.records.Get(int(place)&^none) | none
}

// sumUp turns the count of each bucket, which stands in the entry after it, into the count before each.
func sumUp(counts []uint32) {
	for i := range counts[1:] {
		counts[i+1] += counts[i]
	}
}
