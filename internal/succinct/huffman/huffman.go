// Package huffman makes the prefix codes of the entropy-coded counters.
package huffman

import (
	"cmp"
	"math/bits"
	"slices"
)

// Lengths returns, for each symbol, one more than the length of its code, or 0 if its count
// is 0. No code is longer than limit, and a lone symbol's is empty. There may be at most
// 2^limit symbols in use.
func Lengths(counts []int, limit int) []uint8 {
	// Raising the rarest counts shortens the longest codes, and costs little.
	for floor := 1; ; floor += floor/2 + 1 {
		if lengths := unlimited(counts, floor); int(slices.Max(lengths)) <= limit+1 {
			return lengths
		}
	}
}

func unlimited(counts []int, floor int) []uint8 {
	type node struct{ weight, symbol, parent, depth int }
	var nodes []node
	for symbol, count := range counts {
		if count > 0 {
			nodes = append(nodes, node{weight: max(count, floor), symbol: symbol})
		}
	}
	slices.SortStableFunc(nodes, func(a, b node) int { return cmp.Compare(a.weight, b.weight) })
	// The leaves and the merged nodes are two queues, both in order of weight.
	leaves := len(nodes)
	for leaf, merged := 0, leaves; len(nodes) < 2*leaves-1; {
		parent := node{}
		for range 2 {
			queue := &merged
			if leaf < leaves && (merged == len(nodes) || nodes[leaf].weight <= nodes[merged].weight) {
				queue = &leaf
			}
			parent.weight += nodes[*queue].weight
			nodes[*queue].parent = len(nodes)
			*queue++
		}
		nodes = append(nodes, parent)
	}
	for i := len(nodes) - 2; i >= 0; i-- {
		nodes[i].depth = nodes[nodes[i].parent].depth + 1
	}
	lengths := make([]uint8, len(counts))
	for _, leaf := range nodes[:leaves] {
		lengths[leaf.symbol] = uint8(leaf.depth + 1)
	}
	return lengths
}

// A Code is a code word, to be read from its lowest bit.
type Code struct {
	Word   uint64
	Length int
}

// Each passes the canonical code of each symbol in use to do: shorter codes first, and then
// by symbol. Lengths over limit, which only damage makes, are left out.
func Each(lengths []uint8, limit int, do func(symbol int, code Code)) {
	var next [18]uint64
	for _, stored := range lengths {
		if stored > 0 && int(stored) <= limit {
			next[stored+1]++
		}
	}
	for stored := 2; stored <= limit+1; stored++ {
		next[stored] = (next[stored] + next[stored-1]) << 1
	}
	for symbol, stored := range lengths {
		if length := int(stored) - 1; length >= 0 && length <= limit {
			do(symbol, Code{bits.Reverse64(next[stored]) >> (64 - length), length})
			next[stored]++
		}
	}
}

// Codes returns the canonical code of each symbol.
func Codes(lengths []uint8, limit int) []Code {
	codes := make([]Code, len(lengths))
	Each(lengths, limit, func(symbol int, code Code) { codes[symbol] = code })
	return codes
}

// Fill makes a decoding table of 2^limit entries, indexed by the next bits of a stream.
func Fill[T any](table []T, lengths []uint8, entry func(symbol, length int) T) {
	Each(lengths, bits.Len(uint(len(table)))-1, func(symbol int, code Code) {
		value := entry(symbol, code.Length)
		for i := int(code.Word); i < len(table); i += 1 << code.Length {
			table[i] = value
		}
	})
}
