package bitvec

import "math/bits"

// SelectInWord returns the position of the one that has rank ones before it, or 64 if there is none.
// It sums the ones of each byte, finds the first byte whose running sum passes rank, and looks into that byte.
func SelectInWord(word uint64, rank int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	sums := word - word>>1&0x5555555555555555
	sums = sums&0x3333333333333333 + sums>>2&0x3333333333333333
	sums = (sums + sums>>4) & 0x0f0f0f0f0f0f0f0f * ones
	shift := uint(bits.TrailingZeros64(^((uint64(rank)*ones|highs)-sums)&highs)) &^ 7
	if shift == 64 {
		return 64
	}
	rank -= int(sums << 8 >> shift & 0xff)
	return int(shift) + int(selectInByte[rank&7][uint8(word>>shift)])
}

var selectInByte = func() (table [8][256]uint8) {
	for b := range 256 {
		for rank, rest := 0, uint8(b); rest != 0; rank, rest = rank+1, rest&(rest-1) {
			table[rank][b] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return table
}()
