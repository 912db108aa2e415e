// Package decode turns text as it was saved into UTF-8.
package decode

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// A Decoder reads one encoding, and never changes what it cannot read.
type Decoder struct {
	None  bool                         // take the bytes as they are
	named func() transform.Transformer // for text without a byte-order mark; nil for UTF-8
}

// UnmarkedUTF16 names the byte order in which a text without a mark reads as UTF-16, or returns "".
func (d Decoder) UnmarkedUTF16(start []byte) string {
	const sample = 32
	start = start[:min(len(start), sample)&^1]
	if d.None || d.named != nil || len(start) < 4 {
		return ""
	}
	for zeros, name := range []string{"utf-16be", "utf-16le"} {
		fits := true
		for i := 0; i < len(start); i += 2 {
			fits = fits && start[i+zeros] == 0 && start[i+1-zeros] >= '\t'
		}
		if fits {
			return name
		}
	}
	return ""
}

// ErrUnmarked refuses text that UnmarkedUTF16 has named.
func ErrUnmarked(name string) error {
	return option.Errorf("it looks like UTF-16 without a byte-order mark; "+
		"say so with %s, or take its bytes with {encoding none}", option.Setting{Name: "encoding", Value: name})
}

// FirstInvalid returns the offset of the first byte that is not UTF-8.
func FirstInvalid(text []byte) (at int) {
	for at < len(text) {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return at
}

// UTF8Mark is the byte-order mark in UTF-8.
const UTF8Mark = "\xef\xbb\xbf"

// Choose returns the length of the byte-order mark that starts a text, and how to convert the
// rest; nil for not at all.
func (d Decoder) Choose(start []byte) (mark int, convert transform.Transformer) {
	switch {
	case d.None:
	case bytes.HasPrefix(start, []byte(UTF8Mark)):
		return len(UTF8Mark), nil
	case bytes.HasPrefix(start, []byte("\xff\xfe\x00\x00")):
		return 4, strict(utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32")()
	case bytes.HasPrefix(start, []byte("\x00\x00\xfe\xff")):
		return 4, strict(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32")()
	case bytes.HasPrefix(start, []byte("\xff\xfe")):
		return 2, strictUTF16{order: binary.LittleEndian}
	case bytes.HasPrefix(start, []byte("\xfe\xff")):
		return 2, strictUTF16{order: binary.BigEndian}
	case d.named != nil:
		return 0, d.named()
	}
	return 0, nil
}

// IsNamed reports whether the user has named an encoding other than UTF-8.
func (d Decoder) IsNamed() bool { return d.named != nil }

// Whole decodes a text. With an error it returns what came before the fault.
func (d Decoder) Whole(text []byte) ([]byte, error) {
	mark, convert := d.Choose(text)
	if convert == nil {
		return text[mark:], nil
	}
	converted, _, err := transform.Bytes(convert, text[mark:])
	return converted, err
}

// Stream decodes a reader. It waits for no more bytes than could still be a mark, so a first short line from a pipe
// gets through.
func (d Decoder) Stream(from *bufio.Reader) *bufio.Reader {
	start, _ := from.Peek(1) // An error comes again at the next read.
	if len(start) > 0 && (start[0] >= UTF8Mark[0] || start[0] == 0) {
		start, _ = from.Peek(4)
	}
	mark, convert := d.Choose(start)
	_, _ = from.Discard(mark) // These bytes are in the buffer.
	if convert == nil {
		return from
	}
	return bufio.NewReaderSize(transform.NewReader(from, convert), from.Size())
}

var errUTF16 = option.Errorf("the text is not valid UTF-16; take its bytes as they are with {encoding none}")

// strictUTF16 fails where the decoder of x/text would put a replacement character.
type strictUTF16 struct {
	transform.NopResetter
	order binary.ByteOrder
}

func (t strictUTF16) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read+2 <= len(src) {
		r, size := rune(t.order.Uint16(src[read:])), 2
		if utf16.IsSurrogate(r) {
			size = 4
			if read+size > len(src) {
				break
			}
			r = utf16.DecodeRune(r, rune(t.order.Uint16(src[read+2:])))
			if r == utf8.RuneError {
				return written, read, errUTF16
			}
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	if read < len(src) {
		err = transform.ErrShortSrc
		if atEOF {
			err = errUTF16
		}
	}
	return written, read, err
}
