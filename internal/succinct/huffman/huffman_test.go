package huffman

import (
	"slices"
	"testing"
)

func TestLengthsAreOptimal(t *testing.T) {
	if got := Lengths([]int{45, 13, 0, 12, 16, 9, 5}, 10); !slices.Equal(got, []uint8{2, 4, 0, 4, 4, 5, 5}) {
		t.Errorf("the lengths, plus one, are %v", got)
	}
}

func TestLimitedCodesDecode(t *testing.T) {
	const limit = 6
	for symbols := 1; symbols <= 1<<limit; symbols++ {
		counts := make([]int, symbols)
		for i := range counts {
			counts[i] = 1 << (i % 40)
		}
		lengths, table := Lengths(counts, limit), make([]int, 1<<limit)
		Fill(table, lengths, func(symbol, _ int) int { return symbol })
		for symbol, code := range Codes(lengths, limit) {
			for rest := range uint64(1) << (limit - code.Length) {
				if got := table[code.Word|rest<<code.Length]; got != symbol {
					t.Fatalf("%d symbols: the code of %d decodes to %d", symbols, symbol, got)
				}
			}
		}
	}
}
