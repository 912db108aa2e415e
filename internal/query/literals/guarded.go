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
// probes are. No filter helps there. So it looks each place up directly, and drops nearly all that it finds by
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
}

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
		c := guardedClass{length, uint(64 - width), make([]int32, 1<<width+2), make([]guardedEntry, len(numbers))}
		for _, number := range numbers {
			c.starts[c.bucket(padded(texts[number]))+2]++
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

// Each passes use the matches whose guards pass, in no useful order.
func (g *Guarded) Each(text []byte, use func(number, at int)) {
	for k := range g.classes {
		c := &g.classes[k]
		for at := 0; at+c.length <= len(text); at++ {
			var word uint64
			if at+8 <= len(text) {
				word = load(text[at:])
			} else {
				word = padded(text[at:])
			}
			bucket := c.starts[c.bucket(word):][:2]
			for i := bucket[0]; i < bucket[1]; i++ {
				if e := &c.entries[i]; e.passes(text, at) && bytes.HasPrefix(text[at:], g.texts[e.number]) {
					use(int(e.number), at)
				}
			}
		}
	}
}
