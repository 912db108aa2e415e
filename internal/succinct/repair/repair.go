// Package repair builds Re-Pair grammars (Larsson and Moffat, 2000): while some pair of
// neighbours occurs twice, it replaces the commonest pair by a new symbol.
package repair

import (
	"container/heap"
	"slices"
)

// All occurrences of a pair arise in one round, the one that makes its newer symbol, and
// later rounds only take some away. So a pair's list of places is written once, its length is
// an upper bound, and it is checked when it reaches the front of the queue. That needs neither
// a hash table nor linked lists.

// Barrier is a symbol that is never part of a pair.
const Barrier = 0x7fffffff

type pair struct {
	left, right   int32
	first, length int32 // its part of places
	count         int32 // at least the most of them that do not overlap
}

type sequence struct {
	// A replaced pair leaves a hole. The cells at both ends of a stretch of holes hold its
	// length, negated.
	symbols []int32
	places  []int32
	queue   queue
	rules   []int32
	next    int32 // the next new symbol

	tally, touched, found []int32 // scratch for group
}

// compress rewrites symbols, which lie below alphabet, and returns what is left of them and
// the rules. Rule i makes symbol alphabet+i.
func compress(symbols []int32, alphabet int32) (top, rules []int32) {
	s := &sequence{
		symbols: symbols, next: alphabet, tally: make([]int32, alphabet), places: make([]int32, 0, len(symbols)),
	}
	s.seed()
	for {
		p, found := s.queue.pop()
		if !found {
			break
		}
		claimed := p.count
		s.check(&p)
		if p.count == claimed {
			s.replace(p)
		} else {
			s.queue.push(p)
		}
	}
	return slices.DeleteFunc(symbols, func(symbol int32) bool { return symbol < 0 }), s.rules
}

// seed queues the pairs of the original sequence, grouping by left symbol and then by right.
func (s *sequence) seed() {
	starts := make([]int32, s.next+1)
	for _, symbol := range s.symbols {
		if symbol != Barrier {
			starts[symbol+1]++
		}
	}
	for symbol := range s.next {
		starts[symbol+1] += starts[symbol]
	}
	byLeft := make([]int32, starts[s.next])
	for i, symbol := range s.symbols {
		if symbol != Barrier {
			byLeft[starts[symbol]] = int32(i)
			starts[symbol]++
		}
	}
	lo := int32(0)
	for symbol, hi := range starts[:s.next] {
		s.group(byLeft[lo:hi], int32(symbol), false)
		lo = hi
	}
}

// after and before return the neighbouring place that is no hole, which may lie outside.
func (s *sequence) after(i int32) int32 {
	i++
	if int(i) < len(s.symbols) && s.symbols[i] < 0 {
		i -= s.symbols[i]
	}
	return i
}

func (s *sequence) before(i int32) int32 {
	i--
	if i >= 0 && s.symbols[i] < 0 {
		i += s.symbols[i]
	}
	return i
}

func (s *sequence) at(i int32) int32 {
	if i < 0 || int(i) >= len(s.symbols) {
		return Barrier
	}
	return s.symbols[i]
}

// group queues the repeated pairs that a symbol forms, at its given places, with its right
// neighbours or its left ones.
func (s *sequence) group(places []int32, symbol int32, leftward bool) {
	s.touched, s.found = s.touched[:0], s.found[:0]
	for _, place := range places {
		var other int32
		if !leftward {
			other = s.at(s.after(place))
		} else {
			place = s.before(place)
			other = s.at(place)
			if other == symbol {
				continue // The other direction has this pair.
			}
		}
		if other != Barrier {
			s.found = append(s.found, other, place)
			s.tally[other]++
			if s.tally[other] == 1 {
				s.touched = append(s.touched, other)
			}
		}
	}
	end := int32(len(s.places))
	for _, other := range s.touched {
		p := pair{symbol, other, end, s.tally[other], s.tally[other]}
		s.tally[other] = -1
		if p.count < 2 {
			continue
		}
		if leftward {
			p.left, p.right = other, symbol
		}
		s.queue.push(p)
		s.tally[other], end = end, end+p.count
	}
	s.places = slices.Grow(s.places, int(end)-len(s.places))[:end]
	for i := 0; i < len(s.found); i += 2 {
		if next := &s.tally[s.found[i]]; *next >= 0 {
			s.places[*next] = s.found[i+1]
			*next++
		}
	}
	for _, other := range s.touched {
		s.tally[other] = 0
	}
}

// check keeps the places where the pair still stands, and counts those that do not overlap.
func (s *sequence) check(p *pair) {
	places := s.places[p.first : p.first+p.length]
	taken := int32(-1)
	p.length, p.count = 0, 0
	for _, place := range places {
		if s.symbols[place] != p.left || s.at(s.after(place)) != p.right {
			continue
		}
		places[p.length] = place
		p.length++
		if place > taken {
			p.count, taken = p.count+1, s.after(place)
		}
	}
}

func (s *sequence) replace(p pair) {
	symbol, places := s.next, s.places[p.first:p.first]
	s.next = symbol + 1
	s.rules = append(s.rules, p.left, p.right)
	s.tally = append(s.tally, 0)
	for _, place := range places[:p.length] {
		if s.symbols[place] < 0 { // It overlapped the one before.
			continue
		}
		places = append(places, place)
		second := s.after(place)
		end := s.after(second)
		holes := place + 1 - end
		s.symbols[place] = symbol
		s.symbols[second] = holes
		s.symbols[place+1] = holes
		s.symbols[end-1] = holes
	}
	s.group(places, symbol, false)
	s.group(places, symbol, true)
}

// queue gives pairs by falling count. Most counts are small, and get a list each.
type queue struct {
	small [1 << 10][]pair
	top   int // no longer list in small is in use
	large pairHeap
}

func (q *queue) push(p pair) {
	if count := int(p.count); count >= len(q.small) {
		heap.Push(&q.large, p)
	} else if count >= 2 {
		q.small[count] = append(q.small[count], p)
		q.top = max(q.top, count)
	}
}

// pop takes the oldest of equal pairs first, which keeps the grammar shallow.
func (q *queue) pop() (pair, bool) {
	if len(q.large) > 0 {
		p := q.large[0]
		heap.Pop(&q.large)
		return p, true
	}
	for ; q.top >= 2; q.top-- {
		if list := q.small[q.top]; len(list) > 0 {
			q.small[q.top] = list[1:]
			return list[0], true
		}
	}
	return pair{}, false
}

type pairHeap []pair

func (h pairHeap) Len() int      { return len(h) }
func (h pairHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h pairHeap) Less(i, j int) bool {
	return h[i].count > h[j].count || h[i].count == h[j].count && h[i].first < h[j].first
}
func (h *pairHeap) Push(p any) { *h = append(*h, p.(pair)) }
func (h *pairHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
