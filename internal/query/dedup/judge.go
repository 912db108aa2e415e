package dedup

import (
	"cmp"
	"context"
	"hash/maphash"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A run is some windows in a row that are to be cut: the start of the first, and in the low byte their number.
type run = uint64

// Runs are what the second pass has found, in buckets by their places.
type Runs = spool.Buckets[run]

// stretch returns how many places each bucket of runs has.
func (t *Text) stretch() int64 { return t.Size/spool.BucketCount + 1 }

// Judge is the second pass, for one of some parts of the buckets, counted from 0. It reports the share that is done.
func (t *Text) Judge(ctx context.Context, to *spool.Spool, memory int64, part, parts int, report func(float64)) (*Runs,
	error) {
	runs := spool.NewBuckets[run](to, memory/32)
	first, end := part*spool.BucketCount/parts, (part+1)*spool.BucketCount/parts
	const leastEach = 1 << 20 // Below that a worker spends its time on slices of buckets.
	judges := make([]judge, min(work.Workers(end-first), int(max(1, memory/8/leastEach))))
	var mu sync.Mutex
	done := 0
	emit := func(found []run) {
		mu.Lock()
		defer mu.Unlock()
		for _, r := range found {
			runs.Add(uint8(int64(r>>8)/t.stretch()), r)
		}
	}
	err := work.EachOn(len(judges), end-first, func(worker, task int) error {
		j := &judges[worker]
		j.Text, j.ctx, j.emit = t, ctx, emit
		err := j.judgeBucket(first+task, memory/8/int64(len(judges)))
		mu.Lock()
		defer mu.Unlock()
		done++
		report(float64(done) / float64(end-first))
		return err
	})
	return runs, cmp.Or(err, runs.Flush())
}

// A judge works on one bucket after another.
type judge struct {
	*Text
	ctx             context.Context
	emit            func([]run)
	anchors, sorted []anchor
	found           []run
	group           variants
	variantBytes    int // the most text that a group may keep
	buffer          []byte
}

// judgeBucket takes a bucket that is too large for its memory in slices, by key.
func (j *judge) judgeBucket(bucket int, memory int64) error {
	const bytesEach = 32 // with the room to sort it
	j.variantBytes = int(min(memory/8, 1<<20))
	count := 0
	for _, s := range j.shares {
		count += s.Anchors.Count(bucket)
	}
	pieces := uint64(int64(count)*bytesEach/max(memory, 1<<10) + 1)
	for slice := range pieces {
		j.anchors = j.anchors[:0]
		for i, s := range j.shares {
			err := s.Anchors.Each(bucket, func(anchors []anchor) {
				for _, a := range anchors {
					if uint64(a.key)*pieces>>32 == slice {
						a.place += uint64(j.starts[i]) << startShift
						a.document += uint32(j.firsts[i])
						j.anchors = append(j.anchors, a)
					}
				}
			})
			if err != nil {
				return err
			}
		}
		j.sortByKey()
		if err := j.judgeGroups(j.anchors, offsets{0, j.grams()}); err != nil {
			return err
		}
	}
	j.flush()
	return nil
}

// sortByKey is a radix sort. It is stable, so each group stays in the order of the text.
func (j *judge) sortByKey() {
	j.sorted = slices.Grow(j.sorted[:0], len(j.anchors))[:len(j.anchors)]
	for shift := 0; shift < 32; shift += 8 {
		var next [257]int
		for _, a := range j.anchors {
			next[1+int(uint8(a.key>>shift))]++
		}
		for digit := range 256 {
			next[digit+1] += next[digit]
		}
		for _, a := range j.anchors {
			digit := uint8(a.key >> shift)
			j.sorted[next[digit]] = a
			next[digit]++
		}
		j.anchors, j.sorted = j.sorted, j.anchors
	}
}

// offsets are those of an anchor in its windows, from the first to below the second.
type offsets [2]int

// within returns the anchor of those of its windows that have it at some offsets. There may be none.
func (a anchor) within(o offsets) anchor {
	highest, lowest := min(a.offset(), o[1]-1), max(a.offset()-a.windows()+1, o[0])
	start := a.start() + int64(max(0, a.offset()-highest))
	a.place = uint64(start)<<startShift | uint64(highest)<<8 | uint64(max(0, highest-lowest+1))
	return a
}

// judgeGroups takes anchors that are sorted by key, and then by place.
func (j *judge) judgeGroups(rest []anchor, o offsets) error {
	for len(rest) > 0 {
		size, documents := 1, 1
		for ; size < len(rest) && rest[size].key == rest[0].key; size++ {
			documents += work.Bit(rest[size].document != rest[size-1].document)
		}
		if documents >= j.MinDocuments {
			if err := j.judgeGroup(rest[:size], o); err != nil {
				return err
			}
		}
		rest = rest[size:]
	}
	return j.ctx.Err()
}

// judgeGroup reads the text of each anchor's windows, and finds those to cut.
func (j *judge) judgeGroup(anchors []anchor, o offsets) error {
	g := &j.group
	g.reset(j.Rule)
	for _, a := range anchors {
		a = a.within(o)
		if a.windows() == 0 {
			continue
		}
		text, err := j.View(a.start(), j.Bytes+a.windows()-1, &j.buffer)
		if err != nil {
			return err
		}
		g.add(a, text)
		if len(g.texts) > j.variantBytes && o[1]-o[0] > 1 {
			middle := (o[0] + o[1]) / 2
			return cmp.Or(j.regroup(anchors, offsets{o[0], middle}), j.regroup(anchors, offsets{middle, o[1]}))
		}
	}
	g.compare()
	variants := g.ofAnchor
	for _, a := range anchors {
		a = a.within(o)
		if a.windows() > 0 {
			j.cut(a, &g.list[variants[0]])
			variants = variants[1:]
		}
	}
	return nil
}

// regroup is for a group with too many variants, such as a licence between a million different neighbours. The
// narrower the offsets, the more bytes all their windows have in common. Those make a better key, and leave less text
// in which to differ.
func (j *judge) regroup(anchors []anchor, o offsets) error {
	for i, a := range anchors {
		anchors[i].key = 0
		if a.within(o).windows() > 0 {
			common, err := j.View(a.start()+int64(a.offset()-o[0]), j.Bytes-(o[1]-1-o[0]), &j.buffer)
			if err != nil {
				return err
			}
			anchors[i].key = uint32(maphash.Bytes(seed, common))
		}
	}
	slices.SortFunc(anchors, func(a, b anchor) int {
		return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.place, b.place))
	})
	return j.judgeGroups(anchors, o)
}

// cut passes on those of an anchor's windows that must go.
func (j *judge) cut(a anchor, v *variant) {
	cut := &v.repeated
	if j.KeepsFirst && a.document == v.documents[0] {
		cut = &v.heldEarlier
	}
	for first, end := cut.nextRun(0); first < end; first, end = cut.nextRun(end) {
		j.found = append(j.found, uint64(a.start()+int64(first))<<8|uint64(end-first))
	}
	if len(j.found) >= 1<<12 {
		j.flush()
	}
}

func (j *judge) flush() {
	j.emit(j.found)
	j.found = j.found[:0]
}

// A windowSet has a bit for each window of an anchor.
type windowSet [4]uint64

func (s *windowSet) add(window int) { s[window/64] |= 1 << (window % 64) }

func (s *windowSet) addFirst(count int) {
	for i := range s {
		s[i] = 1<<min(64, max(0, count-64*i)) - 1
	}
}

// nextRun returns the first windows in a row from one on, or an empty stretch.
func (s *windowSet) nextRun(from int) (first, end int) {
	next := func(from int, flip uint64) int {
		for ; from < 256; from = from&^63 + 64 {
			if rest := (s[from/64] ^ flip) >> (from % 64); rest != 0 {
				return from + bits.TrailingZeros64(rest)
			}
		}
		return 256
	}
	first = next(from, 0)
	return first, next(first, math.MaxUint64)
}
