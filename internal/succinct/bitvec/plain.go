package bitvec

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Plain stores the bits as they are, with the rank at every 512th bit and the position of
// every 256th one: about 6% more for each. Rank and Select cost two cache misses.
var Plain = Encoding{
	Name:    "plain",
	Build:   func(s section.Set, b *Bits) { buildPlain(s, b, plainRankShift) },
	Open:    func(s section.Set) Vector { return openPlain(s) },
	Predict: func(s *Stats) int { return predictPlain(s.Len, s.Ones, plainRankShift) },
}

const (
	plainRankShift = 3 // log2 of the words between two ranks
	selectPeriod   = 256
	// scanLimit is the most bits that Select scans before it searches the ranks instead.
	scanLimit = 2048
)

type plain struct {
	words     []uint64
	rankShift int
	ranks     Ints
	ones      Ints // the position of every selectPeriod-th one, then the length
}

func buildPlain(s section.Set, b *Bits, rankShift int) {
	words := b.Words()
	total, _ := b.counts()
	ranks := NewInts((len(words)-1)>>rankShift+1, total)
	rank := 0
	for i, word := range words {
		if i&(1<<rankShift-1) == 0 {
			ranks.Set(i>>rankShift, rank)
		}
		rank += bits.OnesCount64(word)
	}
	s.PutParams(rankShift)
	section.Put(s, "words", words)
	ranks.Save(s.Sub("ranks"))
	samplePositions(b, 0, total).Save(s.Sub("ones"))
}

// samplePositions samples the count ones of b, after XOR of each word with flip.
func samplePositions(b *Bits, flip uint64, count int) Ints {
	last := (count + selectPeriod - 1) / selectPeriod
	samples := NewInts(last+1, b.n)
	for i, k, rank := 0, 0, 0; k < last; i++ {
		word := b.words[i] ^ flip
		ones := bits.OnesCount64(word)
		if k*selectPeriod < rank+ones {
			samples.Set(k, 64*i+SelectInWord(word, k*selectPeriod-rank))
			k++
		}
		rank += ones
	}
	samples.Set(last, b.n)
	return samples
}

func predictPlain(n, ones, rankShift int) int {
	return n + paramsBits + PredictInts(n/64>>rankShift+1, ones) + PredictInts(ones/selectPeriod+2, n)
}

func openPlain(s section.Set) *plain {
	p := &plain{words: section.Get[uint64](s, "words"), ranks: OpenInts(s.Sub("ranks")), ones: OpenInts(s.Sub("ones"))}
	s.Params(&p.rankShift)
	s.Require(p.rankShift < 16, "params")
	return p
}

func (p *plain) Rank(i int) int {
	index, shift := i>>6, p.rankShift&15
	rank := p.ranks.Get(index>>shift) + bits.OnesCount64(p.words[index]&(1<<(i&63)-1))
	for _, word := range p.words[index>>shift<<shift : index] {
		rank += bits.OnesCount64(word)
	}
	return rank
}

func (p *plain) Select(k int) int { return p.find(&p.ones, 0, k) }

// find is Select on the words XORed with flip, whose ones are sampled in samples.
func (p *plain) find(samples *Ints, flip uint64, k int) int {
	sample := int(uint(k) / selectPeriod)
	at := samples.Get(sample)
	rest := k - sample*selectPeriod
	if end := samples.Get(sample + 1); end-at > scanLimit {
		shift := p.rankShift + 6
		for lo, hi := at>>shift+1, end>>shift+1; lo < hi; {
			mid := (lo + hi) / 2
			rank := p.ranks.Get(mid)
			if flip != 0 {
				rank = mid<<shift - rank
			}
			if rank <= k {
				at, rest, lo = mid<<shift, k-rank, mid+1
			} else {
				hi = mid
			}
		}
	}
	index := at >> 6
	word := (p.words[index] ^ flip) >> (at & 63) << (at & 63)
	for count := bits.OnesCount64(word); count <= rest; count = bits.OnesCount64(word) {
		rest -= count
		index++
		word = p.words[index] ^ flip
	}
	return 64*index + SelectInWord(word, rest)
}
