package suffix

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Text that repeats is sorted by prefix-free parsing (Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun, 2019).
// Only two short texts are then sorted, and the rows are written from those in long bursts.
//
// Its hash decides whether a window of a few bytes is a trigger. A phrase runs from one trigger through the next, so
// copies of a passage are cut alike, wherever they stand. With the trigger "an":
//
//	text        b a n a n a n d
//	phrases     b a n
//	              a n a n
//	                  a n a n
//	                      a n d
//	dictionary  ban anan and     the different phrases
//	parse       2 0 0 1          the text, as the phrases' ranks
//
// Call a suffix of a phrase a tail if it is longer than the trigger; of the last phrase, call each suffix so. Every
// suffix of the text starts with one tail. A tail that ends in a trigger is a prefix of no other, for that one would
// have a trigger inside, and the last phrase ends both the text and the dictionary.
// So suffixes with different tails are ordered as those are, which sorting the dictionary's suffixes tells. Suffixes
// with one tail are ordered by the phrases that follow, which sorting the parse's suffixes tells.
//
// This file and dictionary.go find the phrases, tails.go sorts the two texts, and fill.go writes the rows.

// errVaried means that a text has too many different phrases for parsing to pay.
var errVaried = errors.New("too many different phrases")

// A parseRule says how a text is cut, and when that is not worth it.
type parseRule struct {
	window int // the bytes of a trigger, at most 8
	period int // about one window in so many is a trigger
	// Parsing gives up on a text with more phrases than this, or more bytes in the different ones.
	maxPhrases, maxBytes int
}

// ruleFor keeps parsing to where it is faster than buckets, and its tables within 2 bytes a symbol.
func ruleFor(n int) parseRule {
	return parseRule{window: 8, period: 32, maxPhrases: n / 12, maxBytes: n / 3}
}

// A phrase is one of the different ones.
type phrase struct {
	end, length int32 // in the dictionary
	shared      int32 // how many bytes it ends with that the phrase before ends with too
	first       int32 // the occurrences of all phrases before it
	firstTail   int32 // the different tails of those. Its own follow, the longest first.
}

// A parsedText is a text cut into phrases.
type parsedText struct {
	parseRule
	text   []byte
	starts []int32 // of each phrase of the text
	parse  []int32 // which of the different phrases each is
	// The phrases are in the order of their reversed bytes, so those with one tail stand together. The text's last
	// phrase comes after those, and then an entry that holds only first and firstTail.
	phrases    []phrase
	dictionary []byte

	tails
	families    []int32 // the first phrase of each, and then the number of phrases
	occurrences []occurrence
}

// sortByParsing is sortByBuckets for all suffixes. It returns errVaried, before it emits any, if the text repeats too
// little.
func sortByParsing(job *work.Job, text, before []byte, rule parseRule, emit emitFunc) error {
	p := &parsedText{parseRule: rule, text: text}
	defer p.free()
	for _, step := range []func(*work.Job) error{p.findTriggers, p.findPhrases, p.placeTails, p.listOccurrences} {
		if err := step(job); err != nil {
			return err
		}
	}
	return p.fillWindows(job, before, emit)
}

func (p *parsedText) freeParse() {
	raw.Free(p.starts)
	raw.Free(p.parse)
	p.starts, p.parse = nil, nil
}

func (p *parsedText) free() {
	p.freeParse()
	raw.Free(p.phrases)
	raw.Free(p.dictionary)
	raw.Free(p.tailRows)
	raw.Free(p.tailLCPs)
	raw.Free(p.occurrences)
}

// findTriggers sets starts. The first phrase starts at 0, with a trigger or without.
func (p *parsedText) findTriggers(job *work.Job) (err error) {
	const pieceBytes = 1 << 16
	n := len(p.text)
	lists := make([][]int32, (n+pieceBytes-1)/pieceBytes)
	buffers := make([][]int32, work.Workers(len(lists)))
	var count atomic.Int64
	err = work.Each(len(lists), func(worker, piece int) error {
		if buffers[worker] == nil {
			buffers[worker] = make([]int32, min(n, pieceBytes))
		}
		lo, hi := max(1, piece*pieceBytes), min(n, (piece+1)*pieceBytes)
		lists[piece] = slices.Clone(p.triggers(lo, hi, buffers[worker]))
		if count.Add(int64(len(lists[piece]))) >= int64(p.maxPhrases) {
			return errVaried
		}
		return job.Err()
	})
	if err != nil {
		return err
	}
	if p.starts, err = raw.Alloc[int32](1 + int(count.Load())); err != nil {
		return err
	}
	p.starts = p.starts[:1]
	for _, list := range lists {
		p.starts = append(p.starts, list...)
	}
	return nil
}

// triggers lists those that start in [lo, hi).
func (p *parsedText) triggers(lo, hi int, list []int32) []int32 {
	// Shifting the multiplier drops the bytes beyond the window from the product.
	multiplier := uint64(0x9e3779b97f4a7c15) << (64 - 8*p.window)
	// Zeros hash to 0, and a run of them must not be a trigger at every place. So the large hashes are taken.
	least := math.MaxUint64 - math.MaxUint64/uint64(p.period)
	text, count := p.text, 0
	// Listing each place would cost more than its hash, so the triggers among 64 are first gathered as bits.
	for ; lo+64 <= min(hi, len(text)-7); lo += 64 {
		word := triggerBits((*[64 + 7]byte)(text[lo:]), multiplier, least)
		count = len(vector.AppendPlaces(list[:count], []uint64{word}, int32(lo)))
	}
	for ; lo < min(hi, len(text)-p.window+1); lo++ {
		var padded [8]byte
		copy(padded[:], text[lo:])
		list[count] = int32(lo)
		count += work.Bit(binary.LittleEndian.Uint64(padded[:])*multiplier >= least)
	}
	return list[:count]
}

// triggerBits has a bit for each of 64 windows whose hash is at least some number.
func triggerBits(text *[64 + 7]byte, multiplier, least uint64) uint64 {
	var below uint64
	take := func(window []byte) {
		_, borrow := bits.Sub64(binary.LittleEndian.Uint64(window)*multiplier, least, 0)
		below, _ = bits.Add64(below, below, borrow)
	}
	for i := 60; i >= 0; i -= 4 {
		four := (*[4 + 7]byte)(text[i:])
		take(four[3:])
		take(four[2:])
		take(four[1:])
		take(four[:])
	}
	return ^below
}

// findPhrases sets the parse, the phrases and the dictionary.
func (p *parsedText) findPhrases(job *work.Job) (err error) {
	if p.parse, err = raw.Alloc[int32](len(p.starts)); err != nil {
		return err
	}
	size, err := p.findDifferent(job)
	if err != nil {
		return err
	}
	different, err := raw.Alloc[Row](len(p.parse))
	if err != nil {
		return err
	}
	defer raw.Free(different)
	count := 0
	for i, first := range p.parse {
		different[count] = newRow(first, 0)
		count += work.Bit(int(first) == i)
	}
	p.sortReversed(different[:count-1], 0)
	if err := p.writeDictionary(different[:count], size); err != nil {
		return err
	}
	return p.renumber(different[:count])
}

func (p *parsedText) writeDictionary(different []Row, size int) (err error) {
	if p.dictionary, err = raw.Alloc[byte](size); err != nil {
		return err
	}
	if p.phrases, err = raw.Alloc[phrase](len(different) + 1); err != nil {
		return err
	}
	bytesOf := func(i int) []byte { return p.phraseAt(different[i].Position()) }
	last := len(different) - 1
	inPieces(len(different), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			p.phrases[i].length = int32(len(bytesOf(i)))
			// The last phrase's tails end with the text, so they equal no others.
			if 0 < i && i < last {
				p.phrases[i].shared = int32(commonSuffix(bytesOf(i-1), bytesOf(i)))
			}
		}
	})
	end := int32(0)
	for i := range different {
		x := &p.phrases[i]
		end += x.length
		x.end = end
		p.phrases[i+1].firstTail = x.firstTail + x.length - max(x.shared, p.noTailUpTo(int32(i)))
	}
	inPieces(len(different), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			copy(p.dictionary[p.phrases[i].end-p.phrases[i].length:], bytesOf(i))
		}
	})
	return nil
}

// noTailUpTo returns the length of a phrase's longest suffix that is no tail.
func (p *parsedText) noTailUpTo(phrase int32) int32 {
	if int(phrase) == len(p.phrases)-2 { // The text's last phrase has no trigger at its end.
		return 0
	}
	return int32(p.window)
}

// renumber makes the parse refer to the phrases in their order, and counts their occurrences.
func (p *parsedText) renumber(different []Row) error {
	places, err := raw.Alloc[int32](len(p.parse))
	if err != nil {
		return err
	}
	defer raw.Free(places)
	for place, x := range different {
		places[x.Position()] = int32(place)
	}
	lookUp(p.parse, places)
	counts := places[:len(different)]
	clear(counts)
	histogram(counts, len(p.parse), func(counts []int32, lo, hi int) {
		for _, place := range p.parse[lo:hi] {
			counts[place]++
		}
	})
	for i, count := range counts {
		p.phrases[i+1].first = p.phrases[i].first + count
	}
	return nil
}
