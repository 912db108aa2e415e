package phrases

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/vector"
)

// Hashes must be the same on every machine of a cluster, so they have no seed. They only filter, and so a collision
// costs time but no exactness.
const scatter, secondScatter = 0x9e3779b97f4a7c15, 0xd6e8feb86659fd93

// hashMask clears bits of every phrase's hash. Tests use it to force collisions.
var hashMask = ^uint64(0)

func mix(value uint64) uint64 {
	high, low := bits.Mul64(value^secondScatter, scatter)
	return high ^ low
}

// Hash is that of a word, a line, a match, or the value of a label.
func Hash(text []byte) uint64 {
	hash := uint64(len(text))
	if len(text) < 8 {
		for _, b := range text {
			hash = hash<<8 | uint64(b)
		}
		return mix(hash)
	}
	last := binary.LittleEndian.Uint64(text[len(text)-8:]) // It may overlap the one before.
	for ; len(text) > 8; text = text[8:] {
		hash = mix(hash ^ binary.LittleEndian.Uint64(text))
	}
	return mix(hash ^ last)
}

// A block has some phrases of one document. Each lies between two offsets of its pieces, which are not part of it.
type block struct {
	hashes        []uint64
	before, after []int
}

// blockPhrases is few enough for a block to stay in the first cache.
const blockPhrases = 1 << 10

// A lister hashes the phrases in a document's pieces. It is not safe for concurrent use.
//
// The hash of some words is a polynomial in the hashes of each (Karp and Rabin, 1987). With those of all prefixes at
// hand, that of any phrase takes one multiplication, however long it is.
type lister struct {
	*Rule
	use func(*block)

	spaces   []int    // the offsets of some in a row
	prefixes []uint64 // the hash of the words from the first of those to each
	masks    [blockPhrases / 16]uint64
	hashes   []uint64
	view     block
	singles  block // that wait for more
}

func (l *lister) list(pieces []byte) {
	for start, end := range piecesOf(pieces) {
		switch {
		case !l.HasWords():
			l.addSingle(Hash(pieces[start:end]), start-1, end)
		case l.IsSparse():
			for at := range l.anchorsIn(pieces[start:end]) {
				l.listBeside(pieces[:end], start, start+at)
			}
		default:
			l.listWords(pieces, start, end)
		}
	}
	l.flushSingles()
}

func (l *lister) addSingle(hash uint64, before, after int) {
	b := &l.singles
	b.hashes, b.before, b.after = append(b.hashes, hash&hashMask), append(b.before, before), append(b.after, after)
	if len(b.hashes) == blockPhrases {
		l.flushSingles()
	}
}

func (l *lister) flushSingles() {
	if b := &l.singles; len(b.hashes) > 0 {
		l.use(b)
		b.hashes, b.before, b.after = b.hashes[:0], b.before[:0], b.after[:0]
	}
}

// listBeside lists the phrases that touch one occurrence of the anchor, in the piece from start to the text's end.
func (l *lister) listBeside(text []byte, start, anchor int) {
	near := anchor
	if len(l.After) > 0 {
		near += len(l.After) - 1
	}
	hash, far := uint64(0), near
	for words := 1; words <= l.Longest; words++ {
		next := start + bytes.LastIndexByte(text[start:far], ' ')
		if len(l.After) > 0 {
			next = far + 1 + bytes.IndexByte(text[far+1:], ' ')
		}
		if next < start || next == far {
			return
		}
		hash, far = hash*scatter+Hash(text[min(far, next)+1:max(far, next)]), next
		if words >= l.Shortest {
			l.addSingle(hash, min(near, far), max(near, far))
		}
	}
}

// listWords goes through a piece a stretch at a time, and carries over the words that later phrases start with.
func (l *lister) listWords(text []byte, start, end int) {
	l.spaces, l.prefixes = l.spaces[:0], append(l.prefixes[:0], 0)
	for at := start; at < end; at += 64 * len(l.masks) {
		known := max(1, len(l.spaces))
		l.findSpaces(text[:min(end, at+64*len(l.masks))], at)
		l.hashWords(text)
		power := uint64(1)
		for words := 1; words <= min(l.Longest, len(l.spaces)-1); words++ {
			power *= scatter
			if first := max(words, known); words >= l.Shortest && first < len(l.spaces) {
				l.listEndingFrom(first, words, power)
			}
		}
		done := max(0, len(l.spaces)-l.Longest)
		l.spaces = l.spaces[:copy(l.spaces, l.spaces[done:])]
		l.prefixes = l.prefixes[:copy(l.prefixes, l.prefixes[done:])]
	}
}

func (l *lister) findSpaces(text []byte, from int) {
	masks := l.masks[:(len(text)-from+63)/64]
	vector.Places(text[from:], ' ', masks)
	spaces := l.spaces
	for i, mask := range masks {
		for ; mask != 0; mask &= mask - 1 {
			spaces = append(spaces, from+64*i+bits.TrailingZeros64(mask))
		}
	}
	l.spaces = spaces
}

// hashWords adds the prefixes that end at the new spaces.
func (l *lister) hashWords(text []byte) {
	prefixes, spaces := l.prefixes, l.spaces
	sum := prefixes[len(prefixes)-1]
	for i := len(prefixes); i < len(spaces); i++ {
		start, end := spaces[i-1]+1, spaces[i]
		sum = sum*scatter + hashWord(text, start, end)
		prefixes = append(prefixes, sum)
	}
	l.prefixes = prefixes
}

// hashWord takes no branch on the length of a word of up to 16 bytes, which are nearly all. No word holds a zero.
func hashWord(text []byte, start, end int) uint64 {
	const short = 16
	length := end - start
	if length > short {
		return Hash(text[start:end])
	}
	var window *[short]byte
	if start+short <= len(text) {
		window = (*[short]byte)(text[start:])
	} else {
		window = new([short]byte)
		copy(window[:], text[start:])
	}
	kept := &lowBytes[length]
	return mix(binary.LittleEndian.Uint64(window[:])&kept[0] + binary.LittleEndian.Uint64(window[8:])&kept[1]*scatter)
}

// lowBytes has, for each length, the masks that keep so many bytes of two words.
var lowBytes = func() (masks [17][2]uint64) {
	for length := range masks {
		masks[length] = [2]uint64{1<<(8*min(length, 8)) - 1, 1<<(8*max(length-8, 0)) - 1}
	}
	return masks
}()

// listEndingFrom lists the phrases of some words that end at the spaces from one on. Power is scatter to that many.
func (l *lister) listEndingFrom(first, words int, power uint64) {
	ends := l.prefixes[first:]
	starts := l.prefixes[first-words:][:len(ends)]
	hashes, mask := append(l.hashes[:0], ends...), hashMask
	for i, start := range starts {
		hashes[i] = (hashes[i] - start*power) & mask
	}
	l.hashes = hashes
	l.view = block{hashes, l.spaces[first-words:], l.spaces[first:]}
	l.use(&l.view)
}
