package literals

import (
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// MaxGram is the most bytes that Grams hashes at a place.
const MaxGram = 32

// Grams is a filter for strings of one length. Each sets three bits of one word, so a test costs one
// load, and with 16 bits for each string it passes about one other in a hundred.
type Grams struct {
	length int
	mask   uint64 // of a gram's first word
	words  []uint64
}

// NewGrams returns an empty filter for about count strings.
func NewGrams(length, count int) *Grams {
	const fewestWords = 1 << 10
	return &Grams{
		length, 1<<(8*min(length, 8)) - 1, raw.NewTable[uint64](1 << bits.Len(uint(max(count/4, fewestWords)-1))),
	}
}

func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xbf58476d1ce4e5b9)
	return hi ^ lo
}

// Hash returns the hash of the gram that a text starts with.
func (g *Grams) Hash(text []byte) uint64 {
	switch {
	case g.length > 16:
		return mix(load(text), load(text[g.length-8:])) + mix(load(text[g.length-16:]), load(text[8:]))
	case g.length > 8:
		return mix(load(text), load(text[g.length-8:]))
	case len(text) >= 8:
		return mix(load(text)&g.mask, 0)
	}
	var padded [8]byte
	copy(padded[:], text[:g.length])
	return mix(load(padded[:]), 0)
}

func (g *Grams) place(hash uint64) (word *uint64, ones uint64) {
	return &g.words[hash>>32&uint64(len(g.words)-1)], 1<<(hash%64) | 1<<(hash>>6%64) | 1<<(hash>>12%64)
}

// Add puts a hash into the filter.
func (g *Grams) Add(hash uint64) {
	word, ones := g.place(hash)
	*word |= ones
}

// Each passes use the places, among every stride-th, whose gram passes the filter, until that returns
// false. It tests a row of places without a branch, so that their cache misses overlap.
func (g *Grams) Each(text []byte, stride int, use func(at int, hash uint64) bool) {
	const row, cachedWords = 64, 1 << 15
	var places [row]uint32
	var hashes [row]uint64
	for start := 0; start+g.length <= len(text); start += row * stride {
		count := min(row, (len(text)-g.length-start)/stride+1)
		g.hashRow(hashes[:count], text[start:], stride)
		if len(g.words) > cachedWords {
			for i, hash := range hashes[:count] {
				places[i] = uint32(hash>>32) & uint32(len(g.words)-1)
			}
			raw.Prefetch(g.words, places[:count], 0)
		}
		passed := uint64(0)
		for i, hash := range hashes[:count] {
			word, ones := g.place(hash)
			passed |= uint64(work.Bit(*word&ones == ones)) << (i & 63)
		}
		for ; passed != 0; passed &= passed - 1 {
			i := bits.TrailingZeros64(passed) % row
			if !use(start+i*stride, hashes[i]) {
				return
			}
		}
	}
}

// hashRow is Hash in a loop, with the choice of length made once.
func (g *Grams) hashRow(hashes []uint64, text []byte, stride int) {
	length := g.length
	switch {
	case length > 16:
		for i := range hashes {
			gram := text[i*stride:][:length]
			hashes[i] = mix(load(gram), load(gram[length-8:])) + mix(load(gram[length-16:]), load(gram[8:]))
		}
	case length > 8:
		for i := range hashes {
			gram := text[i*stride:][:length]
			hashes[i] = mix(load(gram), load(gram[length-8:]))
		}
	case len(text) >= len(hashes)*stride+8:
		for i := range hashes {
			hashes[i] = mix(load(text[i*stride:])&g.mask, 0)
		}
	default:
		for i := range hashes {
			hashes[i] = g.Hash(text[i*stride:])
		}
	}
}

func load(text []byte) uint64 { return binary.LittleEndian.Uint64(text) }
