package leak

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"sort"
)

// A nearScanner finds the near copies in one document after another.
type nearScanner struct {
	*Items
	reader
	part       func(i int) []byte
	partStarts []int // in the folded text, which has the words of all parts in a row

	hits     []hit
	counts   []int32 // of each item's hits
	mostHits int
	found    map[int]*Copy // by view

	// These are of the place being judged.
	words  []word
	starts []int // of each of them in the folded text, and of the next
	row    []alignment
	places map[pair]int
	mapped map[int]*partMapper
}

// A hit is a gram that a document shares with an item.
type hit struct {
	gramPlace
	number, end int // of the document's word that ends the gram
}

// origin returns the number of the word at which a copy with this hit would start.
func (h hit) origin() int { return h.number - int(h.word) }

func (all *Items) newNearScanner() nearScanner {
	return nearScanner{Items: all, reader: newReader(), counts: make([]int32, len(all.items)), places: map[pair]int{}}
}

// find returns the views that a document holds, in their order. It gets the parts without markup, and as given.
func (s *nearScanner) find(plain [][]byte, part func(i int) []byte) (copies []Copy) {
	s.part, s.mapped = part, nil
	s.folded, s.partStarts, s.hits = s.folded[:0], s.partStarts[:0], s.hits[:0]
	for _, text := range plain {
		s.partStarts = append(s.partStarts, max(0, len(s.folded)-1))
		s.add(text)
	}
	s.found, s.mostHits = nil, usualHits
	s.eachGram(s.filter, func(gram uint64, number, end int) {
		for _, g := range s.grams.around(gram) {
			if g.gram == gram {
				s.hits = append(s.hits, hit{g.gramPlace, number, end})
			}
		}
		if len(s.hits) >= s.mostHits {
			s.judgeEarly(number)
		}
	})
	s.judgeHits(s.hits)
	for _, view := range slices.Sorted(maps.Keys(s.found)) {
		copies = append(copies, *s.found[view])
	}
	return copies
}

// usualHits bounds the memory for text that repeats, where nearly every word is a hit.
const usualHits = 1 << 16

// judgeEarly judges the hits up to a word. It keeps those that may belong to a copy which is not over yet.
func (s *nearScanner) judgeEarly(number int) {
	var open []hit
	for _, h := range s.hits {
		if number-h.number <= 2*len(s.items[h.item].question.words) {
			open = append(open, h)
		}
	}
	if len(open) < len(s.hits)/2 {
		s.judgeHits(s.hits)
		s.hits = append(s.hits[:0], open...)
	} else {
		s.mostHits *= 2
	}
}

// judgeHits reorders them.
func (s *nearScanner) judgeHits(hits []hit) {
	for _, h := range hits {
		s.counts[h.item]++
	}
	kept := hits[:0]
	for _, h := range hits {
		if s.counts[h.item] >= s.items[h.item].least {
			kept = append(kept, h)
		} else {
			s.counts[h.item] = 0
		}
	}
	slices.SortFunc(kept, func(a, b hit) int {
		if a.item != b.item {
			return int(a.item - b.item)
		}
		return a.origin() - b.origin()
	})
	for len(kept) > 0 {
		s.counts[kept[0].item] = 0
		size := s.clusterSize(kept)
		if band := densestBand(kept[:size]); len(band) >= int(s.items[kept[0].item].least) {
			s.judge(band)
		}
		kept = kept[size:]
	}
}

// densestBand returns the most of some sorted hits whose origins lie close together. An alignment takes the item's
// length times their spread, and a long item of digits has hits everywhere.
func densestBand(hits []hit) []hit {
	const widest = 400 // words
	best, first := hits[:1], 0
	for last := range hits {
		for hits[last].origin()-hits[first].origin() > widest {
			first++
		}
		if last+1-first > len(best) {
			best = hits[first : last+1]
		}
	}
	return best
}

// clusterSize returns how many of some sorted hits may belong to the same copy as the first. Each edit moves the
// origin of the later hits a little.
func (s *nearScanner) clusterSize(hits []hit) (size int) {
	length := len(s.items[hits[0].item].question.words)
	step := min(length/2, 24)
	for size = 1; size < len(hits) && hits[size].item == hits[0].item; size++ {
		if hits[size].origin()-hits[size-1].origin() > step || hits[size].origin()-hits[0].origin() > length {
			break
		}
	}
	return size
}

// judge aligns an item with the place of some hits, and notes the copy if that is a leak.
func (s *nearScanner) judge(hits []hit) {
	first, number := hits[0], int(hits[0].item)
	if known := s.found[number]; known != nil && known.judged == mostCopies {
		return
	}
	it := &s.items[number]
	length := len(it.question.words)
	near := it.answerWords + it.answerWords/2 + 2*len(it.answers) + 24 // words on either side, for the answers
	lo, hi := -min(4+length/4, 100), hits[len(hits)-1].origin()-first.origin()+min(4+length/4, 100)
	if it.byAnswers {
		lo -= near + length
	}
	at := s.readWords(first, first.origin()+lo, length+hi-lo)
	s.row = slices.Grow(s.row[:0], len(s.words)+1)[:len(s.words)+1]
	found := align(&it.question, s.words, first.origin()+lo-at, first.origin()+hi-at, s.row)
	e := evidence{share: min(1, found.weight/it.question.weight), weight: found.weight, answerShare: 1}
	e.answerWeight = it.answerWeight()
	if !e.isLeak() { // Not even its answers would make it one.
		return
	}
	start, end := s.starts[found.start], s.starts[found.end]
	firstWord, endWord := at+int(found.start), at+int(found.end)
	whole := s.weighAnswers(it, &e, first, firstWord, endWord, near)
	if !e.isLeak() || !s.hasAsked(it, first, firstWord, endWord) {
		return
	}
	if it.symbols != nil && !it.symbols.areIn(s.spansOf(start, end), s.part) {
		return
	}
	if s.found == nil {
		s.found = map[int]*Copy{}
	}
	if s.found[number] == nil {
		s.found[number] = &Copy{Item: number}
	}
	c := s.found[number]
	c.judged++
	share := math.Round(1e4*float64(e.share)) / 1e4 // This drops the error of summing weights.
	if share > c.Share || share == c.Share && e.hasAnswer() && !c.HasAnswer {
		c.Share, c.HasAnswer, c.Question = share, e.hasAnswer(), s.spansOf(start, end)[0]
	}
	for _, span := range s.spansOf(min(start, whole[0]), max(end, whole[1])) {
		c.add(span)
	}
}

// weighAnswers looks for the answers after the words [start, end), and then before them. It returns where they lie
// in the folded text, or bounds that change nothing.
func (s *nearScanner) weighAnswers(it *item, e *evidence, known hit, start, end, near int) [2]int {
	total := e.answerWeight
	e.answerShare, e.answerWeight = 0, 0
	for _, side := range [][2]int{{end, near}, {start - near, near}} {
		s.readWords(known, side[0], side[1])
		weight, first, last := findAnswers(it.answers, s.words, s.places)
		e.answerShare, e.answerWeight = weight/max(total, 1e-6), weight
		if e.hasAnswer() {
			return [2]int{s.starts[first], s.starts[last]}
		}
	}
	return [2]int{math.MaxInt, 0}
}

// hasAsked reports whether the copy of a passage in the words [start, end) has the question too, at its end or close
// to either side.
func (s *nearScanner) hasAsked(it *item, known hit, start, end int) bool {
	if it.asked == nil {
		return true
	}
	asked := &it.asked[0]
	near := len(asked.words) + min(len(asked.words), 200) + 24
	for _, side := range [][2]int{{end - len(asked.words) - gramWords, near}, {start - near, near}} {
		s.readWords(known, side[0], side[1])
		s.row = slices.Grow(s.row[:0], len(s.words)+1)[:len(s.words)+1]
		if align(asked, s.words, -min(len(asked.words), 200), min(near, 400), s.row).weight >= askedShare*asked.weight {
			return true
		}
	}
	return false
}

// readWords fills s.words with up to count words from one with a number on, and returns the number of the first.
// It walks there from a word whose place is known.
func (s *nearScanner) readWords(known hit, from, count int) int {
	count, from = count+min(0, from), max(0, from)
	space, number := known.end, known.number+1 // The word with this number follows that space.
	for ; number > from; number-- {
		space = bytes.LastIndexByte(s.folded[:space], ' ')
	}
	s.words, s.starts = s.words[:0], s.starts[:0]
	for ; space+1 < len(s.folded) && len(s.words) < count; number++ {
		length := bytes.IndexByte(s.folded[space+1:], ' ')
		if number >= from {
			s.words, s.starts = append(s.words, hashWord(s.folded[space+1:][:length])), append(s.starts, space+1)
		}
		space += 1 + length
	}
	s.starts = append(s.starts, space+1)
	return from
}

// spansOf returns where the folded bytes [start, end) came from, in each part that they touch.
func (s *nearScanner) spansOf(start, end int) (spans []Span) {
	for part := max(0, sort.SearchInts(s.partStarts, start)-1); part < len(s.partStarts); part++ {
		first, last := s.partStarts[part], len(s.folded)
		if part+1 < len(s.partStarts) {
			last = s.partStarts[part+1] + 1
		}
		lo, hi := max(start, first+1)-first, min(end, last)-first
		if first+1 >= end {
			break
		} else if lo >= hi {
			continue
		}
		if s.mapped == nil {
			s.mapped = map[int]*partMapper{}
		}
		if s.mapped[part] == nil {
			s.mapped[part] = newPartMapper(s.folder, s.part(part), s.folded[first:last])
		}
		from, to := s.mapped[part].span(lo, hi)
		spans = append(spans, Span{part, from, to})
	}
	return spans
}

// Shared returns the stretches of a text whose words stand in pairs that another text has too, for showing the two.
func Shared(text, other []byte) (spans []Span) {
	s := &nearScanner{reader: newReader(), part: func(int) []byte { return text }, partStarts: []int{0}}
	pairs, words := map[pair]bool{}, s.phraseOf(other).words
	for i := 1; i < len(words); i++ {
		pairs[pair{words[i-1], words[i]}] = true
	}
	s.folded = s.folded[:0]
	s.add(withoutMarkup(&s.plain, text, nil))
	s.readWords(hit{number: -1}, 0, len(text))
	for i := 1; i < len(s.words); i++ {
		first := i - 1
		for i < len(s.words) && pairs[pair{s.words[i-1], s.words[i]}] {
			i++
		}
		if i > first+1 {
			spans = append(spans, s.spansOf(s.starts[first], s.starts[i])...)
		}
	}
	return spans
}
