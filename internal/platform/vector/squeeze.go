package vector

// Squeeze appends a text without its ASCII spaces and controls, and with its ASCII letters in lower case. It stops at
// the first other character that may be a space or have a case, and returns how far that is. Most Han characters
// pass. Out must have room for the text and a vector more.
func Squeeze(out, text []byte) ([]byte, int) {
	n, at := len(out), 0
	out = out[:n+len(text)+width]
	if hasAVX2 && len(text) >= width {
		n, at = squeezeAVX2(&out[0], n, &text[0], len(text))
	}
	return squeezeFrom(out, n, text, at)
}

// StopsSqueeze reports whether a byte starts a character that Squeeze leaves to its caller. The bytes from 0xe4 to
// 0xe9 start U+4000 to U+9FFF.
func StopsSqueeze(b byte) bool { return b >= 0xc0 && (b < 0xe4 || b > 0xe9) }

// squeezeFrom writes every byte, and moves on unless that was a space.
func squeezeFrom(out []byte, n int, text []byte, at int) ([]byte, int) {
	for ; at < len(text) && !StopsSqueeze(text[at]); at++ {
		b := text[at]
		if b-'A' < 26 {
			b |= ' '
		}
		out[n] = b
		if b > ' ' {
			n++
		}
	}
	return out[:n], at
}
