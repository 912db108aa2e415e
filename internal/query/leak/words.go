package leak

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// gramWords is the length of the grams that find candidates.
const gramWords = 4

// A word is known by a hash of its bytes. With 64 bits, two words are not taken for one in any corpus there is, and if
// they were, one word of an alignment would be wrong.
type word = uint64

func hashWord(text []byte) word {
	const multiplier = 0x9e3779b97f4a7c15
	var tail [8]byte
	hash := uint64(0)
	for ; len(text) > 8; text = text[8:] {
		hash = mix(hash^binary.LittleEndian.Uint64(text), multiplier)
	}
	copy(tail[:], text)
	return mix(hash^binary.LittleEndian.Uint64(tail[:]), multiplier)
}

func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return hi ^ lo
}

// eachGram passes use, for each word of a folded text from the fourth on, a hash of the gram that it ends, its number,
// and the offset after it, if the filter passes that hash. The text must have 8 spare bytes of capacity.
//
// This loop is the time of a scan. So it finds the spaces 64 at a time, and hashes only a word's first 8 bytes. Each
// word moves the hash up by a quarter, so the fifth word back has left it.
func eachGram(folded []byte, spaces []uint64, f filter, use func(gram uint64, number, end int)) {
	padded := folded[:len(folded)+8]
	gram, number, start := uint64(0), -1, 1
	var grams [2 * batchWords]uint64
	var ends [2 * batchWords]int
	count := 0
	for block, mask := range spaces {
		if block == 0 {
			mask &^= 1 // A folded text starts with a space.
		}
		for ; mask != 0; mask &= mask - 1 {
			end := 64*block + bits.TrailingZeros64(mask)
			first := binary.LittleEndian.Uint64(padded[start:]) << (uint(64-8*min(end-start, 8)) & 63)
			gram = gram<<(64/gramWords) + mix(first, 0x9e3779b97f4a7c15)
			grams[count], ends[count] = gram, end
			count, start = count+1, end+1
		}
		if count < batchWords && block+1 < len(spaces) {
			continue
		}
		for passed := f.passing(grams[:count]); passed != 0; passed &= passed - 1 {
			if i := bits.TrailingZeros64(passed); number+1+i >= gramWords-1 {
				use(grams[i], number+1+i, ends[i])
			}
		}
		number, count = number+count, 0
	}
}

// batchWords is how many grams are tested together, at least. With the 32 words of one more block they fit a mask.
const batchWords = 32

// A filter passes the grams that were added, and about one in a hundred others. The empty one passes all.
type filter []uint64

func newFilter(grams int) filter { return make(filter, 1<<bits.Len(uint(grams/4))) }

func (f filter) place(gram uint64) (index, ones uint64) {
	hash := gram * 0xbf58476d1ce4e5b9
	return hash >> 40 & uint64(len(f)-1), 1<<(hash>>34&63) | 1<<(hash>>28&63) | 1<<(hash>>22&63)
}

func (f filter) add(gram uint64) {
	index, ones := f.place(gram)
	f[index] |= ones
}

// passing returns a bit for each of up to 64 grams. It has no branch, so that their cache misses overlap.
func (f filter) passing(grams []uint64) (passed uint64) {
	for i, gram := range grams {
		index, ones := f.place(gram)
		passed |= uint64(work.Bit(f[index]&ones == ones)) << (i & 63)
	}
	return passed
}

var passAll = filter{math.MaxUint64}

// A reader folds texts into words. It is not safe for concurrent use.
type reader struct {
	folder        *fold.Folder
	plain, folded []byte
	spaces        []uint64
}

func newReader() reader { return reader{folder: fold.NewFolder(fold.NewWords)} }

// add appends the words of a text without markup to those that are folded.
func (r *reader) add(text []byte) {
	before := len(r.folded)
	r.folded = r.folder.Append(r.folded[:max(0, before-1)], text)
	r.folded = r.folded[:max(before, len(r.folded))] // A text without words leaves the last space.
}

func (r *reader) eachGram(f filter, use func(gram uint64, number, end int)) {
	r.folded = slices.Grow(r.folded, 8)
	blocks := (len(r.folded) + 63) / 64
	r.spaces = slices.Grow(r.spaces[:0], blocks)[:blocks]
	vector.Places(r.folded, ' ', r.spaces)
	eachGram(r.folded, r.spaces, f, use)
}

// weightOf returns about how much a word says, beside one of English. Some scripts have a word for each character.
func weightOf(text []byte) float32 {
	first, _ := utf8.DecodeRune(text)
	switch _, isAlone := fold.IsWordRune(first); {
	case !isAlone:
		return 1
	case unicode.Is(unicode.Han, first):
		return 0.5
	}
	return 0.25
}
