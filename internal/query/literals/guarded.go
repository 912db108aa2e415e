package literals

import (
	"bytes"
	"math/bits"
)

// A Guard describes the text near a string, where that is part of a pattern that may have mismatches. The zero
// value lets everything pass.
type Guard struct {
	Word   uint64 // eight bytes of the pattern
	Care   uint64 // the top bit of each of them that must be as it is
	Offset int32  // from the string's start to theirs
	Most   int32  // of them that may differ
}

func (g *Guard) passes(text []byte, at int) bool {
	const lows = 0x7f7f7f7f7f7f7f7f
	at += int(g.Offset)
	if at < 0 || at+8 > len(text) {
		return true
	}
	diff := load(text[at:]) ^ g.Word
	return bits.OnesCount64((diff&lows+lows|diff)&g.Care) <= int(g.Most)
}

// Guarded finds strings that are so short and so many that nearly every place has one, as the pieces of DNA
// probes are. It looks up each place that passes a coarse filter, and drops nearly all that it finds by
// their guards, which lie in the table itself. It is safe for concurrent use.
type Guarded struct {
	texts   [][]byte
	classes []guardedClass
}

// A guardedClass has the strings that are looked up by their first few bytes.
type guardedClass struct {
	length  int
	shift   uint
	starts  []int32 // of each bucket's entries
	entries []guardedEntry
	isUsed  *[1 << filterBits]uint8 // 1 for the hashes of its strings
}

// filterBits makes a table that stays in the first cache.
const filterBits = 15

type guardedEntry struct {
	Guard
	number int32
}

// NewGuarded prepares some strings, none of them empty, and a guard for each.
func NewGuarded(texts [][]byte, guards []Guard) *Guarded {
	var byLength [9][]int32
	for number, text := range texts {
		length := min(max(len(text)&^1, 1), 8)
		byLength[length] = append(byLength[length], int32(number))
	}
	g := &Guarded{texts: texts}
	for length, numbers := range byLength {
		if len(numbers) == 0 {
			continue
		}
		width := bits.Len(uint(len(numbers))) + 3
		c := guardedClass{
			length, uint(64 - width), make([]int32, 1<<width+2), make([]guardedEntry, len(numbers)),
			new([1 << filterBits]uint8),
		}
		for _, number := range numbers {
			c.starts[c.bucket(padded(texts[number]))+2]++
			c.isUsed[padded(texts[number])*c.multiplier()>>(64-filterBits)] = 1
		}
		for bucket := range 1 << width {
			c.starts[bucket+2] += c.starts[bucket+1]
		}
		for _, number := range numbers {
			next := &c.starts[c.bucket(padded(texts[number]))+1]
			c.entries[*next] = guardedEntry{guards[number], number}
			*next++
		}
		g.classes = append(g.classes, c)
	}
	return g
}

func padded(text []byte) uint64 {
	var word [8]byte
	copy(word[:], text)
	return load(word[:])
}

func (c *guardedClass) bucket(word uint64) uint64 {
	return (word<<(uint(64-8*c.length)%64)>>8 ^ word&0xff) * 0x9e3779b97f4a7c15 >> (c.shift % 64)
}

// multiplier hashes a word. Its low zeros push the bytes past the class's length out of the product.
func (c *guardedClass) multiplier() uint64 { return 0x9e3779b97f4a7c15 << (64 - 8*c.length) }

// rowPlaces is how many places are filtered at a time.
const rowPlaces = 256

// filter lists the places of a row that pass. It has no branch, as no processor could predict one.
func (c *guardedClass) filter(row *[rowPlaces + 8]byte, passed *[rowPlaces]uint8) int {
	isUsed, multiplier, count := c.isUsed, c.multiplier(), uint(0)
	for i := 0; i < rowPlaces; i += 2 {
		passed[count%rowPlaces] = uint8(i)
		count += uint(isUsed[load(row[i:i+8])*multiplier>>(64-filterBits)])
		passed[count%rowPlaces] = uint8(i + 1)
		count += uint(isUsed[load(row[i+1:i+9])*multiplier>>(64-filterBits)])
	}
	return int(count)
}

// Each passes use the matches whose guards pass, in no useful order.
func (g *Guarded) Each(text []byte, use func(number, at int)) {
	var passed [rowPlaces]uint8
	var last [rowPlaces + 8]byte
	for start := 0; start < len(text); start += rowPlaces {
		row := &last
		if len(text)-start >= len(last) {
			row = (*[rowPlaces + 8]byte)(text[start:])
		} else {
			copy(last[:], text[start:])
		}
		for k := range g.classes {
			c := &g.classes[k]
			for _, place := range passed[:c.filter(row, &passed)] {
				at := start + int(place)
				bucket := c.starts[c.bucket(load(row[place:])):][:2]
				for i := bucket[0]; i < bucket[1] && at < len(text); i++ {
					if e := &c.entries[i]; e.passes(text, at) && bytes.HasPrefix(text[at:], g.texts[e.number]) {
						use(int(e.number), at)
					}
				}
			}
		}
	}
}
