package suffix

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Text that repeats little is sorted by buckets, one window of rows at a time:
//
//  1. The keys of the suffixes (code.go) are cut into ranges, the buckets, of a size that fits a core's cache. One pass
//     over the text counts them, which tells each bucket's rows.
//  2. For each window, a further pass collects the suffixes of its buckets, each with the next 31 bits of its key.
//  3. Each core takes buckets and sorts them by those bits. Then it settles the ties from the text (ties.go), and
//     finds each row's LCP and the byte before it while that text is in the cache.
//
// Nothing here runs on one core, and only a window's rows are ever in memory.

// bucketRows is about the size of a bucket. Tests lower it.
var bucketRows = 1 << 15

const (
	maxBuckets = 1 << 14 // Those of very common keys add as many again.
	maxTopBits = 20
	keyBatch   = 1 << 10
)

// An emitFunc takes the rows from first on, which are valid until it returns.
type emitFunc func(first int, rows []Row) error

// A bucket has the keys whose top bits lie in a range.
type bucket struct {
	least uint64 // key
	shift uint   // makes the distance from that fit 31 bits
	row   int    // its first
}

type bucketSorter struct {
	text   []byte
	wanted positionSet // nil for all
	code   *prefixCode

	topShift uint
	bucketOf []uint16 // by a key's top bits
	buckets  []bucket // and one more that has only row
	cuts     []int    // of the text into pieces
	// next has, for each piece and bucket, the row that its next suffix takes.
	next [][]int32
}

// sortByBuckets emits the rows of a text that ends in 0, which stands for a separator. Unless wanted is nil, it leaves
// out the suffixes that are not in it. Unless before is nil, it stores the byte before each row's suffix there.
func sortByBuckets(job *work.Job, text []byte, wanted positionSet, before []byte, emit emitFunc) error {
	anchors, err := sortAnchors(job, text)
	if err != nil {
		return err
	}
	defer anchors.free()
	s := &bucketSorter{text: text, wanted: wanted, code: newPrefixCode(text), cuts: cutFinely(len(text))}
	s.chooseBuckets()
	if err := s.countBuckets(job); err != nil {
		return err
	}
	room := windowRows(s.buckets[len(s.buckets)-1].row)
	for i, b := range s.buckets[1:] {
		room = max(room, b.row-s.buckets[i].row)
	}
	window, err := raw.Alloc[Row](room)
	if err != nil {
		return err
	}
	defer raw.Free(window)
	ties := newTieBreaker(job, text, anchors, before)
	var above int32
	for lo, hi := 0, 0; hi < len(s.buckets)-1; lo = hi {
		first := s.buckets[lo].row
		for hi < len(s.buckets)-1 && s.buckets[hi+1].row-first <= room {
			hi++
		}
		rows := window[:s.buckets[hi].row-first]
		if len(rows) == 0 {
			continue
		}
		if err := s.collect(job, lo, hi, rows); err != nil {
			return err
		}
		err := work.Each(hi-lo, func(_, i int) error {
			from, to := s.buckets[lo+i].row, s.buckets[lo+i+1].row
			return ties.sort(from, rows[from-first:to-first], firstRound)
		})
		if err != nil {
			return err
		}
		ties.joinLeaves(first, rows, above)
		above = rows[len(rows)-1].Position()
		if err := emit(first, rows); err != nil {
			return err
		}
	}
	return nil
}

// chooseBuckets cuts the range of the keys at evenly spaced ones of a sorted sample. Top bits that come up at two
// cuts are so common that they get a bucket to themselves.
func (s *bucketSorter) chooseBuckets() {
	const samplesEach = 8
	n := len(s.text)
	count := min(n/bucketRows+1, maxBuckets)
	s.topShift = uint(64 - min(maxTopBits, bits.Len(uint(count))+9))
	samples := make([]uint64, count*samplesEach)
	for i := range samples {
		// Multiples of the golden ratio spread evenly, and keep time with no records.
		at, _ := bits.Mul64(uint64(i)*0x9e3779b97f4a7c15, uint64(n))
		samples[i] = s.code.key(s.text[at:]) >> s.topShift
	}
	slices.Sort(samples)
	s.bucketOf = make([]uint16, 1<<(64-s.topShift))
	cuts := []uint64{0, uint64(len(s.bucketOf))}
	for i := samplesEach; i < len(samples); i += samplesEach {
		cuts = append(cuts, samples[i])
		if samples[i] == samples[i-samplesEach] {
			cuts = append(cuts, samples[i]+1)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	s.buckets = make([]bucket, len(cuts))
	for i, lo := range cuts[:len(cuts)-1] {
		width := uint(bits.Len64(cuts[i+1]-lo-1)) + s.topShift
		s.buckets[i] = bucket{least: lo << s.topShift, shift: width - 31}
		for top := lo; top < cuts[i+1]; top++ {
			s.bucketOf[top] = uint16(i)
		}
	}
}

// A keyed is a suffix with its key.
type keyed struct {
	key      uint64
	position int32
}

// eachKeyed passes use the wanted suffixes of a piece whose keys lie in [least, most], a batch at a time. It goes
// leftward, as each key follows from the one to its right.
func (s *bucketSorter) eachKeyed(piece int, least, most uint64, use func([]keyed)) {
	var batch [keyBatch]keyed
	from, to := s.cuts[piece], s.cuts[piece+1]
	key := s.code.key(s.text[to:])
	for hi := to; hi > from; hi -= keyBatch {
		lo, count := max(from, hi-keyBatch), 0
		key, count = s.code.filter(s.text[:hi], lo, key, least, most-least, &batch)
		if s.wanted != nil {
			all := batch[:count]
			count = 0
			for _, k := range all {
				batch[count%keyBatch] = k
				count += s.wanted.bit(k.position)
			}
		}
		use(batch[:count])
	}
}

// filter lists the suffixes from lo to the text's end whose keys are at most width above least. It writes each one, and
// moves on only past those, so it has no branch to mispredict. Key is that of the next suffix, and then that at lo.
func (c *prefixCode) filter(text []byte, lo int, key, least, width uint64, batch *[keyBatch]keyed) (uint64, int) {
	count := uint(0)
	for at := len(text) - 1; at >= lo && at >= 0; at-- {
		key = c.prepend(text[at], key)
		batch[count%keyBatch] = keyed{key, int32(at)}
		count += uint(work.Bit(key-least <= width))
	}
	return key, int(count)
}

func (s *bucketSorter) countBuckets(job *work.Job) error {
	s.next = make([][]int32, len(s.cuts)-1)
	err := work.Each(len(s.next), func(_, piece int) error {
		counts, bucketOf, topShift := make([]int32, len(s.buckets)), s.bucketOf, s.topShift%64
		s.eachKeyed(piece, 0, ^uint64(0), func(batch []keyed) {
			for _, k := range batch {
				counts[bucketOf[k.key>>topShift]]++
			}
		})
		s.next[piece] = counts
		return job.Err()
	})
	if err != nil {
		return err
	}
	row := int32(0)
	for i := range s.buckets {
		s.buckets[i].row = int(row)
		for _, next := range s.next {
			next[i], row = row, row+next[i]
		}
	}
	return nil
}

// collect fills in the rows of the buckets [lo, hi), in no order within each.
func (s *bucketSorter) collect(job *work.Job, lo, hi int, rows []Row) error {
	// The bucket after the last has the least key 0, which wraps around to the greatest.
	least, most, first := s.buckets[lo].least, s.buckets[hi].least-1, int32(s.buckets[lo].row)
	return work.Each(len(s.next), func(_, piece int) error {
		next, buckets, bucketOf, topShift := s.next[piece], s.buckets, s.bucketOf, s.topShift%64
		s.eachKeyed(piece, least, most, func(batch []keyed) {
			for _, k := range batch {
				i := bucketOf[k.key>>topShift]
				b := &buckets[i]
				rows[next[i]-first] = newRow(k.position, uint32((k.key-b.least)>>(b.shift%64)))
				next[i]++
			}
		})
		return job.Err()
	})
}
