package suffix

import (
	"math"
	"slices"
	"sync"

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
type occurrence struct {
	end, phrase int32
	// lcp is how many bytes after its end it shares with the one before it in its list. That means nothing if the
	// trigger holds a separator.
	lcp int32
}

// tails has the first row of each different tail, and the LCP there.
type tails struct {
	tailRows []int32
	tailLCPs []uint8
	longLCPs map[int32]int32 // by tail, for those of longLCP or more
}

const longLCP = 255

// An edge of the trie has the tails of the phrases [lo, hi) with lengths in (from, to]. The first of those phrases
// stands for all in the dictionary.
type edge struct{ lo, hi, from, to int32 }

func (p *parsedText) root(family int) edge {
	lo := p.families[family]
	return p.edge(lo, p.families[family+1], p.noTailUpTo(lo))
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

// tailsOf returns the numbers of an edge's tails, the longest first.
func (p *parsedText) tailsOf(e edge) (first, end int32) {
	x := &p.phrases[e.lo]
	return x.firstTail + x.length - e.to, x.firstTail + x.length - e.from
}

// placeTails finds each tail's first row. It first stores their numbers of rows, and then sums those up in the order of
// the tails.
func (p *parsedText) placeTails(job *work.Job) (err error) {
	for i, x := range p.phrases {
		if int(x.shared) <= p.window {
			p.families = append(p.families, int32(i))
		}
	}
	count := int(p.phrases[len(p.phrases)-1].firstTail)
	if p.tailRows, err = raw.Alloc[int32](count); err != nil {
		return err
	}
	if p.tailLCPs, err = raw.Alloc[uint8](count); err != nil {
		return err
	}
	p.longLCPs = map[int32]int32{}
	_ = work.Each(len(p.families)-1, func(_, family int) error { // DNA has only a few hundred, but those are large.
		p.countRows(p.root(family))
		return nil
	})
	starts, err := newPositionSet(len(p.dictionary))
	if err != nil {
		return err
	}
	defer starts.free()
	for i, x := range p.phrases[:len(p.phrases)-1] {
		starts.addRange(x.end-x.length, p.phrases[i+1].firstTail-x.firstTail)
	}
	starts.count()
	var next int32
	return sortByBuckets(job, p.dictionary, starts, nil, func(_ int, rows []Row) error {
		next = p.numberTails(starts, rows, next)
		return nil
	})
}

func (p *parsedText) countRows(e edge) {
	for tail, end := p.tailsOf(e); tail < end; tail++ {
		p.tailRows[tail] = p.phrases[e.hi].first - p.phrases[e.lo].first
	}
	p.eachBeyond(e, p.countRows)
}

// numberTails gives some sorted tails their rows from next on, and returns the row after those. The cores first sum
// up a piece each, so that each knows where its piece starts.
func (p *parsedText) numberTails(starts positionSet, rows []Row, next int32) int32 {
	cuts := cut(len(rows))
	sums := make([]int32, len(cuts))
	eachTail := func(piece int, use func(tail, lcp int32)) {
		var tails [block]int32
		for batch := range slices.Chunk(rows[cuts[piece]:cuts[piece+1]], block) {
			for i, row := range batch {
				tails[i] = row.Position()
			}
			starts.rankAll(tails[:len(batch)])
			raw.Prefetch(p.tailRows, tails[:len(batch)], 0)
			for i, tail := range tails[:len(batch)] {
				use(tail, batch[i].LCP())
			}
		}
	}
	var long sync.Mutex
	_ = work.Each(len(cuts)-1, func(_, piece int) error {
		sum := int32(0)
		eachTail(piece, func(tail, lcp int32) {
			sum += p.tailRows[tail]
			p.tailLCPs[tail] = uint8(min(lcp, longLCP))
			if lcp >= longLCP {
				long.Lock()
				defer long.Unlock()
				p.longLCPs[tail] = lcp
			}
		})
		sums[piece+1] = sum
		return nil
	})
	sums[0] = next
	for piece := range len(cuts) - 1 {
		sums[piece+1] += sums[piece]
	}
	_ = work.Each(len(cuts)-1, func(_, piece int) error {
		next := sums[piece]
		eachTail(piece, func(tail, _ int32) { p.tailRows[tail], next = next, next+p.tailRows[tail] })
		return nil
	})
	return sums[len(cuts)-1]
}

// listOccurrences lists each family's occurrences in the order of the text that follows them. It uses up the parse.
func (p *parsedText) listOccurrences(job *work.Job) error {
	count := len(p.parse)
	columns, err := raw.Alloc[int32](3 * count)
	if err != nil {
		return err
	}
	defer raw.Free(columns)
	phrases, nextStarts, lcps := columns[:count], columns[count:2*count], columns[2*count:]
	byRank := p.rankPhrases()
	if err := sortSuffixes(job, p.parse, phrases, len(byRank)); err != nil {
		return err
	}
	inPieces(count, func(lo, hi int) { // The first touch of these pages is worth sharing.
		copy(nextStarts[lo:hi], phrases[lo:hi])
		copy(lcps[lo:hi], phrases[lo:hi])
	})
	if err := sampledLCPs(job, p.text, p.starts, lcps, int32(p.window)); err != nil {
		return err
	}
	// Each suffix of the parse stands for the occurrence before it, and the first for the text's last phrase.
	lookUp(p.parse, byRank)
	copy(p.parse[1:], p.parse)
	p.parse[0] = int32(len(byRank) - 1)
	p.starts[0] = int32(len(p.text) - p.window)
	lookUp(phrases, p.parse)
	lookUp(nextStarts, p.starts)

	if p.occurrences, err = raw.Alloc[occurrence](count); err != nil {
		return err
	}
	places, neighbours := p.parse, p.starts
	p.findPlaces(phrases, places, neighbours)
	least := newMinima(lcps)
	inPieces(count, func(from, to int) {
		raw.EachPrefetched(p.occurrences, places[from:to], func(lo, hi int) {
			for i := from + lo; i < from+hi; i++ {
				lcp := least.least(int(neighbours[i])+1, i+1)
				p.occurrences[places[i]] = occurrence{nextStarts[i] + int32(p.window), phrases[i],
					lcp - int32(p.window)}
			}
		})
	})
	p.freeParse()
	return job.Err()
}

// findPlaces gives each occurrence of some phrases, in turn, the next free place of its family. Its neighbour is the
// occurrence that has the place before, or for a family's first just the one before it.
func (p *parsedText) findPlaces(phrases, places, neighbours []int32) {
	type progress struct{ next, latest int32 }
	familyOf, families := make([]int32, len(p.phrases)), make([]progress, len(p.families))
	for family, lo := range p.families[:len(families)-1] {
		families[family] = progress{p.phrases[lo].first, math.MaxInt32}
		for i := lo; i < p.families[family+1]; i++ {
			familyOf[i] = int32(family)
		}
	}
	copy(places, phrases)
	lookUp(places, familyOf)
	for i, family := range places {
		f := &families[family]
		places[i], neighbours[i] = f.next, min(f.latest, int32(i-1))
		f.next, f.latest = f.next+1, int32(i)
	}
}

// rankPhrases turns the parse into the phrases' ranks, and returns the phrase of each rank. A whole phrase is a tail,
// so its first row gives its order.
func (p *parsedText) rankPhrases() (byRank []int32) {
	rows := make([]Row, len(p.phrases)-1)
	for i, x := range p.phrases[:len(rows)] {
		rows[i] = newRow(int32(i), uint32(p.tailRows[x.firstTail]))
	}
	sortByKeys(rows, make([]Row, len(rows)))
	byRank, ranks := make([]int32, len(rows)), make([]int32, len(rows))
	for rank, row := range rows {
		byRank[rank] = row.Position()
		ranks[row.Position()] = int32(rank)
	}
	lookUp(p.parse, ranks)
	return byRank
}
