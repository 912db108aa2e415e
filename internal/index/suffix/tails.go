package suffix

import (
	"encoding/binary"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// The suffixes that start with one tail (parse.go) fill a stretch of rows, one for each occurrence of a phrase that
// ends with it. Read from their ends, the phrases form a trie, in which each place on an edge is a tail:
//
//	the cat sat  ──┐
//	  a cat sat  ──┴─ " cat sat" ──┐
//	the rat sat  ──────────────────┴─ "at sat"
//
// All tails of an edge have the same occurrences, in the same order. So one list serves the whole edge, and is then
// dealt out to the edges beyond it, which keeps each one's share in order. The phrases that share their shortest tail
// are a family, and families are independent of one another.

// An occurrence is a phrase at one place in the text.
type occurrence struct{ end, phrase int32 }

// fillRows writes the suffix array and the symbols before its rows.
func (p *parsedText) fillRows(job *work.Job, sa []int32, before []byte) error {
	families := p.families()
	firstRows, err := raw.Alloc[int32](len(p.dictionary))
	if err != nil {
		return err
	}
	defer raw.Free(firstRows)
	if err := p.placeTails(job, families, firstRows); err != nil {
		return err
	}
	occurrences, err := raw.Alloc[occurrence](len(p.parse))
	if err != nil {
		return err
	}
	defer raw.Free(occurrences)
	if err := p.listOccurrences(job, families, firstRows, occurrences); err != nil {
		return err
	}
	fillers := make([]rowFiller, work.Workers(len(families)))
	return work.Each(len(families)-1, func(worker, family int) error {
		f := &fillers[worker]
		f.parsedText, f.firstRows, f.sa, f.before = p, firstRows, sa, before
		root := p.root(families, family)
		own := occurrences[p.phrases[root.lo].first:p.phrases[root.hi].first]
		f.spare = slices.Grow(f.spare[:0], len(own))
		f.fill(root, own, f.spare[:len(own)])
		return job.Advance(len(own) * p.period)
	})
}

// families returns the first phrase of each, and then the number of phrases.
func (p *parsedText) families() (firsts []int32) {
	for i, x := range p.phrases {
		if int(x.shared) <= p.window {
			firsts = append(firsts, int32(i))
		}
	}
	return firsts
}

// An edge of the trie has the tails of the phrases [lo, hi) with lengths in (from, to]. The first of those phrases
// stands for all in the dictionary.
type edge struct{ lo, hi, from, to int32 }

func (p *parsedText) root(families []int32, family int) edge {
	from := int32(p.window)
	if family == len(families)-2 {
		from = 0 // for the text's last phrase
	}
	return p.edge(families[family], families[family+1], from)
}

func (p *parsedText) edge(lo, hi, from int32) edge {
	to := p.phrases[lo].length
	for _, x := range p.phrases[lo+1 : hi] {
		to = min(to, x.shared)
	}
	return edge{lo, hi, from, to}
}

// eachBeyond passes the edges that go on from e to use.
func (p *parsedText) eachBeyond(e edge, use func(edge)) {
	for lo, hi := e.lo, e.lo+1; e.hi-e.lo > 1 && hi <= e.hi; hi++ {
		if hi == e.hi || p.phrases[hi].shared == e.to {
			use(p.edge(lo, hi, e.to))
			lo = hi
		}
	}
}

// tailsOf returns the entries of a table over the dictionary that are for an edge's tails, the longest first.
func (p *parsedText) tailsOf(e edge, table []int32) []int32 {
	end := p.phrases[e.lo].end
	return table[end-e.to : end-e.from]
}

// placeTails stores each tail's first row at its place in the dictionary. It first stores their numbers of rows
// there, and then sums those up in the order of the dictionary's suffixes.
func (p *parsedText) placeTails(job *work.Job, families, firstRows []int32) error {
	var count func(edge)
	count = func(e edge) {
		sizes := p.tailsOf(e, firstRows)
		for i := range sizes {
			sizes[i] = p.phrases[e.hi].first - p.phrases[e.lo].first
		}
		p.eachBeyond(e, count)
	}
	inPieces(len(families)-1, func(lo, hi int) {
		for family := lo; family < hi; family++ {
			count(p.root(families, family))
		}
	})
	order, err := raw.Alloc[int32](len(p.dictionary))
	if err != nil {
		return err
	}
	defer raw.Free(order)
	if err := sortSuffixes(job, p.dictionary, order, nil, 256); err != nil {
		return err
	}
	row := int32(0)
	raw.EachPrefetched(firstRows, order, func(lo, hi int) {
		for _, place := range order[lo:hi] {
			firstRows[place], row = row, row+firstRows[place]
		}
	})
	return nil
}

// listOccurrences lists each family's occurrences in the order of the text that follows them. It uses up the parse.
func (p *parsedText) listOccurrences(job *work.Job, families, firstRows []int32, list []occurrence) error {
	count := len(p.parse)
	columns, err := raw.Alloc[int32](2 * count)
	if err != nil {
		return err
	}
	defer raw.Free(columns)
	phrases, nextStarts := columns[:count], columns[count:]
	byRank := p.rankPhrases(firstRows)
	if err := sortSuffixes(job, p.parse, phrases, nil, len(byRank)); err != nil {
		return err
	}
	copy(nextStarts, phrases)
	// Each suffix of the parse stands for the occurrence before it, and the first for the text's last phrase.
	lookUp(p.parse, byRank)
	copy(p.parse[1:], p.parse)
	p.parse[0] = int32(len(byRank) - 1)
	p.starts[0] = int32(len(p.text) - p.window)
	lookUp(phrases, p.parse)
	lookUp(nextStarts, p.starts)

	places := p.parse
	p.findPlaces(families, phrases, places)
	inPieces(count, func(from, to int) {
		raw.EachPrefetched(list, places[from:to], func(lo, hi int) {
			for i := from + lo; i < from+hi; i++ {
				list[places[i]] = occurrence{end: nextStarts[i] + int32(p.window), phrase: phrases[i]}
			}
		})
	})
	p.freeParse()
	return job.Err()
}

// findPlaces gives each occurrence of some phrases, in turn, the next free place of its family.
func (p *parsedText) findPlaces(families, phrases, places []int32) {
	familyOf, next := make([]int32, len(p.phrases)), make([]int32, len(families))
	for family, lo := range families[:len(families)-1] {
		next[family] = p.phrases[lo].first
		for i := lo; i < families[family+1]; i++ {
			familyOf[i] = int32(family)
		}
	}
	copy(places, phrases)
	lookUp(places, familyOf)
	for i, family := range places {
		places[i] = next[family]
		next[family]++
	}
}

// rankPhrases turns the parse into the phrases' ranks, and returns the phrase of each rank. A whole phrase is a tail,
// so its first row gives its order.
func (p *parsedText) rankPhrases(firstRows []int32) (byRank []int32) {
	keys := make([]uint64, len(p.phrases)-1)
	for i := range keys {
		keys[i] = uint64(firstRows[p.phrases[i].end-p.phrases[i].length])<<32 | uint64(i)
	}
	slices.Sort(keys)
	byRank, ranks := make([]int32, len(keys)), make([]int32, len(keys))
	for rank, key := range keys {
		byRank[rank] = int32(key)
		ranks[int32(key)] = int32(rank)
	}
	lookUp(p.parse, ranks)
	return byRank
}

// A rowFiller is one core's memory for filling rows.
type rowFiller struct {
	*parsedText
	firstRows, sa []int32
	before        []byte
	spare         []occurrence
	branches      []uint16 // for each phrase of an edge, which edge beyond that it takes
}

// fill writes the rows of an edge and of all beyond it. It leaves its list and as much of spare in disorder.
func (f *rowFiller) fill(e edge, list, spare []occurrence) {
	firstRows := f.tailsOf(e, f.firstRows)
	if len(firstRows) == 0 { // Only the text's first phrase can be a tail of others.
		return
	}
	raw.Prefetch(f.sa, firstRows, 0)
	raw.Prefetch(f.before, firstRows, 0)
	tail := f.dictionary[f.phrases[e.lo].end-e.to:]
	for i, row := range firstRows {
		rows, length := f.sa[row:][:len(list)], e.to-int32(i)
		for k, o := range list {
			rows[k] = o.end - length
		}
		if i > 0 {
			setAll(f.before[row:][:len(list)], tail[i-1])
		}
	}
	// Only the longest tail has different symbols before it.
	before := f.before[firstRows[0]:][:len(list)]
	if e.hi-e.lo == 1 {
		for k, o := range list {
			before[k] = f.text[max(o.end-e.to, 1)-1]
		}
		return
	}
	f.deal(e, list, spare, before)
	f.eachBeyond(e, func(next edge) {
		base := f.phrases[e.lo].first
		lo, hi := f.phrases[next.lo].first-base, f.phrases[next.hi].first-base
		f.fill(next, spare[lo:hi], list[lo:hi])
	})
}

// deal copies an edge's list to dealt, grouped by the edges beyond it, and notes the symbol that each goes on with.
func (f *rowFiller) deal(e edge, list, dealt []occurrence, before []byte) {
	var next [257]int32
	var symbols [257]byte
	branches, count := f.branches[:0], uint16(0)
	for i, x := range f.phrases[e.lo:e.hi] {
		if i == 0 || x.shared == e.to {
			next[count] = x.first - f.phrases[e.lo].first
			symbols[count] = f.dictionary[max(x.end-e.to, 1)-1]
			count++
		}
		branches = append(branches, count-1)
	}
	for k, o := range list {
		branch := branches[o.phrase-e.lo]
		before[k] = symbols[branch]
		dealt[next[branch]] = o
		next[branch]++
	}
	f.branches = branches
}

func setAll(data []byte, b byte) {
	i := 0
	for ; i+8 <= len(data); i += 8 {
		binary.LittleEndian.PutUint64(data[i:], uint64(b)*0x0101010101010101)
	}
	for ; i < len(data); i++ {
		data[i] = b
	}
}
