package suffix

import (
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// This file sorts suffixes by induction (SA-IS: Nong, Zhang and Chan, 2009), in linear time. Much of it runs on one
// core, so it gets only the short texts that name a text's anchors or phrases.
//
// A suffix has type S if it is smaller than the suffix after it, and type L if it is larger. The
// last one is L. An S suffix that follows an L suffix is called LMS, for "leftmost S".
//
//	text  b a n a n a
//	type  L S L S L L
//	LMS     *   *
//
// The rows that start with one symbol are that symbol's bucket. In a bucket all L suffixes come
// before all S suffixes, since after their run of equal symbols an L suffix goes down and an S
// suffix goes up.
//
// The key fact is that the order of the LMS suffixes settles that of all others, in two scans
// (induce.go). So the sort has three steps:
//
//  1. Give each stretch of text from one LMS position through the next a name, such that names
//     compare as their stretches do. The names in text order are the reduced text.
//  2. Sort the suffixes of the reduced text, by recursion unless all names differ. They are in the
//     order of the LMS suffixes. LMS positions lie at least two apart, so the reduced text is at
//     most half as long, and the levels together take linear time.
//  3. Put the sorted LMS suffixes at the ends of their buckets, and induce the rest.
//
// No level needs an array of its own. The reduced text lives at the end of sa, and its suffix
// array at the front:
//
//	sa  | suffix array of the reduced text | unused | reduced text |

const (
	stride    = 32      // entries between two rounds of prefetching
	block     = 256     // entries whose cache misses are overlapped
	lmsBatch  = 512     // positions that eachLMS looks at together
	lookahead = 128     // how far ahead of a scan the text is prefetched
	tick      = 1 << 20 // entries between two looks at the job
	// With more symbols than this, the bucket table falls out of the cache too.
	cachedBuckets = 1 << 15
)

// sortSuffixes fills sa for a text of symbols below alphabet.
func sortSuffixes(job *work.Job, text, sa []int32, alphabet int) error {
	clear(sa)
	if len(text) < 2 {
		return nil
	}
	s := sorter{job: job, text: text, sa: sa, alphabet: alphabet}
	count, names, err := s.nameByInduction()
	if err != nil {
		return err
	}
	if err := s.sortLMS(count, names); err != nil {
		return err
	}
	return s.withBuckets(func() error {
		s.spreadLMS(count)
		return s.induce(false)
	})
}

type sorter struct {
	job      *work.Job
	text, sa []int32
	alphabet int
	starts   []int32 // the first row of each symbol's bucket, then n
	next     []int32 // where each bucket is being filled
}

// withBuckets holds the bucket tables only while do runs, so that the levels of the
// recursion never hold theirs together.
func (s *sorter) withBuckets(do func() error) error {
	tables, err := raw.Alloc[int32](2*s.alphabet + 1)
	if err != nil {
		return err
	}
	defer raw.Free(tables)
	starts := tables[s.alphabet:]
	s.next, s.starts = tables[:s.alphabet], starts
	histogram(starts[1:], len(s.text), func(counts []int32, lo, hi int) {
		for _, c := range s.text[lo:hi] {
			counts[c]++
		}
	})
	for c := range s.alphabet {
		starts[c+1] += starts[c]
	}
	return do()
}

// eachLMS passes the LMS positions to use, last first, a batch at a time.
//
// Going left, a suffix is S if its symbol is less than the next one, or equal to it while the next
// suffix is S. Both cases are c < after + isS. Every position is written to the batch, and the
// count moves on only if it was LMS, so the loop has no branch to mispredict.
func (s *sorter) eachLMS(use func(positions []int32)) {
	const batch = lmsBatch
	var found [batch]int32
	text := s.text
	isS := 0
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
func (s *sorter) placeLMS() (count int) {
	text, sa, next := s.text, s.sa, s.next
	copy(next, s.starts[1:])
	var places [lmsBatch]int32
	s.eachLMS(func(positions []int32) {
		for i, p := range positions {
			places[i] = text[p]
		}
		raw.Prefetch(next, places[:len(positions)], 0)
		for i, c := range places[:len(positions)] {
			next[c]--
			places[i] = next[c]
		}
		raw.Prefetch(sa, places[:len(positions)], 0)
		for i, p := range positions {
			sa[places[i]] = p
		}
		count += len(positions)
	})
	return count
}

// spreadLMS moves the sorted LMS suffixes from the front of sa to the ends of their buckets.
//
// They are sorted, so those of one bucket stand together, and only their number is needed. That
// comes from the list of positions at the end of sa, which reads the text in order. Each group
// moves to the right, so going from the last bucket down overwrites nothing that is still needed.
func (s *sorter) spreadLMS(count int) {
	text, sa, sizes := s.text, s.sa, s.next
	positions := sa[len(sa)-count:]
	histogram(sizes, count, func(counts []int32, lo, hi int) {
		for _, p := range positions[lo:hi] {
			counts[text[p]]++
		}
	})
	for c := s.alphabet - 1; c >= 0; c-- {
		size := int(sizes[c])
		end := int(s.starts[c+1])
		count -= size
		copy(sa[end-size:end], sa[count:])
		clear(sa[s.starts[c] : end-size])
	}
}

// listLMS writes the LMS positions, in order, to the end of sa.
func (s *sorter) listLMS() {
	k := len(s.sa)
	s.eachLMS(func(positions []int32) {
		for _, p := range positions {
			k--
			s.sa[k] = p
		}
	})
}

// nameByInduction writes the reduced text to the end of sa, which must be zero. It returns
// its length and the number of different names.
//
// Inducing from the LMS suffixes in any order sorts each suffix by its text up to the next LMS
// position. That puts equal stretches side by side, where one pass can name them.
func (s *sorter) nameByInduction() (count, names int, err error) {
	err = s.withBuckets(func() error {
		count = s.placeLMS()
		return s.induce(true)
	})
	if err != nil {
		return 0, 0, err
	}
	reduced := s.sa[len(s.sa)-count:]
	if names, err = s.nameStretches(reduced); err != nil {
		return 0, 0, err
	}
	for i, k := 0, 0; k < count; i++ {
		name := s.sa[i]
		reduced[k] = name - 1
		k += work.Bit(name > 0)
	}
	return count, names, nil
}

// sortLMS turns the reduced text at the end of sa into the ordered LMS suffixes at its front,
// and leaves the list of their positions at the end.
//
// Suffix k of the reduced text stands for the k-th LMS position. So once those suffixes are sorted,
// the reduced text makes way for the list of positions, and each k is looked up there.
func (s *sorter) sortLMS(count, names int) error {
	front := s.sa[:count]
	back := s.sa[len(s.sa)-count:]
	if names == count {
		for i, name := range back {
			front[name] = int32(i)
		}
	} else if err := sortSuffixes(s.job, back, front, names); err != nil {
		return err
	}
	s.listLMS()
	lookUp(front, back)
	return s.job.Err()
}

// nameStretches stores at sa[p/2] the rank, from 1, of the stretch that starts at each LMS
// position p, and returns the number of distinct stretches. LMS positions lie at least two
// apart, so these cells are distinct and clear of sorted.
func (s *sorter) nameStretches(sorted []int32) (int, error) {
	text := s.text
	cells := s.sa[:len(s.sa)-len(sorted)]
	clear(cells)
	end := int32(0)
	s.eachLMS(func(positions []int32) {
		for _, p := range positions {
			cells[p/2] = max(0, end-p) // 0 for the last stretch, which equals no other
			end = p + 1
		}
	})
	// The cores first mark, by its sign, each position whose stretch differs from the one before. Then each
	// knows how many names precede its piece.
	cuts := cut(len(sorted))
	names, before := make([]int32, len(cuts)), make([][]int32, len(cuts))
	stretchAt := func(p int32) []int32 { return text[p : p+cells[p/2]] }
	for piece := 1; piece < len(cuts)-1; piece++ {
		before[piece] = stretchAt(sorted[cuts[piece]-1])
	}
	err := work.Each(len(cuts)-1, func(_, piece int) error {
		previous, own := before[piece], sorted[cuts[piece]:cuts[piece+1]]
		count := int32(0)
		for i, p := range own {
			if i%stride == 0 && i+lookahead+stride <= len(own) {
				ahead := own[i+lookahead:][:stride]
				raw.Prefetch(text, ahead, 0)
				raw.Prefetch(cells, ahead, 1)
				if i%tick == 0 && s.job.Err() != nil {
					return s.job.Err()
				}
			}
			stretch := stretchAt(p)
			if len(stretch) == 0 || !slices.Equal(stretch, previous) {
				own[i] = ^p
				count++
			}
			previous = stretch
		}
		names[piece+1] = count
		return nil
	})
	if err != nil {
		return 0, err
	}
	for piece := range len(cuts) - 1 {
		names[piece+1] += names[piece]
	}
	return int(names[len(cuts)-1]), work.Each(len(cuts)-1, func(_, piece int) error {
		name := names[piece]
		for _, p := range sorted[cuts[piece]:cuts[piece+1]] {
			name -= p >> 31
			cells[(p^p>>31)/2] = name
		}
		return nil
	})
}
