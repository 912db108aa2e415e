package blocks

import (
	"encoding/binary"
	"slices"

	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// bases keeps DNA at two bits a letter, which needs no unpacking in blocks. All but its four commonest bytes are
// exceptions, of about three bytes each.
type bases struct {
	codes   []byte // four to a byte, the first lowest
	places  *bitvec.Positions
	others  []byte      // the byte at each of those places
	letters [256]uint32 // the four letters of each byte of codes
}

// planBases returns the four commonest bytes of a text, and the size that they would give it.
func planBases(text []byte) (common []byte, size int) {
	var counts [256]int
	const samples, sampleBytes = 256, 1 << 10
	sampled := 0
	for at := 0; at < len(text); at += max(sampleBytes, len(text)/samples) {
		for _, b := range text[at:min(len(text), at+sampleBytes)] {
			counts[b]++
			sampled++
		}
	}
	others := sampled
	for range 4 {
		best := slices.Index(counts[:], slices.Max(counts[:]))
		common, others = append(common, byte(best)), others-counts[best]
		counts[best] = -1
	}
	return common, len(text)/4 + int(3*float64(len(text))*float64(others)/float64(sampled))
}

func saveBases(s section.Set, text, common []byte) {
	const isOther = 4
	codeOf := slices.Repeat([]byte{isOther}, 256)
	for code, letter := range common {
		codeOf[letter] = byte(code)
	}
	codes := make([]byte, (len(text)+3)/4)
	var places []uint32
	var others []byte
	for at, letter := range text {
		code := codeOf[letter]
		if code == isOther {
			places, others = append(places, uint32(at)), append(others, letter)
		}
		codes[at/4] |= code % isOther << (at % 4 * 2)
	}
	section.Put(s, "letters", common)
	section.Put(s, "codes", codes)
	section.Put(s, "others", others)
	bitvec.SavePositions(s.Sub("places"), len(text)+1, append(places, uint32(len(text))))
}

func openBases(s section.Set, length int) *bases {
	b := &bases{
		codes: section.Get[byte](s, "codes"), others: section.Get[byte](s, "others"),
		places: bitvec.OpenPositions(s.Sub("places")),
	}
	common := section.Get[byte](s, "letters")
	if s.Require(len(common) == 4 && len(b.codes) == (length+3)/4 && b.places.Len() == len(b.others)+1, "codes") {
		for codes := range b.letters {
			for i := range 4 {
				b.letters[codes] |= uint32(common[codes>>(2*i)%4]) << (8 * i)
			}
		}
	}
	return b
}

func (b *bases) read(out []byte, from int) {
	one := func(at int) byte { return byte(b.letters[b.codes[at/4]] >> (at % 4 * 8)) }
	done := 0
	for ; done < len(out) && (from+done)%4 != 0; done++ {
		out[done] = one(from + done)
	}
	codes, letters := b.codes[(from+done)/4:], &b.letters
	for ; done+8 <= len(out); done, codes = done+8, codes[2:] {
		binary.LittleEndian.PutUint64(out[done:done+8], uint64(letters[codes[1]])<<32|uint64(letters[codes[0]]))
	}
	for ; done < len(out); done++ {
		out[done] = one(from + done)
	}
	for k := b.places.Rank(from); k < len(b.others); k++ {
		at := b.places.Select(k) - from
		if at >= len(out) {
			break
		}
		out[at] = b.others[k]
	}
}
