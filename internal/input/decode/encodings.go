package decode

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// Encodings lists some of the names that an encoding may have.
var Encodings = []string{
	"auto", "none", "utf-16le", "utf-16be", "windows-1252", "iso-8859-15", "koi8-r", "shift_jis", "euc-kr", "gb18030",
	"big5", "macintosh",
}

// standardName returns the web's or IANA's name for one of Python's, given without - and _.
func standardName(bare string) string {
	switch bare {
	case "cp932", "ms932", "mskanji", "shiftjis":
		return "shift_jis"
	case "cp936", "ms936", "euccn":
		return "gbk"
	case "cp949", "ms949", "uhc":
		return "euc-kr"
	case "cp950", "ms950", "big5hkscs":
		return "big5"
	case "macroman":
		return "macintosh"
	case "maccyrillic":
		return "x-mac-cyrillic"
	case "cp874", "tis620":
		return "windows-874"
	case "cp858":
		return "ibm00858"
	case "cp1140":
		return "ibm01140"
	case "hz":
		return "hz-gb-2312"
	case "latin", "latin1":
		return "iso-8859-1"
	case "latin9":
		return "iso-8859-15"
	}
	if part, found := strings.CutPrefix(bare, "iso8859"); found {
		return "iso-8859-" + part
	}
	return bare
}

// New returns the decoder of an encoding, by any of its usual names.
func New(name string) (Decoder, error) {
	name = strings.ToLower(name)
	bare := strings.NewReplacer("-", "", "_", "", " ", "").Replace(name)
	wide := func(order binary.ByteOrder) (Decoder, error) {
		return Decoder{named: func() transform.Transformer { return strictUTF16{order: order} }}, nil
	}
	switch bare {
	case "", "auto", "utf8", "utf8sig", "u8", "cp65001":
		return Decoder{}, nil
	case "none":
		return Decoder{None: true}, nil
	case "utf16", "utf16le":
		return wide(binary.LittleEndian)
	case "utf16be":
		return wide(binary.BigEndian)
	case "utf32", "utf32le":
		return Decoder{named: strict(utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), name)}, nil
	case "utf32be":
		return Decoder{named: strict(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), name)}, nil
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "_", "-"), standardName(bare)} {
		legacy, err := htmlindex.Get(spelling)
		if err != nil || legacy == encoding.Replacement {
			legacy, _ = ianaindex.IANA.Encoding(spelling) // nil if it is unknown or has no decoder
		}
		if table, ok := legacy.(*charmap.Charmap); ok {
			return Decoder{named: newSingleByte(table, bare, name)}, nil
		} else if legacy != nil {
			return Decoder{named: strict(legacy, name)}, nil
		}
	}
	const message = "unknown encoding %q; give a name from Python's, the web's or IANA's list, such as %s"
	return Decoder{}, fmt.Errorf(message, name, strings.Join(Encodings, ", "))
}

func errInvalid(name string) error {
	return option.Errorf("the text is not valid %s; name another {encoding}, or none", name)
}

// singleByte decodes by a table, in which RuneError marks an invalid byte.
type singleByte struct {
	transform.NopResetter
	runes [256]rune
	fault error
}

// newSingleByte follows the web, which reads ASCII and some of ISO 8859 as their Windows supersets.
// But ASCII has no high bytes, and in ISO 8859 those that Windows leaves out are valid controls.
func newSingleByte(table *charmap.Charmap, bare, name string) func() transform.Transformer {
	t := &singleByte{fault: errInvalid(name)}
	isISO := strings.HasPrefix(bare, "iso8859") || strings.HasPrefix(bare, "l")
	for b := range t.runes {
		t.runes[b] = table.DecodeByte(byte(b))
		if b >= 0x80 && strings.HasSuffix(bare, "ascii") {
			t.runes[b] = utf8.RuneError
		} else if isISO && b < 0xa0 && t.runes[b] == utf8.RuneError {
			t.runes[b] = rune(b)
		}
	}
	return func() transform.Transformer { return t }
}

func (t *singleByte) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for ; read < len(src); read++ {
		r := t.runes[src[read]]
		if r == utf8.RuneError {
			return written, read, t.fault
		} else if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
	}
	return written, read, nil
}

// strict returns a maker of decoders that fail where those of x/text put a replacement character.
func strict(legacy encoding.Encoding, name string) func() transform.Transformer {
	spelled, _ := legacy.NewEncoder().Bytes([]byte(replacement)) // Most encodings cannot write one.
	return func() transform.Transformer { return noReplacement{legacy.NewDecoder(), spelled, errInvalid(name)} }
}

const replacement = string(utf8.RuneError)

type noReplacement struct {
	transform.Transformer
	spelled []byte // a true replacement character in this encoding
	fault   error
}

func (t noReplacement) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	written, read, err = t.Transformer.Transform(dst, src, atEOF)
	made, genuine := bytes.Count(dst[:written], []byte(replacement)), 0
	if made > 0 && len(t.spelled) > 0 {
		genuine = bytes.Count(src[:read], t.spelled)
	}
	if made > genuine {
		return bytes.Index(dst[:written], []byte(replacement)), read, t.fault
	}
	return written, read, err
}
