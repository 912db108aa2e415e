package literals

import (
	"bytes"
	"math/bits"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// Many finds the strings of a table. It is safe for concurrent use.
//
// The strings are grouped by length, so that a short one does not slow the rest. A group looks at every
// stride-th place of the text, and each of its strings is entered under the grams at its first stride
// offsets. So exactly one of the places that are looked at finds each match:
//
//	text     . . . | . . . | . . . | . . .     stride 4
//	string       s t r i n g                   found by its gram at offset 1
type Many struct {
	few    []numbered
	groups []*group
}

type numbered struct {
	One
	number int
}

// A group of at most this many strings is faster with a pass for each.
const fewStrings = 3

type group struct {
	table     *Table
	grams     *Grams
	stride    int
	shapes    []shape // a hash table
	automaton func() *automaton
}

// A shape says that some strings of one length have a gram at one offset. However many share it, as those
// with one prefix do, it costs one lookup of the text there.
type shape struct {
	check  uint32
	length uint32 // 0 if the slot is empty
	offset uint8
	number int32 // of the string, or -1 if there are several
}

// NewMany prepares the strings of a table, none of them empty.
func NewMany(table *Table) *Many { return newMany(table, 7) }

// NewManyInProse is NewMany for text in which 17 bytes are rare, unlike in related genomes. That saves a pass.
func NewManyInProse(table *Table) *Many { return newMany(table, 6) }

// newMany groups the strings by the bits of their lengths, up to those of the last group.
func newMany(table *Table, longClass int) *Many {
	byLength := make([][]int, longClass+1)
	for number, text := range table.Strings {
		class := min(bits.Len(uint(len(text))), longClass)
		byLength[class] = append(byLength[class], number)
	}
	m := new(Many)
	for _, numbers := range byLength {
		if len(numbers) > fewStrings {
			m.groups = append(m.groups, newGroup(table, numbers))
			continue
		}
		for _, number := range numbers {
			m.few = append(m.few, numbered{NewOne(table.Strings[number]), number})
		}
	}
	return m
}

func newGroup(table *Table, numbers []int) *group {
	// A gram should be long enough to be rare even in DNA. What is left of the shortest string goes to the
	// stride, as far as the entries stay few.
	const longestStride, mostEntries = 16, 1 << 20
	shortest := len(table.Strings[numbers[0]])
	for _, number := range numbers {
		shortest = min(shortest, len(table.Strings[number]))
	}
	rare := 6 + bits.Len(uint(len(numbers)))*2/3
	stride := max(1, min(shortest-rare+1, longestStride, mostEntries/len(numbers)))
	entries := stride * len(numbers)
	g := &group{table: table, stride: stride, grams: NewGrams(min(shortest-stride+1, MaxGram), entries)}
	g.shapes = raw.NewTable[shape](1 << bits.Len(uint(entries+entries/2)))
	g.automaton = sync.OnceValue(func() *automaton { return newAutomaton(table, numbers) })
	for _, number := range numbers {
		text := table.Strings[number]
		for offset := range stride {
			g.add(g.grams.Hash(text[offset:]), shape{
				length: uint32(len(text)), offset: uint8(offset), number: int32(number),
			})
		}
	}
	return g
}

func (g *group) slot(at uint64) *shape { return &g.shapes[at&uint64(len(g.shapes)-1)] }

func (g *group) add(hash uint64, s shape) {
	g.grams.Add(hash)
	s.check = uint32(hash >> 32)
	for at := hash; ; at++ {
		switch other := g.slot(at); {
		case other.length == 0:
			*other = s
			return
		case other.check == s.check && other.length == s.length && other.offset == s.offset:
			other.number = -1
			return
		}
	}
}

// Each passes every match to use, in no useful order.
func (m *Many) Each(text []byte, use func(number, at int)) {
	for _, one := range m.few {
		one.Each(text, func(at int) { use(one.number, at) })
	}
	for _, g := range m.groups {
		g.each(text, use)
	}
}

func (g *group) each(text []byte, use func(number, at int)) {
	const lookupWork = 16
	work := 0
	g.grams.Each(text, g.stride, func(at int, hash uint64) bool {
		if work > 2*workPerByte*at+workAllowance {
			g.automaton().each(text, max(0, at-g.stride+1), use)
			return false
		}
		for i := hash; g.slot(i).length > 0; i++ {
			s := g.slot(i)
			start, end := at-int(s.offset), at-int(s.offset)+int(s.length)
			if s.check != uint32(hash>>32) || start < 0 || end > len(text) {
				continue
			}
			work += lookupWork + int(s.length)
			number := int(s.number)
			if number < 0 {
				number = g.table.Number(text[start:end])
			} else if !bytes.Equal(text[start:end], g.table.Strings[number]) {
				continue
			}
			if number >= 0 {
				use(number, start)
			}
		}
		return true
	})
}
