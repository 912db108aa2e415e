package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// A decoder turns text as it was saved into UTF-8, and never changes what it cannot read.
type decoder struct {
	none bool // take the bytes as they are
}

func newDecoder(name string) (decoder, error) {
	switch strings.ToLower(name) {
	case "", "auto", "utf-8", "utf8":
		return decoder{}, nil
	case "none":
		return decoder{none: true}, nil
	}
	return decoder{}, fmt.Errorf("unknown encoding %q; choose auto or none", name)
}

const utf8Mark = "\xef\xbb\xbf"

// choose returns the length of the byte-order mark that starts a text, and how to convert the
// rest; nil for not at all.
func (d decoder) choose(start []byte) (mark int, convert transform.Transformer) {
	switch {
	case d.none:
	case bytes.HasPrefix(start, []byte(utf8Mark)):
		return len(utf8Mark), nil
	case bytes.HasPrefix(start, []byte("\xff\xfe")):
		return 2, strictUTF16{order: binary.LittleEndian}
	case bytes.HasPrefix(start, []byte("\xfe\xff")):
		return 2, strictUTF16{order: binary.BigEndian}
	}
	return 0, nil
}

func (d decoder) whole(text []byte) ([]byte, error) {
	mark, convert := d.choose(text)
	if convert == nil {
		return text[mark:], nil
	}
	converted, _, err := transform.Bytes(convert, text[mark:])
	return converted, err
}

// stream waits for no more bytes than could still be a mark, so a first short line from a pipe
// gets through.
func (d decoder) stream(from *bufio.Reader) *bufio.Reader {
	start, _ := from.Peek(1) // An error comes again at the next read.
	if len(start) > 0 && start[0] >= utf8Mark[0] {
		start, _ = from.Peek(len(utf8Mark))
	}
	mark, convert := d.choose(start)
	_, _ = from.Discard(mark) // These bytes are in the buffer.
	if convert == nil {
		return from
	}
	return bufio.NewReaderSize(transform.NewReader(from, convert), 1<<16)
}

var errUTF16 = errors.New("the file starts like UTF-16 but is not valid UTF-16; take its bytes as they are with --encoding none")

// strictUTF16 fails where the decoder of x/text would put a replacement character.
type strictUTF16 struct {
	transform.NopResetter
	order binary.ByteOrder
}

func (t strictUTF16) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read+2 <= len(src) {
		r, size := rune(t.order.Uint16(src[read:])), 2
		if utf16.IsSurrogate(r) {
			if size = 4; read+size > len(src) {
				break
			}
			if r = utf16.DecodeRune(r, rune(t.order.Uint16(src[read+2:]))); r == utf8.RuneError {
				return written, read, errUTF16
			}
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written, read = written+utf8.EncodeRune(dst[written:], r), read+size
	}
	if read < len(src) {
		if err = transform.ErrShortSrc; atEOF {
			err = errUTF16
		}
	}
	return written, read, err
}
