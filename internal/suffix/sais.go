package suffix

import (
	"slices"

	"github.com/docfreq/docfreq/internal/raw"
	"github.com/docfreq/docfreq/internal/work"
)

// This file sorts suffixes by induction (SA-IS: Nong, Zhang and Chan, 2009), in linear time.
//
// A suffix is S if it is smaller than the next one and L if larger; the last is L. An S
// suffix that follows an L is LMS. Given the LMS suffixes in order, one scan to the right
// places all L suffixes and one to the left all S suffixes. The LMS suffixes get their order
// from a text at most half as long, which has one name for each stretch between two of them.
//
// Every scan reads the text at random places, so it prefetches for the entries ahead of it.

type symbol interface{ uint8 | uint16 | int32 }

const (
	stride    = 16      // entries between two rounds of prefetching
	lookahead = 64      // how far ahead of a scan the text is prefetched
	tick      = 1 << 20 // entries between two looks at the job
	// With more symbols than this, the bucket table falls out of the cache too.
	cachedBuckets = 1 << 15
)

// sortUnits estimates the steps that sortSuffixes reports for n symbols.
func sortUnits(n int) int { return 6 * n }

// sortSuffixes fills sa, which must be zero, for a text of symbols below alphabet.
func sortSuffixes[S symbol](job *work.Job, text []S, sa []int32, alphabet int) error {
	n := len(text)
	if n < 2 {
		return nil
	}
	s := sorter[S]{job: job, text: text, sa: sa, alphabet: alphabet}
	var count int
	err := s.withBuckets(func() error {
		if count = s.placeLMS(); count < 2 {
			return s.induce(false)
		}
		return s.induce(true)
	})
	if err != nil || count < 2 {
		return err
	}
	if err := s.sortLMS(count); err != nil {
		return err
	}
	return s.withBuckets(func() error {
		s.spreadLMS(count)
		return s.induce(false)
	})
}

type sorter[S symbol] struct {
	job      *work.Job
	text     []S
	sa       []int32
	alphabet int
	starts   []int32 // the first row of each symbol's bucket, then n
	next     []int32 // where each bucket is being filled
}

// withBuckets holds the bucket tables only while do runs, so that the levels of the
// recursion never hold theirs together.
func (s *sorter[S]) withBuckets(do func() error) error {
	tables, err := raw.Alloc[int32](2*s.alphabet + 1)
	if err != nil {
		return err
	}
	defer raw.Free(tables)
	starts := tables[s.alphabet:]
	s.next, s.starts = tables[:s.alphabet], starts
	for _, c := range s.text {
		starts[int(c)+1]++
	}
	for c := range s.alphabet {
		starts[c+1] += starts[c]
	}
	return do()
}

// eachLMS passes the LMS positions to use, last first, a batch at a time.
func (s *sorter[S]) eachLMS(use func(positions []int32)) {
	const batch = 512
	var found [batch]int32
	text, isS := s.text, 0
	for hi := len(text) - 1; hi > 0; hi -= batch {
		k, lo := 0, max(0, hi-batch)
		after := int(text[hi])
		for i := hi; i > lo; i-- {
			c := int(text[i-1])
			beforeIsS := work.Bit(c < after+isS)
			found[k&(batch-1)] = int32(i)
			k += isS &^ beforeIsS
			isS, after = beforeIsS, c
		}
		use(found[:k])
	}
}

// placeLMS puts the LMS suffixes at the ends of their buckets, in any order, and counts them.
func (s *sorter[S]) placeLMS() (count int) {
	text, sa, next := s.text, s.sa, s.next
	copy(next, s.starts[1:])
	s.eachLMS(func(positions []int32) {
		for _, p := range positions {
			c := text[p]
			next[c]--
			sa[next[c]] = p
		}
		count += len(positions)
	})
	return count
}

// spreadLMS moves the sorted LMS suffixes from the front of sa to the ends of their buckets.
func (s *sorter[S]) spreadLMS(count int) {
	text, sa, next := s.text, s.sa, s.next
	copy(next, s.starts[1:])
	clear(sa[count:])
	for i := count - 1; i >= 0; i-- {
		if i%stride == 0 && i >= lookahead {
			raw.Prefetch(text, sa[i-lookahead:][:stride], 0)
		}
		p := sa[i]
		sa[i] = 0
		c := text[p]
		next[c]--
		sa[next[c]] = p
	}
}

// induce places all suffixes from the LMS ones. While it runs, an entry is stored
// complemented if the suffix before it is S, so neither scan needs a table of types.
// With onlyLMS it keeps just the LMS suffixes, at the end of sa, ordered by their stretches.
func (s *sorter[S]) induce(onlyLMS bool) error {
	n := len(s.sa)
	keep := int32(work.Bit(onlyLMS) - 1)
	copy(s.next, s.starts)
	last := s.text[n-1]
	s.sa[s.next[last]] = int32(n-1) ^ -int32(work.Bit(s.text[n-2] < last))
	s.next[last]++
	for lo := 0; lo < n; lo += tick {
		s.induceL(lo, min(n, lo+tick), keep)
		if err := s.job.Advance(min(tick, n-lo)); err != nil {
			return err
		}
	}
	copy(s.next, s.starts[1:])
	top := n
	for hi := n; hi > 0; hi -= tick {
		lo := max(0, hi-tick)
		s.induceS(lo, hi, keep)
		// Later writes all go below lo, so the rows above it are free to collect in.
		for i := hi - 1; onlyLMS && i >= lo; i-- {
			p := s.sa[i]
			s.sa[top-1] = p
			top -= work.Bit(p > 0)
		}
		if err := s.job.Advance(hi - lo); err != nil {
			return err
		}
	}
	return nil
}

// induceL scans rows [lo, hi). Each L suffix is placed before the scan reaches its row,
// because it is larger than the suffix that places it. Used entries are masked with keep.
func (s *sorter[S]) induceL(lo, hi int, keep int32) {
	text, sa, next := s.text, s.sa, s.next
	for ; lo < hi; lo += stride {
		if lo+lookahead+stride <= len(sa) {
			raw.Prefetch(text, sa[lo+lookahead:][:stride], 0)
			if len(next) > cachedBuckets {
				s.prefetchBuckets(sa[lo+lookahead/2:][:stride], 0)
			}
		}
		rows := sa[lo:min(hi, lo+stride)]
		for i := range rows {
			p := rows[i]
			if p <= 0 {
				continue
			}
			rows[i] = p & keep
			p--
			c := text[p]
			if text[p-int32(work.Bit(p > 0))] < c {
				p = ^p
			}
			row := next[c]
			sa[row], next[c] = p, row+1
		}
	}
}

// induceS is the mirror of induceL, and overwrites the LMS suffixes that seeded it.
func (s *sorter[S]) induceS(lo, hi int, keep int32) {
	text, sa, next := s.text, s.sa, s.next
	for ; hi > lo; hi -= stride {
		if hi >= lookahead+stride {
			raw.PrefetchComplements(text, sa[hi-lookahead-stride:][:stride])
			if len(next) > cachedBuckets {
				s.prefetchBuckets(sa[hi-lookahead/2-stride:][:stride], -1)
			}
		}
		rows := sa[max(lo, hi-stride):hi]
		for i := len(rows) - 1; i >= 0; i-- {
			p := ^rows[i]
			if p < 0 {
				continue
			}
			rows[i] = p & keep
			p--
			c := text[p]
			if p > 0 {
				p ^= -int32(work.Bit(text[p-1] <= c))
			}
			row := next[c] - 1
			sa[row], next[c] = p, row
		}
	}
}

func (s *sorter[S]) prefetchBuckets(entries []int32, flip int32) {
	var symbols [stride]int32
	for i, p := range entries[:stride] {
		p = p ^ flip - 1
		symbols[i] = int32(s.text[p&^(p>>31)])
	}
	raw.Prefetch(s.next, symbols[:], 0)
}

// sortLMS turns the LMS suffixes at the end of sa, ordered by their stretches, into the
// fully ordered LMS suffixes at its front.
func (s *sorter[S]) sortLMS(count int) error {
	sa := s.sa
	front, back := sa[:count], sa[len(sa)-count:]
	names, err := s.nameStretches(back)
	if err != nil {
		return err
	}
	if names == count {
		copy(front, back)
		return nil
	}
	for i, k := 0, 0; k < count; i++ {
		name := sa[i]
		back[k] = name - 1
		k += work.Bit(name > 0)
	}
	clear(front)
	if err := sortSuffixes(s.job, back, front, names); err != nil {
		return err
	}
	k := count
	s.eachLMS(func(positions []int32) {
		for _, p := range positions {
			k--
			back[k] = p
		}
	})
	return s.job.Ranges(count, tick, func(lo, hi int) {
		part := front[lo:hi]
		for i, rank := range part {
			part[i] = back[rank]
		}
	})
}

// nameStretches stores at sa[p/2] the rank, from 1, of the stretch that starts at each LMS
// position p, and returns the number of distinct stretches. LMS positions lie at least two
// apart, so these cells are distinct and clear of sorted.
func (s *sorter[S]) nameStretches(sorted []int32) (int, error) {
	text, cells := s.text, s.sa[:len(s.sa)-len(sorted)]
	clear(cells)
	end := int32(0)
	s.eachLMS(func(positions []int32) {
		for _, p := range positions {
			cells[p/2] = max(0, end-p) // 0 for the last stretch, which equals no other
			end = p + 1
		}
	})
	name := int32(0)
	var previous []S
	for i, p := range sorted {
		if i%stride == 0 && i+lookahead+stride <= len(sorted) {
			ahead := sorted[i+lookahead:][:stride]
			raw.Prefetch(text, ahead, 0)
			raw.Prefetch(cells, ahead, 1)
			if i%tick == 0 && s.job.Err() != nil {
				return 0, s.job.Err()
			}
		}
		stretch := text[p : p+cells[p/2]]
		if len(stretch) == 0 || !slices.Equal(stretch, previous) {
			name++
		}
		cells[p/2], previous = name, stretch
	}
	return int(name), nil
}
