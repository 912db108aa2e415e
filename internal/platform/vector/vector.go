// Package vector has the loops over text that are worth vector instructions. Each has a portable
// twin, which also finishes what is too short for a vector.
package vector

import (
	"bytes"
	"encoding/binary"
)

// A Pair is two bytes of a pattern, at their offsets in it.
type Pair struct {
	FirstAt, SecondAt int
	First, Second     byte
}

// Index returns the first place below end where a text has the pair, or -1. The text must reach past
// end by the greater offset.
func (p Pair) Index(text []byte, end int) int {
	at := 0
	if hasAVX2 && end >= width {
		_ = text[end-1+max(p.FirstAt, p.SecondAt)]
		at = indexPair(&text[p.FirstAt], &text[p.SecondAt], end, p.First, p.Second)
	}
	return p.indexFrom(text, at, end)
}

func (p Pair) indexFrom(text []byte, at, end int) int {
	for ; at < end; at++ {
		if text[at+p.FirstAt] != p.First {
			next := bytes.IndexByte(text[at+p.FirstAt:end+p.FirstAt], p.First)
			if next < 0 {
				break
			}
			at += next
		}
		if text[at+p.SecondAt] == p.Second {
			return at
		}
	}
	return -1
}

// width is the bytes in a vector.
const width = 32

// asciiWords maps an ASCII letter to lower case, keeps a digit, and makes all else a space.
var asciiWords = func() (table [128]byte) {
	for b := range table {
		switch lower := byte(b) | ' '; {
		case 'a' <= lower && lower <= 'z':
			table[b] = lower
		case '0' <= b && b <= '9':
			table[b] = byte(b)
		default:
			table[b] = ' '
		}
	}
	return table
}()

// Words appends the letters and digits of a text in lower case, with one space for each run of other
// bytes. It stops at the first byte that is not ASCII, and returns how far that is. Out may not be
// empty, and must have room for the text and a vector more.
func Words(out, text []byte) ([]byte, int) {
	n, at := len(out), 0
	out = out[:n+len(text)+width]
	if hasAVX2 && len(text) >= width {
		n, at = wordsAVX2(&out[0], n, &text[0], len(text))
	}
	return wordsFrom(out, n, text, at)
}

// wordsFrom writes every byte, and moves on unless that was a second space.
func wordsFrom(out []byte, n int, text []byte, at int) ([]byte, int) {
	for last := out[n-1]; at < len(text) && text[at] < 0x80; at++ {
		b := asciiWords[text[at]]
		out[n] = b
		if b|last != ' ' {
			n++
		}
		last = b
	}
	return out[:n], at
}

// Lower appends a text with its ASCII letters in lower case, eight bytes at a time.
func Lower(out, text []byte) []byte {
	start := len(out)
	out = append(out, text...)
	rest := out[start:]
	for ; len(rest) >= 8; rest = rest[8:] {
		word := binary.LittleEndian.Uint64(rest)
		low := word &^ highs
		upper := (low + (0x80-'A')*ones) &^ (low + (0x7f-'Z')*ones) &^ word & highs
		binary.LittleEndian.PutUint64(rest, word|upper>>2)
	}
	for i, b := range rest {
		if 'A' <= b && b <= 'Z' {
			rest[i] = b | ' '
		}
	}
	return out
}
