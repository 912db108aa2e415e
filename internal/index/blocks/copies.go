package blocks

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Blocks cannot see a genome, or the last version of a large file, that lies further back than their own length. So a
// text that repeats is kept as *copies* from a dictionary of its new bytes (relative Lempel-Ziv: Kuruppu, Puglisi and
// Zobel, 2010). With copies of at least four bytes:
//
//	text        the otter swims $ the otter dives $
//	dictionary  the otter swims $ dives $
//	copies      0 from 0, 16 from 0, 26 from 16
//
// Every copy points straight into the dictionary, so reading takes no chain of them. The one exception is a *mirror*:
// the other strand of the part before it, which is read from that.
type copies struct {
	starts     *bitvec.Positions // of each in the text, and then the text's length
	sources    bitvec.Ints       // of each in the dictionary, or for a mirror the dictionary's length
	complement *[256]byte        // what a mirror has for each byte
}

const (
	// A shorter copy would cost more to read than it saves.
	shortestCopy = 128
	// Matches are looked for at one place in 16, which its next 8 bytes choose. Its key is the next 32.
	anchorShift, keyBytes = 60, 32
	// Copies are used if at most this share of the text is new.
	mostNew = 0.4
)

const scatter = 0x9e3779b97f4a7c15

func hashAt(text []byte, at int) uint64 { return (binary.LittleEndian.Uint64(text[at:]) + 1) * scatter }

// window is the length of the samples that tell whether copies pay.
const window = 2 * shortestCopy

// appendSamples appends the checksums of one in about 2^rarity windows. The first eight bytes rule out most. The next
// eight have a say too, as DNA has too few different eights.
func appendSamples(sums []uint32, text []byte, rarity uint) []uint32 {
	byFirst := min(rarity, 6)
	firstBound, secondBound := uint64(math.MaxUint64)>>byFirst, uint64(math.MaxUint64)>>(rarity-byFirst)
	for at := 0; at+window <= len(text); at++ {
		first := hashAt(text, at)
		if first <= firstBound && (first^hashAt(text, at+8)>>29)*scatter <= secondBound {
			sums = append(sums, crc32.ChecksumIEEE(text[at:at+window]))
			at += min(window, 1<<rarity/8) // Otherwise a period would be sampled at every step.
		}
	}
	return sums
}

// newShare estimates how much of a text a dictionary would have to hold. It samples windows by their content, so that
// all copies of one are in the sample or none is, and counts the different ones.
func newShare(text []byte, spans []span) float64 {
	const wanted = 1 << 14
	rarity := uint(bits.Len(uint(len(text) / wanted)))
	var tasks []span
	for _, s := range spans {
		for lo := s.start; lo+window <= s.end; lo += 1 << 20 {
			tasks = append(tasks, span{start: lo, end: min(s.end-window+1, lo+1<<20)})
		}
	}
	found := make([][]uint32, work.Workers(len(tasks)))
	_ = work.Each(len(tasks), func(worker, i int) error {
		found[worker] = appendSamples(found[worker], text[tasks[i].start:tasks[i].end+window-1], rarity)
		return nil
	})
	all := slices.Concat(found...)
	if len(all) == 0 {
		return 1
	}
	slices.Sort(all)
	return float64(len(slices.Compact(all))) / float64(len(all))
}

// A span is a stretch of the text between mirrors, with where the mirror after it ends.
type span struct{ start, end, mirrorEnd int }

// spansOf takes the ends of parts that come in pairs of strands, if there are any. It returns the stretches that are
// no mirrors, and the table that makes those. A second strand that does not fit the table is ordinary text.
func spansOf(text []byte, strandEnds []uint32) (spans []span, complement *[256]byte) {
	complement = new([256]byte)
	for i := 0; i+1 < len(strandEnds); i += 2 {
		middle, end := int(strandEnds[i]), int(strandEnds[i+1])
		for k := 1; k < min(end-middle, 1<<10) && k <= middle; k++ {
			complement[text[middle-k]] = cmp.Or(complement[text[middle-k]], text[middle+k])
		}
	}
	fits := make([]bool, len(strandEnds)/2)
	_ = work.Each(len(fits), func(_, i int) error {
		fits[i] = mirrors(text, int(strandEnds[2*i]), int(strandEnds[2*i+1]), complement)
		return nil
	})
	start := 0
	for i := range fits {
		if fits[i] {
			spans = append(spans, span{start, int(strandEnds[2*i]) + 1, int(strandEnds[2*i+1])})
			start = int(strandEnds[2*i+1])
		}
	}
	return append(spans, span{start, len(text), len(text)}), complement
}

// mirrors reports whether the text between a separator and the next is the mirror of what lies before the first.
func mirrors(text []byte, middle, end int, complement *[256]byte) bool {
	const shortest = 32 // Below that, two more copies cost more than the letters.
	length := end - middle - 1
	if length < shortest || length > middle {
		return false
	}
	forward := text[middle-length : middle]
	for k, letter := range text[middle+1 : end] {
		if complement[forward[length-1-k]] != letter {
			return false
		}
	}
	return true
}

// A parser cuts a text into copies, greedily, while the dictionary grows.
type parser struct {
	text, dictionary []byte
	starts, sources  []uint32
	places           []uint32 // a place in the dictionary for each hash of a key; nil if nothing is looked for
}

const mirror = math.MaxUint32

func (p *parser) slot(text []byte, at int) *uint32 {
	hash := uint64(0)
	for i := 0; i < keyBytes; i += 8 {
		hash = (hash ^ hash>>32 ^ binary.LittleEndian.Uint64(text[at+i:])) * scatter
	}
	return &p.places[hash>>32*uint64(len(p.places))>>32]
}

// add notes a copy, unless it only goes on with the last one.
func (p *parser) add(start int, source uint32) {
	last := len(p.starts) - 1
	if last < 0 || source == mirror || p.sources[last] == mirror ||
		source-p.sources[last] != uint32(start)-p.starts[last] {
		p.starts, p.sources = append(p.starts, uint32(start)), append(p.sources, source)
	}
}

// addNew takes some text into the dictionary.
func (p *parser) addNew(start, end int) {
	if start == end {
		return
	}
	before := len(p.dictionary)
	p.add(start, uint32(before))
	p.dictionary = append(p.dictionary, p.text[start:end]...)
	for at := max(0, before-keyBytes+1); p.places != nil && at+keyBytes <= len(p.dictionary); at++ {
		if hashAt(p.dictionary, at)>>anchorShift == 0 {
			*p.slot(p.dictionary, at) = uint32(at)
		}
	}
}

// A match is a stretch of the text, and by how much its place in the dictionary is larger.
type match struct{ start, end, shift int }

// matchAt grows a match both ways from a position, within some bounds.
func (p *parser) matchAt(at, shift, lo, hi int) match {
	m := match{at, at, shift}
	if source := at + shift; 0 <= source && source < len(p.dictionary) {
		m.end += vector.CommonPrefix(p.text[at:hi], p.dictionary[source:])
		for m.end > at && m.start > max(lo, -shift) && p.text[m.start-1] == p.dictionary[m.start-1+shift] {
			m.start--
		}
	}
	return m
}

// parse covers a span. At each anchor it tries the place that the key has, and the one that goes on from the last copy,
// as that does after a substitution.
func (p *parser) parse(s span) {
	const mostWaiting = 1 << 12 // New text can be copied from only once it is in the dictionary.
	done, shift := s.start, 0
	var short match // the longest from done on that is too short to end the search
	for at := s.start; p.places != nil && at+keyBytes <= s.end; at++ {
		if at-done > mostWaiting {
			p.addNew(done, at-shortestCopy)
			done = at - shortestCopy
		}
		if hashAt(p.text, at)>>anchorShift != 0 {
			continue
		}
		best := p.matchAt(at, shift, done, s.end)
		if keyed := int(*p.slot(p.text, at)) - at; keyed != shift {
			if other := p.matchAt(at, keyed, done, s.end); other.end-other.start > best.end-best.start {
				best = other
			}
		}
		if best.end-best.start < shortestCopy {
			if best.start == done && best.end > short.end {
				short = best
			}
			continue
		}
		// A short edit takes a copy either way, so it need not enter the dictionary again with each later version.
		if done < best.start && short.start == done && short.end >= best.start {
			p.add(done, uint32(done+short.shift))
		} else {
			p.addNew(done, best.start)
		}
		p.add(best.start, uint32(best.start+best.shift))
		done, shift, at = best.end, best.shift, best.end-1
	}
	p.addNew(done, s.end)
	if s.end < s.mirrorEnd {
		p.add(s.end, mirror)
	}
}

// saveCopies stores a text as copies if that pays, and returns what is left to store: their dictionary, or else the
// text. The caller must call free.
func saveCopies(job *work.Job, s section.Set, text []byte, strandEnds []uint32) (rest []byte, free func(), err error) {
	spans, complement := spansOf(text, strandEnds)
	share := newShare(text, spans)
	if share > mostNew && len(spans) == 1 {
		return text, func() {}, nil
	}
	room := 0
	for _, s := range spans {
		room += s.end - s.start
	}
	p := &parser{text: text}
	if p.dictionary, err = raw.Alloc[byte](room); err != nil { // Pages that are never touched cost nothing.
		return nil, nil, err
	}
	p.dictionary = p.dictionary[:0]
	if share <= mostNew {
		p.places = raw.NewTable[uint32](1<<10 + int(share*float64(room))/4)
	}
	for i := 0; i < len(spans) && job.Err() == nil; i++ {
		p.parse(spans[i])
	}
	for i, source := range p.sources {
		p.sources[i] = min(source, uint32(len(p.dictionary)))
	}
	s.PutParams(len(p.dictionary))
	bitvec.SavePositions(s.Sub("at"), len(text)+1, append(p.starts, uint32(len(text))))
	bitvec.PackInts(p.sources).Save(s.Sub("sources"))
	section.Put(s, "complement", complement[:])
	return p.dictionary, func() { raw.Free(p.dictionary) }, nil
}

// openCopies also returns the length of their dictionary.
func openCopies(s section.Set, length int) (c *copies, dictionary int) {
	c = &copies{starts: bitvec.OpenPositions(s.Sub("at")), sources: bitvec.OpenInts(s.Sub("sources"))}
	s.Params(&dictionary)
	complement := section.Get[byte](s, "complement")
	isSound := len(complement) == 256 && c.starts.Len() == c.sources.Len()+1 && 0 < dictionary && dictionary <= length
	if s.Require(isSound, "params") {
		c.complement = (*[256]byte)(complement)
	}
	return c, dictionary
}

// readCopies fills out with the text from a position on. In what a mirror reflects, there may be no other.
func (r *Reader) readCopies(out []byte, from int, mayMirror bool) {
	c := r.copies
	k := c.starts.Rank(from+1) - 1
	failIf(k < 0)
	for start := c.starts.Select(k); len(out) > 0; k++ {
		failIf(k >= c.sources.Len())
		end, source := c.starts.Select(k+1), c.sources.Get(k)
		failIf(start > from || from >= end)
		piece := out[:min(len(out), end-from)]
		if source < r.stored {
			r.readStored(piece, source+from-start)
		} else {
			// The two strands mirror each other in the separator before this copy.
			reflected := 2*start - 1 - from - len(piece)
			failIf(!mayMirror || reflected < 0)
			r.readCopies(piece, reflected, false)
			c.reflect(piece)
		}
		out, from, start = out[len(piece):], end, end
	}
}

func (c *copies) reflect(piece []byte) {
	for lo, hi := 0, len(piece)-1; lo <= hi; lo, hi = lo+1, hi-1 {
		piece[lo], piece[hi] = c.complement[piece[hi]], c.complement[piece[lo]]
	}
}

// sourceOf returns where in the dictionary a position of the text lies. It returns false in a mirror.
func (c *copies) sourceOf(position, dictionary int) (int, bool) {
	k := c.starts.Rank(position+1) - 1
	failIf(k < 0 || k >= c.sources.Len())
	source := c.sources.Get(k) + position - c.starts.Select(k)
	return source, source < dictionary
}
