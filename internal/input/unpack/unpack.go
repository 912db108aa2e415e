// Package unpack tells compressed data from its first bytes, reads it, and writes it again.
package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/docfreq/docfreq/internal/input/note"
)

// maxWindow is what zstd --long=31 needs, and more than any xz dictionary.
const maxWindow = 1 << 31

// Method returns the name of the compression that a file starts with, or "".
func Method(start []byte) string {
	has := func(at int, magic string) bool { return bytes.HasPrefix(start[min(at, len(start)):], []byte(magic)) }
	switch {
	case has(0, "\x1f\x8b\x08"):
		return "gzip"
	case has(0, "\x28\xb5\x2f\xfd"), has(1, "\x2a\x4d\x18") && start[0]>>4 == 5: // a frame, or a skippable one
		return "zstd"
	case has(0, "\xfd7zXZ\x00"):
		return "xz"
	case has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17\x72\x45\x38\x50\x90")): // a block, or the end
		return "bzip2"
	case has(0, "\x04\x22\x4d\x18"):
		return "lz4"
	case has(0, "\x5d\x00\x00") && len(start) > 13 && (start[12] == 0 || start[12] == 0xff) && start[13] == 0:
		return "lzma" // It has no magic, only its usual parameters, a size and a first zero.
	}
	return ""
}

// An Unpacker opens one stream after another, and keeps its memory between them. The caller must Close it.
type Unpacker struct{ zstd zstdDecoder }

// Open returns the data of a stream that is packed by a method.
func (u *Unpacker) Open(ctx context.Context, method string, from *bufio.Reader) (stream io.Reader, err error) {
	switch method {
	case "gzip":
		stream, err = newGzipReader(from)
	case "zstd":
		stream, err = u.zstd.open(from)
	case "lz4":
		stream = lz4.NewReader(from)
	case "lzma":
		stream, err = lzma.ReaderConfig{DictCap: maxWindow - 1}.NewReader(from)
	case "xz":
		stream, err = xz.ReaderConfig{DictCap: maxWindow - 1}.NewReader(bufio.NewReader(&xzEnd{from: from}))
	default:
		stream = bzip2.NewReader(from)
	}
	if err != nil {
		return nil, explain(method, err)
	}
	return &Layer{ctx, method, stream}, nil
}

// Close releases the memory.
func (u *Unpacker) Close() { u.zstd.close() }

// A Layer says, in an error from a decompressor or an archive, what the user can do.
type Layer struct {
	Ctx  context.Context
	Kind string
	From io.Reader
}

func (l *Layer) Read(p []byte) (int, error) {
	if err := l.Ctx.Err(); err != nil {
		return 0, err
	}
	n, err := l.From.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // Only EOF itself is a clean end.
		err = explain(l.Kind, err)
	}
	return n, err
}

func explain(method string, err error) error {
	switch {
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errWindow
	case method == "xz" && strings.Contains(err.Error(), "filter"): // The xz library has only words for this.
		return note.Refuse("it is packed with an xz filter that docfreq does not read; unpack it with xz -d FILE")
	}
	return note.Damaged(method, err)
}

// gzipReader reads member after member, and like gzip itself accepts zeros after the last.
type gzipReader struct {
	*gzip.Reader
	from *bufio.Reader
}

func newGzipReader(from *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(from)
	if err == nil {
		member.Multistream(false)
	}
	return gzipReader{member, from}, err
}

func (g gzipReader) Read(p []byte) (int, error) {
	for {
		n, err := g.Reader.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		} else if n > 0 {
			return n, nil
		}
		next, err := g.from.Peek(1)
		for ; err == nil && next[0] == 0; next, err = g.from.Peek(1) {
			_, _ = g.from.Discard(1) // This byte is in the buffer.
		}
		if err != nil {
			return 0, err
		}
		if err := g.Reset(g.from); err != nil {
			return 0, note.Damaged("gzip", err)
		}
		g.Multistream(false)
	}
}

// xzEnd fails unless a file ends with an xz footer and perhaps zeros. The xz library alone takes
// a file that is cut off between two blocks for whole.
type xzEnd struct {
	from  io.Reader
	tail  []byte // the last bytes before the zeros
	zeros int
}

func (x *xzEnd) Read(p []byte) (int, error) {
	const footer = 12
	n, err := x.from.Read(p)
	if data := bytes.TrimRight(p[:n], "\x00"); len(data) > 0 {
		x.tail = append(append(x.tail, make([]byte, min(x.zeros, footer))...), data[max(0, len(data)-footer):]...)
		x.tail = x.tail[max(0, len(x.tail)-footer):]
		x.zeros = n - len(data)
	} else {
		x.zeros += n
	}
	if errors.Is(err, io.EOF) && (len(x.tail) < footer || string(x.tail[10:]) != "YZ" ||
		crc32.ChecksumIEEE(x.tail[4:10]) != binary.LittleEndian.Uint32(x.tail)) {
		err = errors.New("it has no footer")
	}
	return n, err
}
