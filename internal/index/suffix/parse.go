package suffix

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Text that repeats is sorted by prefix-free parsing (Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun, 2019).
// Induction then runs only on two short texts, and the suffix array is written from those in long bursts.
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
// This file finds the phrases, and tails.go fills the rows.

// A parseRule says how a text is cut, and when that is not worth it.
type parseRule struct {
	window int // the bytes of a trigger, at most 8
	period int // about one window in so many is a trigger
	// Parsing gives up on a text with more phrases than this, or more bytes in the different ones.
	maxPhrases, maxBytes int
}

// ruleFor keeps parsing to where it is faster than induction, and its tables within 4 bytes a symbol.
func ruleFor(n int) parseRule {
	return parseRule{window: 8, period: 32, maxPhrases: n / 12, maxBytes: n / 3}
}

// A phrase is one of the different ones.
type phrase struct {
	end, length int32 // in the dictionary
	shared      int32 // how many bytes it ends with that the phrase before ends with too
	first       int32 // the occurrences of all phrases before it
}

// A parsedText is a text cut into phrases.
type parsedText struct {
	parseRule
	text   []byte
	starts []int32 // of each phrase of the text
	parse  []int32 // which of the different phrases each is
	// The phrases are in the order of their reversed bytes, so those with one tail stand together. The text's last
	// phrase comes after those, and then an entry that holds only first.
	phrases    []phrase
	dictionary []byte
}

// sortByParsing is sortSuffixes for bytes. It returns errVaried if the text repeats too little.
func sortByParsing(job *work.Job, text []byte, sa []int32, before []byte, rule parseRule) error {
	p := &parsedText{parseRule: rule, text: text}
	defer p.free()
	if err := p.findTriggers(job); err != nil {
		return err
	}
	if err := p.findPhrases(job); err != nil {
		return err
	}
	return p.fillRows(job, sa, before)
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
	for ; lo < min(hi, len(text)-7); lo++ {
		list[count] = int32(lo)
		count += work.Bit(binary.LittleEndian.Uint64(text[lo:lo+8])*multiplier >= least)
	}
	for ; lo < min(hi, len(text)-p.window+1); lo++ {
		var padded [8]byte
		copy(padded[:], text[lo:])
		list[count] = int32(lo)
		count += work.Bit(binary.LittleEndian.Uint64(padded[:])*multiplier >= least)
	}
	return list[:count]
}

// findPhrases sets the parse, the phrases and the dictionary.
func (p *parsedText) findPhrases(job *work.Job) (err error) {
	if p.parse, err = raw.Alloc[int32](len(p.starts)); err != nil {
		return err
	}
	last := copy(p.parse, p.starts) - 1
	d := dictionary[byte]{text: p.text, overlap: int32(p.window)}
	if d.stretches, err = raw.Alloc[stretch](len(p.starts)); err != nil {
		return err
	}
	defer raw.Free(d.stretches)
	d.stretches = d.stretches[:0]
	d.symbols = len(p.text) - int(p.starts[last])
	err = d.number(job, p.parse[:last], p.starts[last], func(int) bool { return d.symbols > p.maxBytes })
	if err != nil || d.symbols > p.maxBytes {
		return cmp.Or(err, errVaried)
	}
	p.sortReversed(d.stretches)
	p.parse[last] = int32(len(d.stretches))
	different := append(d.stretches, stretch{
		at: p.starts[last], length: int32(len(p.text)) - p.starts[last], id: p.parse[last],
	})
	if err := p.writeDictionary(different, d.symbols); err != nil {
		return err
	}
	p.renumber(different)
	return nil
}

// sortReversed orders phrases by their reversed bytes. A key has seven of those, and in its low byte how many are left,
// up to 8, so that a phrase comes before the longer ones that end with it.
func (p *parsedText) sortReversed(phrases []stretch) {
	sortByKeys(phrases, func(x *stretch, round int32) (key uint64, isLast bool) {
		rest := p.text[x.at : x.at+x.length-7*round]
		if len(rest) >= 8 {
			return binary.LittleEndian.Uint64(rest[len(rest)-8:])&^0xff | 8, false
		}
		for i, b := range rest {
			key |= uint64(b) << (8 * (8 - len(rest) + i))
		}
		return key | uint64(len(rest)), true
	})
}

func (p *parsedText) writeDictionary(different []stretch, size int) (err error) {
	if p.dictionary, err = raw.Alloc[byte](size); err != nil {
		return err
	}
	if p.phrases, err = raw.Alloc[phrase](len(different) + 1); err != nil {
		return err
	}
	end := int32(0)
	for i, x := range different {
		end += x.length
		p.phrases[i] = phrase{end: end, length: x.length}
	}
	bytesOf := func(i int) []byte { return p.text[different[i].at:][:different[i].length] }
	last := len(different) - 1
	inPieces(len(different), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			x := &p.phrases[i]
			copy(p.dictionary[x.end-x.length:], bytesOf(i))
			// The last phrase's tails end with the text, so they equal no others.
			if 0 < i && i < last {
				x.shared = int32(commonSuffix(bytesOf(i-1), bytesOf(i)))
			}
		}
	})
	return nil
}

func commonSuffix(a, b []byte) (length int) {
	for length < min(len(a), len(b)) && a[len(a)-1-length] == b[len(b)-1-length] {
		length++
	}
	return length
}

// renumber makes the parse refer to the phrases in their order, and counts their occurrences.
func (p *parsedText) renumber(different []stretch) {
	places := make([]int32, len(different))
	for place, x := range different {
		places[x.id] = int32(place)
	}
	lookUp(p.parse, places)
	raw.EachPrefetched(p.phrases[1:], p.parse, func(lo, hi int) {
		for _, place := range p.parse[lo:hi] {
			p.phrases[place+1].first++
		}
	})
	for i := range different {
		p.phrases[i+1].first += p.phrases[i].first
	}
}
