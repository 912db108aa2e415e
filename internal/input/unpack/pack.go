package unpack

import (
	"bytes"
	"encoding/binary"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// CanPack reports whether NewPacker knows a method.
func CanPack(method string) bool { return method != "bzip2" }

// NewPacker returns a writer that packs as a file with some first bytes is packed, or not at all. With byRecord, one
// for gzip or zstd is a MemberWriter.
func NewPacker(out io.Writer, like []byte, byRecord bool) (io.WriteCloser, error) {
	switch Method(like) {
	case "gzip":
		if isBGZF(like) {
			return &bgzfWriter{out: out, packer: gzip.NewWriter(nil)}, nil
		}
		return &gzipWriter{out: out, packer: gzip.NewWriter(out)}, nil
	case "zstd":
		if byRecord {
			return newFrameWriter(out), nil
		}
		return zstd.NewWriter(out, zstd.WithEncoderConcurrency(2), zstd.WithZeroFrames(true))
	case "xz":
		return xz.NewWriter(out)
	case "lzma":
		return lzma.NewWriter(out)
	case "lz4":
		return lz4.NewWriter(out), nil
	}
	return plainWriter{out}, nil
}

type plainWriter struct{ io.Writer }

func (plainWriter) Close() error { return nil }

// A MemberWriter writes members that can each be unpacked alone, as the indexes of web crawls expect.
type MemberWriter interface {
	// EndMember starts a new member, unless the open one is empty.
	EndMember() error
}

// A frameWriter packs each member of zstd at once, as its header must give its size.
type frameWriter struct {
	out io.Writer
	// The library gives the size of a small frame only as a single segment, which for a large one needs a large window.
	small, large *zstd.Encoder
	data, frame  []byte
	hasFrames    bool
}

func newFrameWriter(out io.Writer) *frameWriter {
	// These options are valid.
	small, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true),
		zstd.WithSingleSegment(true))
	large, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	return &frameWriter{out: out, small: small, large: large}
}

func (f *frameWriter) Write(data []byte) (int, error) {
	f.data = append(f.data, data...)
	return len(data), nil
}

func (f *frameWriter) EndMember() error {
	if len(f.data) == 0 {
		return nil
	}
	return f.writeFrame()
}

func (f *frameWriter) writeFrame() error {
	encoder := f.small
	if len(f.data) > 1<<20 {
		encoder = f.large
	}
	f.frame = encoder.EncodeAll(f.data, f.frame[:0])
	f.data, f.hasFrames = f.data[:0], true
	_, err := f.out.Write(f.frame)
	return err
}

// Close ends the last frame. A file without data still gets one.
func (f *frameWriter) Close() error {
	if f.hasFrames {
		return f.EndMember()
	}
	return f.writeFrame()
}

type gzipWriter struct {
	out          io.Writer
	packer       *gzip.Writer
	begun, ended bool // whether the open member has data, and whether one came before it
}

func (m *gzipWriter) Write(data []byte) (int, error) {
	if len(data) == 0 {
		return 0, nil
	}
	m.begun = true
	return m.packer.Write(data)
}

func (m *gzipWriter) EndMember() error {
	if !m.begun {
		return nil
	}
	err := m.packer.Close()
	m.packer.Reset(m.out)
	m.begun, m.ended = false, true
	return err
}

// Close ends the last member. A file without data still gets one.
func (m *gzipWriter) Close() error {
	if m.ended {
		return m.EndMember()
	}
	return m.packer.Close()
}

// BGZF is gzip in members of under 64 KiB, each with its size in the extra field "BC". Samtools needs that to
// index a file.
const bgzfData, bgzfSizeAt = 0xff00, 16

func isBGZF(start []byte) bool {
	const hasExtra = 4
	return len(start) > bgzfSizeAt && start[3]&hasExtra != 0 && string(start[12:bgzfSizeAt]) == "BC\x02\x00"
}

type bgzfWriter struct {
	out          io.Writer
	packer       *gzip.Writer
	data, member bytes.Buffer
}

func (b *bgzfWriter) Write(data []byte) (n int, err error) {
	b.data.Write(data)
	for err == nil && b.data.Len() >= bgzfData {
		err = b.writeMember(b.data.Next(bgzfData))
	}
	return len(data), err
}

func (b *bgzfWriter) writeMember(data []byte) error {
	b.member.Reset()
	b.packer.Reset(&b.member)
	b.packer.Extra = []byte("BC\x02\x00\x00\x00")
	_, _ = b.packer.Write(data) // A buffer takes everything.
	_ = b.packer.Close()
	binary.LittleEndian.PutUint16(b.member.Bytes()[bgzfSizeAt:], uint16(b.member.Len()-1))
	_, err := b.member.WriteTo(b.out)
	return err
}

// Close ends the file with the empty member that readers look for, byte for byte.
func (b *bgzfWriter) Close() error {
	if b.data.Len() > 0 {
		if err := b.writeMember(b.data.Bytes()); err != nil {
			return err
		}
	}
	const end = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00\x1b\x00\x03\x00"
	_, err := io.WriteString(b.out, end+strings.Repeat("\x00", 8))
	return err
}
