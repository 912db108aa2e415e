package vector

import (
	"encoding/binary"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Buckets hold records of one width in the order of their keys. A key's high bits choose its bucket, and its low bits
// are those of its record.
type Buckets struct {
	Firsts       []uint32 // the records before each bucket, and then all
	Records      []byte   // packed, and then at least eight bytes more
	Width, Shift uint32   // the bits of a record, and a key's low bits, which are at most 24
}

// NoRecord is the place of one that is not there.
const NoRecord = ^uint32(0)

// MostKeys is how many keys are searched for together.
const MostKeys = 256

// A Search is the working memory for finding some keys.
type Search struct {
	Keys, Places [MostKeys]uint32
	before, left [MostKeys]uint32 // the place before the key's bucket, and how many places may still be the answer
	wanted       [3 * MostKeys]uint32
}

// searchLanes is how many keys the assembly takes at once.
const searchLanes = 16

// Find sets the place of each of the first keys: that of the last record in its bucket whose key is not greater. All
// take each step of the binary search together, so neither a cache miss nor a comparison waits for another.
func (b *Buckets) Find(s *Search, count int) {
	const mostBytes = 1 << 28 // The assembly counts their bits in 32.
	if !hasAVX2 || count < searchLanes/4 || len(b.Records) > mostBytes || b.Width == 0 || raw.Paging() {
		b.findPortably(s, count)
		return
	}
	_, _, _ = s.Keys[count-1], b.Firsts[1], b.Records[7]
	spare := -count & (searchLanes - 1)
	clear(s.left[count:][:spare])
	findAVX2(b, s, count, uint32(len(b.Firsts)-2), uint32(8*(len(b.Records)-8))/b.Width)
}

func (b *Buckets) findPortably(s *Search, count int) {
	keys, places, before, left := s.Keys[:count], s.Places[:count], s.before[:count], s.left[:count]
	shift, lows, width := b.Shift%32, uint32(1)<<(b.Shift%32)-1, uint(b.Width)
	raw.Prefetch(b.Firsts, keys, int(shift))
	most := uint32(0)
	for i, key := range keys {
		first := b.Firsts[key>>shift]
		records := b.Firsts[key>>shift+1] - first
		places[i], before[i], left[i] = first-1, first-1, records+1
		most = max(most, left[i])
		for k, place := range [...]uint32{first + records/8, first + records/2, first + records - records/8} {
			s.wanted[3*i+k] = uint32(uint(place) * width / 64)
		}
	}
	raw.Prefetch(raw.View[uint64](b.Records), s.wanted[:3*count], 0) // Most buckets lie in these cache lines.
	for ; most > 1; most -= most / 2 {
		for i, key := range keys {
			half := left[i] / 2
			bit := uint(places[i]+max(half, 1)) * width // A search that has ended reads a record in vain.
			low := binary.LittleEndian.Uint32(b.Records[bit/8:]) >> (bit % 8) & lows
			places[i] += half & -uint32(work.Bit(low <= key&lows))
			left[i] -= half
		}
	}
	for i := range places {
		places[i] |= -uint32(work.Bit(places[i] == before[i]))
	}
}
