// Package output writes results: tab-separated for a pipe, aligned for a terminal, or as JSON Lines.
package output

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

var escapeLetter = [256]byte{'\t': 't', '\n': 'n', '\r': 'r', '\\': '\\'}

// AppendPiped appends text with tab, newline, carriage return and backslash escaped.
func AppendPiped(out, text []byte) []byte {
	if isPlain(text) {
		return append(out, text...)
	}
	for _, b := range text {
		if letter := escapeLetter[b]; letter != 0 {
			out, b = append(out, '\\'), letter
		}
		out = append(out, b)
	}
	return out
}

// isPlain rules out, eight bytes at a time, any backslash or byte up to a carriage return.
func isPlain(text []byte) bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	faultsIn := func(word uint64) uint64 {
		slashes := word ^ '\\'*ones
		return (word-('\r'+1)*ones)&^word | (slashes-ones)&^slashes
	}
	if len(text) < 4 {
		var letters byte
		for _, b := range text {
			letters |= escapeLetter[b]
		}
		return letters == 0
	} else if len(text) < 8 {
		start, end := binary.LittleEndian.Uint32(text), binary.LittleEndian.Uint32(text[len(text)-4:])
		return faultsIn(uint64(start)<<32|uint64(end))&highs == 0
	}
	faults := func(at int) uint64 { return faultsIn(binary.LittleEndian.Uint64(text[at:])) }
	last := len(text) - 8
	// The same steps for every short text are predictable.
	found := faults(0) | faults(min(8, last)) | faults(min(16, last)) | faults(last)
	for at := 24; at < last; at += 8 {
		found |= faults(at)
	}
	return found&highs == 0
}

// AppendVisible is AppendPiped, and also writes as \xHH whatever could steer a terminal:
// control characters, changes of direction, and bytes that are not UTF-8.
func AppendVisible(out, text []byte) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if escapeLetter[text[0]] == 0 &&
			(unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == utf8.RuneError && size == 1) {
			for _, b := range text[:size] {
				out = fmt.Appendf(out, `\x%02x`, b)
			}
		} else {
			out = AppendPiped(out, text[:size])
		}
		text = text[size:]
	}
	return out
}

// AppendPage is AppendVisible for a whole document, whose lines, tabs and backslashes stay.
func AppendPage(out, text []byte) []byte {
	return appendVisibleBut("\\\t\n", out, bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")))
}

// Line returns a message as one line that is safe for a terminal. Backslashes stay single.
func Line(message string) string {
	for i := range len(message) {
		if message[i] < ' ' || message[i] > '~' {
			return string(appendVisibleBut(`\`, nil, []byte(message)))
		}
	}
	return message
}

func appendVisibleBut(kept string, out, text []byte) []byte {
	for {
		at := bytes.IndexAny(text, kept)
		if at < 0 {
			return AppendVisible(out, text)
		}
		out = append(AppendVisible(out, text[:at]), text[at])
		text = text[at+1:]
	}
}

// AppendJSON appends a field of a JSON object. If the text is not UTF-8, the field has
// replacement characters, and a second one named NAME_base64 has the bytes.
func AppendJSON(out []byte, name string, text []byte) []byte {
	out = append(append(append(out, '"'), name...), `":"`...)
	for _, r := range string(text) {
		switch {
		case r == '"':
			out = append(out, `\"`...)
		case r < utf8.RuneSelf && escapeLetter[r] != 0:
			out = append(out, '\\', escapeLetter[r])
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			out = fmt.Appendf(out, `\u%04x`, r)
		default:
			out = utf8.AppendRune(out, r)
		}
	}
	if !utf8.Valid(text) {
		out = append(append(append(out, `","`...), name...), `_base64":"`...)
		out = base64.StdEncoding.AppendEncode(out, text)
	}
	return append(out, '"')
}

// JSONString returns a text as a JSON string, with replacement characters for what is not UTF-8.
func JSONString(text string) []byte {
	return AppendJSON(nil, "", []byte(strings.ToValidUTF8(text, string(utf8.RuneError))))[len(`"":`):]
}
