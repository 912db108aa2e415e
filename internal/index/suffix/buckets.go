package suffix

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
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
// All cores share each of these passes, and only a window's rows are ever in memory.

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
	for i := range s.cuts[:len(s.cuts)-1] {
		s.cuts[i] &^= 63 // so that a batch's bits line up with those of wanted
	}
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

// A keyedBatch is the keys of the suffixes from first on, and a bit for each of those that is chosen.
type keyedBatch struct {
	first  int
	keys   [keyBatch]uint64
	chosen [keyBatch / 64]uint64
	rows   [keyBatch]Row // for scatter
}

// eachKeyed passes use the suffixes of a piece, and chooses the wanted ones whose keys lie in [least, most]. It goes
// leftward, as each key follows from the one to its right.
func (s *bucketSorter) eachKeyed(piece int, least, most uint64, use func(*keyedBatch)) {
	b := new(keyedBatch)
	from, to := s.cuts[piece], s.cuts[piece+1]
	key := s.code.key(s.text[to:])
	for hi := to; hi > from; hi = b.first {
		b.first = max(from, (hi-1)/keyBatch*keyBatch)
		key = s.code.prependAll(s.text[b.first:hi], key, b.keys[:])
		words := (hi - b.first + 63) / 64
		vector.Within(b.keys[:], least, most-least, b.chosen[:words])
		clear(b.chosen[words:])
		b.chosen[words-1] &= ^uint64(0) >> (64*words - (hi - b.first))
		for i := 0; s.wanted != nil && i < words; i++ {
			b.chosen[i] &= s.wanted.word(b.first + 64*i)
		}
		use(b)
	}
}

func (s *bucketSorter) countBuckets(job *work.Job) error {
	s.next = make([][]int32, len(s.cuts)-1)
	err := work.Each(len(s.next), func(_, piece int) error {
		counts, bucketOf, topShift := make([]int32, len(s.buckets)), s.bucketOf, s.topShift%64
		s.eachKeyed(piece, 0, ^uint64(0), func(b *keyedBatch) {
			for i, chosen := range b.chosen {
				for keys := (*[64]uint64)(b.keys[64*i:]); chosen != 0; chosen &= chosen - 1 {
					counts[bucketOf[keys[bits.TrailingZeros64(chosen)%64]>>topShift]]++
				}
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
		var places [keyBatch]int32
		s.eachKeyed(piece, least, most, func(b *keyedBatch) {
			s.scatter(b, vector.AppendPlaces(places[:0], b.chosen[:], 0), s.next[piece], first, rows)
		})
		return job.Err()
	})
}

// scatter writes some suffixes of a batch to their buckets. It uses up their places.
func (s *bucketSorter) scatter(b *keyedBatch, places, next []int32, first int32, rows []Row) {
	buckets, bucketOf, topShift := s.buckets, s.bucketOf, s.topShift%64
	made := b.rows[:len(places)]
	for k, place := range places {
		key := b.keys[uint32(place)%keyBatch]
		i := bucketOf[key>>topShift]
		made[k] = newRow(int32(b.first)+place, uint32((key-buckets[i].least)>>(buckets[i].shift%64)))
		places[k] = next[i] - first
		next[i]++
	}
	const rowsAhead = 8 // which is the bucket's next cache line
	raw.Prefetch(rows[min(len(rows)-1, rowsAhead):], places, 0)
	for k, place := range places {
		rows[place] = made[k]
	}
}
