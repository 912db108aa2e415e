package suffix

import (
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A scan of induction must place suffixes in order, but most of its time goes to reading the
// text at random places. So while one core places the suffixes of a window of rows, the others
// read the text for the next window. They work from a copy of its rows, and the few that are
// filled after the copy are read when their turn comes.

const (
	minWindow, maxWindow = 1 << 12, 1 << 18
	readersRows          = 1 << 14 // one task of reading
)

// A head is the first symbol of a suffix, and the one before it.
type head struct{ before, first int32 }

type window struct {
	lo    int
	seen  []int32 // the rows, when they were copied
	heads []head  // of the suffix that each of those places
}

func headAt(text []int32, p int32) head {
	return head{text[p-int32(work.Bit(p > 0))], text[p]}
}

// induce places all suffixes from the LMS ones, which stand at the ends of their buckets.
//
// The first scan goes right. When it meets the suffix at p, and the one at p-1 is L, it puts p-1
// into the first free row of its bucket. Two L suffixes of one bucket are ordered as what follows
// their first symbols, and the scan meets those in order, so each bucket fills in order. After this
// scan all L suffixes are in their final rows.
//
// The second scan is its mirror. It goes left, and puts each S suffix into the last free row of its
// bucket. It starts from the L suffixes alone, and so places the LMS suffixes anew.
//
// While this runs, an entry is stored complemented if the suffix before it is S. The first scan
// then acts on the positive entries and the second on the negative ones, with no table of types.
//
// With onlyLMS each entry is erased once it is used. What survives is the LMS suffixes, ordered by
// their stretches, and they are collected at the end of sa.
func (s *sorter) induce(onlyLMS bool) error {
	n := len(s.sa)
	keep := int32(work.Bit(onlyLMS) - 1)
	copy(s.next, s.starts)
	last := headAt(s.text, int32(n-1))
	row := s.next[last.first]
	s.sa[row] = int32(n-1) ^ -int32(work.Bit(last.before < last.first))
	s.next[last.first] = row + 1
	if err := s.scan(false, func(w *window) { s.placeL(w, keep) }); err != nil {
		return err
	}
	copy(s.next, s.starts[1:])
	top := n
	return s.scan(true, func(w *window) {
		s.placeS(w, keep)
		// Later writes all go below the window, so the rows above it are free to collect in.
		for i := w.lo + len(w.seen) - 1; onlyLMS && i >= w.lo; i-- {
			p := s.sa[i]
			s.sa[top-1] = p
			top -= work.Bit(p > 0)
		}
	})
}

// scan passes each window to place, with its heads read.
func (s *sorter) scan(leftward bool, place func(*window)) error {
	n := len(s.sa)
	size := min(n, max(minWindow, min(n/64, maxWindow)))
	count := (n + size - 1) / size
	var windows [2]window
	for i := range windows {
		windows[i] = window{seen: make([]int32, 0, size), heads: make([]head, size)}
	}
	for step := 0; step <= count; step++ {
		current, ahead := &windows[step%2], &windows[1-step%2]
		ahead.seen = ahead.seen[:0]
		if step < count {
			ahead.lo = step * size
			if leftward {
				ahead.lo = (count - 1 - step) * size
			}
			ahead.seen = append(ahead.seen, s.sa[ahead.lo:min(n, ahead.lo+size)]...)
		}
		_ = work.Each(1+len(ahead.seen)/readersRows, func(_, task int) error {
			if task == 0 {
				place(current)
			}
			// The first task is the longest, so it gets only the rows that are left over.
			hi := len(ahead.seen)%readersRows + task*readersRows
			lo := max(0, hi-readersRows)
			s.readHeads(ahead.seen[lo:hi], ahead.heads[lo:hi], -int32(work.Bit(leftward)))
			return nil
		})
		if err := s.job.Err(); err != nil {
			return err
		}
	}
	return nil
}

// readHeads reads the text for the entries that are above 0 after an XOR with flip.
func (s *sorter) readHeads(entries []int32, heads []head, flip int32) {
	const batch = 2048
	var positions, places [batch]int32
	for text := s.text; len(entries) > 0; {
		count, size := uint(0), min(len(entries), len(places))
		for i, p := range entries[:size] {
			p ^= flip
			positions[count%batch] = p - 1
			places[count%batch] = int32(i)
			count += uint(work.Bit(p > 0))
		}
		clear(heads[:size]) // so that no bucket is prefetched for an earlier window's head
		raw.EachPrefetched(text, positions[:count], func(lo, hi int) {
			for k, p := range positions[lo:hi] {
				heads[places[lo+k]] = headAt(text, p)
			}
		})
		entries, heads = entries[size:], heads[size:]
	}
}

// placeL scans a window to the right. Each L suffix is placed before the scan reaches its row,
// because it is larger than the suffix that places it. Used entries are masked with keep.
func (s *sorter) placeL(w *window, keep int32) {
	sa, next := s.sa, s.next
	rows, seen, heads := sa[w.lo:][:len(w.seen)], w.seen, w.heads[:len(w.seen)]
	for i := range rows {
		if i%stride == 0 && len(next) > cachedBuckets && i+lookahead+stride <= len(heads) {
			s.prefetchBuckets(heads[i+lookahead:])
		}
		p := rows[i]
		if p <= 0 {
			continue
		}
		h := heads[i]
		if p != seen[i] {
			h = headAt(s.text, p-1)
		}
		rows[i] = p & keep
		row := next[h.first]
		sa[row] = (p - 1) ^ -int32(work.Bit(h.before < h.first))
		next[h.first] = row + 1
	}
}

// placeS is the mirror of placeL, and overwrites the LMS suffixes that seeded it.
func (s *sorter) placeS(w *window, keep int32) {
	sa, next := s.sa, s.next
	rows, seen, heads := sa[w.lo:][:len(w.seen)], w.seen, w.heads[:len(w.seen)]
	for i := len(rows) - 1; i >= 0; i-- {
		if i%stride == 0 && len(next) > cachedBuckets && i >= lookahead+stride {
			s.prefetchBuckets(heads[i-lookahead-stride:])
		}
		p := ^rows[i]
		if p < 0 {
			continue
		}
		h := heads[i]
		if ^p != seen[i] {
			h = headAt(s.text, p-1)
		}
		rows[i] = p & keep
		row := next[h.first] - 1
		sa[row] = (p - 1) ^ -int32(work.Bit(p > 1)&work.Bit(h.before <= h.first))
		next[h.first] = row
	}
}

func (s *sorter) prefetchBuckets(heads []head) {
	var symbols [stride]int32
	for i, h := range heads[:stride] {
		symbols[i] = h.first
	}
	raw.Prefetch(s.next, symbols[:], 0)
}
