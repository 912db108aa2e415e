package input

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/unpack"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// MaxLayers is the most layers of compression and archive around one file.
const MaxLayers = 8

type openFile interface {
	io.ReadCloser
	io.ReaderAt
}

// An opening is what each open file takes. A reader uses it again for the next, unless something still refers to it.
// With many small files, that spares a twentieth of a scan's time.
type opening struct {
	source format.Source
	meter  meter
}

// readEntry reads one file, or all files of one sample.
func (r *Reader) readEntry(f *File) error {
	r.StartFile(f.Number)
	if err := r.withSource(f, r.readSource); err != nil || f.Sample == "" {
		return err
	}
	for _, other := range f.More {
		if err := r.withSource(&File{File: other}, r.readSource); err != nil {
			return err
		}
	}
	return r.EmitContigs(f.Sample, f.Path)
}

// withSource opens a file for the time of a call.
func (r *Reader) withSource(f *File, use func(*format.Source) error) error {
	if r.opening == nil {
		r.opening = new(opening)
	}
	s, metered := &r.opening.source, &r.opening.meter
	*s = format.Source{File: f.File}
	stream := r.options.Stdin
	var opened openFile
	switch {
	case f.isStdin:
		s.Path = "stdin"
	case f.pipe == nil || f.pipe.from == nil:
		var err error
		if opened, err = openListed(r.base.Resolve(f.Path), &s.File); err != nil {
			return s.Failure(err)
		}
		if f.pipe == nil {
			defer opened.Close()
		}
		stream = opened
	}
	if f.pipe != nil {
		stream = f.pipe.open(stream, r.Sniffing)
	}
	if r.patterns != nil && f.Size == 0 {
		stream, r.patterns.live, r.opening = s.Live(stream), s, nil
	}
	before, weight := r.BytesRead, f.Size+f.Estimate
	*metered = meter{r.Ctx, stream, &r.BytesRead}
	r.Feed(s, metered)
	if f.Estimate > 0 { // Most files end within their start, which tells their size for less than the system would.
		s.File.Size, s.Estimate = int64(len(s.Start())), 0
		if s.File.Size == format.StartBytes {
			s.File.Size = sizeOf(opened)
		}
	}
	if s.File.Size > 0 {
		s.Random = opened
	}
	err := use(s)
	r.BytesRead = before + cmp.Or(weight, r.BytesRead-before)
	return err
}

// readSource peels off one layer, or reads the documents if there is none.
func (r *Reader) readSource(s *format.Source) error {
	start := s.Start()
	method := unpack.Method(start)
	archive := archiveReader(s, start)
	switch {
	case r.NoUnpack || method == "" && archive == nil:
		return r.ReadDocuments(s)
	case s.Depth == MaxLayers:
		return s.Failure(fmt.Errorf("it is packed in more than %d layers; unpack it first", MaxLayers))
	case method == "":
		return adviseNoUnpack(s, archive(r, s))
	}
	return adviseNoUnpack(s, r.withUnpacked(s, method, r.readSource))
}

func (r *Reader) withUnpacked(s *format.Source, method string, use func(*format.Source) error) error {
	unpacker := &r.unpackers[s.Depth]
	stream, err := unpacker.Open(r.Ctx, method, s.Reader)
	if unpacker.IsLarge() {
		defer unpacker.Close()
	}
	if err != nil {
		return s.Failure(err)
	}
	inner := &format.Source{File: s.File, Depth: s.Depth + 1}
	inner.File.Size = 0
	r.Feed(inner, stream)
	return use(inner)
}

// adviseNoUnpack adds to the error of a packed file that was only found. A tree of code has odd ones for its tests.
func adviseNoUnpack(s *format.Source, err error) error {
	if s.Named || s.Depth > 0 || !note.IsBad(err) {
		return err
	}
	return option.Errorf("%w; {no-unpack} reads packed files as they are", err)
}

// An Unpacked file has been opened through its one layer of compression, if it has one.
type Unpacked struct {
	*format.Source
	Packed   []byte // the file's first bytes, or nil if it is not compressed
	Format   *format.Format
	IsNested bool // whether it is an archive, or has more compression inside
}

// Unpack opens a file for the time of a call, which may pass it to ReadDocuments.
func (r *Reader) Unpack(f *File, use func(Unpacked) error) error {
	r.StartFile(f.Number)
	var packed []byte
	inside := func(s *format.Source) error {
		isNested := archiveReader(s, s.Start()) != nil || unpack.Method(s.Start()) != ""
		return use(Unpacked{s, packed, r.Choose(s), isNested && !r.NoUnpack})
	}
	return r.withSource(f, func(s *format.Source) error {
		method := unpack.Method(s.Start())
		if method == "" || r.NoUnpack {
			return inside(s)
		}
		packed = bytes.Clone(s.Start())
		return r.withUnpacked(s, method, inside)
	})
}

// CopyFile writes a file's bytes as they are on disk.
func (r *Reader) CopyFile(out io.Writer, f *File) error {
	return r.withSource(f, func(s *format.Source) error {
		_, err := io.Copy(out, s.Reader)
		return err
	})
}

// A meter counts the bytes read, and stops when its context ends.
type meter struct {
	ctx   context.Context
	from  io.Reader
	total *int64
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.from.Read(p)
	*m.total += int64(n)
	return n, err
}
