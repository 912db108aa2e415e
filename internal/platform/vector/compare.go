package vector

import (
	"encoding/binary"
	"math/bits"
)

// Each byte of a word is 1 in ones, and has its top bit set in highs.
const ones, highs = 0x0101010101010101, 0x8080808080808080

// CommonPrefix returns how many bytes two strings share at their start.
func CommonPrefix(a, b []byte) (length int) {
	limit := min(len(a), len(b))
	for ; length+8 <= limit; length += 8 {
		if diff := binary.LittleEndian.Uint64(a[length:]) ^ binary.LittleEndian.Uint64(b[length:]); diff != 0 {
			return length + bits.TrailingZeros64(diff)/8
		}
	}
	for length < limit && a[length] == b[length] {
		length++
	}
	return length
}

// Reach is the number of bytes that CommonPrefixes reads of each string at once.
const Reach = width

// CommonPrefixes compares the strings of a text that start at starts[2i] and starts[2i+1], and stores in lengths[i]
// how many bytes they share before either has the byte stop. The starts must lie within the text.
func CommonPrefixes(text []byte, stop byte, starts, lengths []int32) {
	done := 0
	if hasAVX2 && len(lengths) > 0 {
		_ = starts[2*len(lengths)-1]
		done = commonPrefixesAVX2(&text[0], len(text), &starts[0], &lengths[0], len(lengths), stop)
	}
	commonPrefixesFrom(text, stop, starts, lengths, done)
}

func commonPrefixesFrom(text []byte, stop byte, starts, lengths []int32, i int) {
	for ; i < len(lengths); i++ {
		lengths[i] = int32(commonPrefixBefore(text[starts[2*i]:], text[starts[2*i+1]:], stop))
	}
}

func commonPrefixBefore(a, b []byte, stop byte) (length int) {
	limit := min(len(a), len(b))
	for ; length+8 <= limit; length += 8 {
		word := binary.LittleEndian.Uint64(a[length:])
		ends := zeroBytes(word ^ uint64(stop)*ones)
		if differences := word ^ binary.LittleEndian.Uint64(b[length:]) | ends; differences != 0 {
			return length + bits.TrailingZeros64(differences)/8
		}
	}
	for length < limit && a[length] == b[length] && a[length] != stop {
		length++
	}
	return length
}

// zeroBytes sets the top bit of each byte of a word that is 0, and no other bit.
func zeroBytes(word uint64) uint64 { return ^((word&^highs + ^uint64(highs)) | word) & highs }

// Places sets bit i%64 of masks[i/64] if text[i] is b, and clears all other bits. Masks must have just the words
// that the text needs.
func Places(text []byte, b byte, masks []uint64) {
	done := 0
	if hasAVX2 && len(text) >= 64 {
		done = len(text) / 64
		_ = masks[done-1]
		placesAVX2(&text[0], &masks[0], done, b)
	}
	placesFrom(text[64*done:], b, masks[done:])
}

func placesFrom(text []byte, b byte, masks []uint64) {
	// Multiplying by this moves the low bit of each byte into the top byte.
	const gather = 0x0102040810204080
	clear(masks)
	at := 0
	for ; at+8 <= len(text); at += 8 {
		equal := zeroBytes(binary.LittleEndian.Uint64(text[at:]) ^ uint64(b)*ones)
		masks[at/64] |= equal >> 7 * gather >> 56 << (at % 64)
	}
	for ; at < len(text); at++ {
		if text[at] == b {
			masks[at/64] |= 1 << (at % 64)
		}
	}
}
