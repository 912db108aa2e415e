package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

const (
	// MaxLayers is the most layers of compression and archive around one file.
	MaxLayers = 8
	// maxWindow is what zstd --long=31 needs, and more than any xz dictionary.
	maxWindow = 1 << 31
	// startBytes is how much of a file decides its format.
	startBytes = 1 << 16
)

// compression returns the name of the compression that a file starts with, or "".
func compression(start []byte) string {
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

// readSource peels off one layer, or reads the documents if there is none.
func (r *Reader) readSource(s *source) error {
	start := s.start()
	method := compression(start)
	archive := archiveReader(s, start)
	switch {
	case r.options.NoUnpack || method == "" && archive == nil:
		return r.readDocuments(s, start)
	case s.depth == MaxLayers:
		return s.failure(fmt.Errorf("it is packed in more than %d layers; unpack it first", MaxLayers))
	case method == "":
		return archive(r, s)
	}
	inner := &source{file: s.file, depth: s.depth + 1}
	inner.size = 0
	stream, err := r.decompress(method, s)
	if err != nil {
		return s.failure(damaged(method, err))
	}
	r.feed(inner, &layer{r.ctx, method, stream})
	return r.readSource(inner)
}

func (r *Reader) decompress(method string, s *source) (io.Reader, error) {
	switch method {
	case "gzip":
		return newGzipReader(s.Reader)
	case "zstd":
		return r.zstd.open(s.depth, s.Reader)
	case "lz4":
		return lz4.NewReader(s.Reader), nil
	case "lzma":
		return lzma.ReaderConfig{DictCap: maxWindow - 1}.NewReader(s.Reader)
	case "xz":
		return xz.ReaderConfig{DictCap: maxWindow - 1}.NewReader(bufio.NewReader(&xzEnd{from: s.Reader}))
	}
	return bzip2.NewReader(s.Reader), nil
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
			return 0, noEOF(err)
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

func noEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// zstdDecoder keeps a decoder for each depth, as their windows are large.
type zstdDecoder [MaxLayers + 1]*zstd.Decoder

func (d *zstdDecoder) open(depth int, from io.Reader) (_ io.Reader, err error) {
	if d[depth] == nil {
		d[depth], err = zstd.NewReader(from, zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderConcurrency(1),
			zstd.WithDecoderLowmem(true))
		return d[depth], err
	}
	return d[depth], d[depth].Reset(from)
}

func (d *zstdDecoder) close() {
	for i, decoder := range d {
		if decoder != nil {
			decoder.Close()
			d[i] = nil
		}
	}
}

// A layer says, in an error from a decompressor or an archive, what the user can do.
type layer struct {
	ctx  context.Context
	kind string
	from io.Reader
}

func (l *layer) Read(p []byte) (int, error) {
	if err := l.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := l.from.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // Only EOF itself is a clean end.
		err = damaged(l.kind, err)
	}
	return n, err
}

var errStream = errors.New("download or copy it again")

// A refusal is about sound data that cannot be read, so it is not reported as damage.
type refusal struct{ error }

func damaged(kind string, err error) error {
	if errors.Is(err, errStream) || errors.As(err, new(refusal)) {
		return err
	}
	// The xz library has only words for this.
	if kind == "xz" && strings.Contains(err.Error(), "filter") {
		return refusal{errors.New("it is packed with an xz filter that docfreq does not read; " +
			"unpack it with xz -d FILE")}
	}
	return fmt.Errorf("the %s data is cut off or damaged (%s); %w", kind, noEOF(err).Error(), errStream)
}

// withRandomAccess calls use with the source's bytes, from a temporary file if they come as a stream.
func (s *source) withRandomAccess(use func(io.ReaderAt, int64) error) error {
	if s.random != nil {
		return use(s.random, s.size)
	}
	copied, err := os.CreateTemp("", "docfreq")
	if err != nil {
		return fmt.Errorf("%s: cannot make a temporary copy: %w; set TMPDIR, or unpack the file first",
			s.path, fserr.Cause(err))
	}
	defer os.Remove(copied.Name())
	defer copied.Close()
	size, err := io.Copy(copied, s.Reader)
	if errors.Is(err, errStream) {
		return s.failure(err)
	} else if err != nil {
		return fmt.Errorf("%s: cannot make a temporary copy: %w; set TMPDIR, or unpack the file first",
			s.path, fserr.Cause(err))
	}
	return use(copied, size)
}
