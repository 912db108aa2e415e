package input

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/unpack"
	"github.com/docfreq/docfreq/internal/input/walk"
)

// archiveReader returns how to read a source as a folder, or nil. Many kinds of document are
// zip files inside, so one that was only found must be named like an archive too.
func archiveReader(s *format.Source, start []byte) func(*Reader, *format.Source) error {
	switch {
	case !s.Named && !walk.IsArchiveName(s.Path):
		return nil
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("PK\x05\x06")):
		return (*Reader).readZip
	case isTarHeader(start),
		walk.Ending(s.Path) == ".tar" && bytes.IndexByte(start, 0) >= 0: // an old one, or an empty one
		return (*Reader).readTar
	}
	return nil
}

// An archive is being read as a folder. Nothing in it is written to disk, so its names are only names.
type archive struct {
	*Reader
	outer  *format.Source
	kind   string
	census census

	seen map[string]bool
	// An archive is read in one pass, so its first file that is no companion tells whether it holds sequences.
	decided, ofSequences bool
	heldBack             []heldMember // the companions before that one
	lastGenome           walk.File
}

// errOffice names the most common archive that is no collection.
var errOffice = errors.New("it is an office document, not an archive of text; save it as CSV or plain text")

func (a *archive) member(name string, mode fs.FileMode, size int64, open func() (io.Reader, error)) error {
	within := strings.TrimPrefix(path.Clean("/"+name), "/")
	s := &format.Source{File: walk.File{Path: a.outer.Path + "/" + within, Size: size}, Depth: a.outer.Depth + 1}
	switch {
	case a.outer.Sample != "":
		return a.outer.Failure(errors.New("a file list cannot name an archive; unpack it first"))
	case within == "[Content_Types].xml" && !walk.IsArchiveName(a.outer.Path):
		return a.outer.Failure(errOffice)
	case mode.IsDir() || !a.filter.Admits(s.Path, within, mode, &a.Summary):
		return nil
	case a.Format != nil && len(a.Format.Endings) > 0 && len(a.options.Include) == 0 && !a.Format.Claims(within) &&
		(isCompanion(within) || format.ByEnding(within) != nil):
		a.Note(note.OtherEnding, s.Path)
		return nil
	}
	stream, err := open()
	if err != nil {
		return a.Tolerate(s.Failure(err), note.BadFile)
	}
	if strings.HasPrefix(path.Base(within), "._") {
		buffered := bufio.NewReader(stream)
		if magic, _ := buffered.Peek(len(walk.MacOSMagic)); string(magic) == walk.MacOSMagic {
			a.Note(note.MacOSFork, s.Path)
			return nil
		}
		stream = buffered
	}
	a.classify(s, within)
	const smallCompanion, mostHeld = 1 << 20, 64
	if !a.decided && a.outer.Named && size < smallCompanion && len(a.heldBack) < mostHeld {
		data, err := io.ReadAll(io.LimitReader(a.layer(stream), smallCompanion))
		if err != nil {
			return a.Tolerate(s.Failure(err), note.BadFile)
		}
		a.heldBack = append(a.heldBack, heldMember{s, data})
		return nil
	}
	a.decided = true
	if err := a.readHeldBack(); err != nil {
		return err
	}
	return a.readMember(s, stream)
}

func isCompanion(name string) bool { return isSideFile(name) || hasNoFields(name) }

func (a *archive) layer(stream io.Reader) io.Reader {
	return &unpack.Layer{Ctx: a.Ctx, Kind: a.kind, From: stream}
}

// A heldMember is a README or the like, which waits until it is known what the archive holds.
type heldMember struct {
	*format.Source
	data []byte
}

func (a *archive) readHeldBack() error {
	for len(a.heldBack) > 0 {
		held := a.heldBack[0]
		a.heldBack = a.heldBack[1:]
		if err := a.readMember(held.Source, bytes.NewReader(held.data)); err != nil {
			return err
		}
	}
	return nil
}

func (a *archive) readMember(s *format.Source, stream io.Reader) error {
	s.InSequences = a.ofSequences && a.Format == nil
	a.Feed(s, a.layer(stream))
	return a.Tolerate(a.readSource(s), note.BadFile)
}

// classify notes what a member's name tells.
func (a *archive) classify(s *format.Source, within string) {
	if a.seen == nil {
		a.seen = map[string]bool{}
	}
	if a.seen[within] {
		a.Note(note.RepeatedMember, s.Path)
	}
	a.seen[within] = true
	named := format.ByEnding(within)
	if !a.decided && !isCompanion(within) {
		a.decided = true
		a.ofSequences = a.outer.Named && named != nil && named.IsSequence
	}
	if _, isOwn := genomeOf(within); isOwn {
		a.lastGenome = s.File
	} else if a.options.PerFile && len(a.options.Include) == 0 {
		pair := []walk.File{a.lastGenome, s.File}
		markDerived(pair)
		s.IsDerived = pair[1].IsDerived
	}
	a.census.add(s.File)
}

func (a *archive) finish() error {
	if a.Format == nil && !a.ReadsRecords() && !a.ofSequences && !a.OwnFormats {
		a.census.report(a.Reader, a.outer.Path)
	}
	return a.readHeldBack()
}

// These are GNU tar's own kinds of member, in incremental archives and those of several volumes.
const gnuFolderListing, gnuVolumeLabel, gnuContinuation = 'D', 'V', 'M'

// skipZeros passes the padding after an archive's end, and reports whether another was joined to it.
// Reading to the very end also checks the compression around the archive.
func skipZeros(from *bufio.Reader) (more bool, err error) {
	const block = 512
	for {
		data, err := from.Peek(block)
		if len(bytes.TrimLeft(data, "\x00")) > 0 {
			return true, nil
		}
		if errors.Is(err, io.EOF) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		_, _ = from.Discard(block) // These bytes are in the buffer.
	}
}

func isTarHeader(start []byte) bool {
	const magicAt = 257
	magic := start[min(magicAt, len(start)):]
	return bytes.HasPrefix(magic, []byte("ustar\x00")) || bytes.HasPrefix(magic, []byte("ustar  \x00"))
}

func (r *Reader) readTar(s *format.Source) error {
	a := archive{Reader: r, outer: s, kind: "tar"}
	tail := &zeroCounter{from: s.Reader}
	members := tar.NewReader(tail)
	for {
		header, err := members.Next()
		switch {
		case errors.Is(err, io.EOF) && tail.zeros >= 512:
			more, err := skipZeros(s.Reader)
			if err != nil {
				return s.Failure(err)
			} else if !more {
				return a.finish()
			}
			members, tail.zeros = tar.NewReader(tail), 0
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return s.Failure(note.Damaged(a.kind, err))
		case header.Typeflag == tar.TypeXGlobalHeader, header.Typeflag == gnuFolderListing,
			header.Typeflag == gnuVolumeLabel:
		case header.Typeflag == gnuContinuation:
			return s.Failure(errors.New("it is one volume of several; unpack them together with tar -xM"))
		case header.Typeflag == tar.TypeLink:
			r.Note(note.HardLink, s.Path+"/"+header.Name)
		default:
			if err := a.member(header.Name, header.FileInfo().Mode(), header.Size, func() (io.Reader, error) {
				return members, nil
			}); err != nil {
				return err
			}
			if _, err := io.Copy(io.Discard, members); err != nil {
				return s.Failure(note.Damaged(a.kind, err))
			}
			tail.zeros = 0
		}
	}
}

// A zeroCounter counts the zeros that end what was read. A tar file ends with blocks of them,
// and without that check one cut off between two members would pass for whole.
type zeroCounter struct {
	from  io.Reader
	zeros int
}

func (z *zeroCounter) Read(p []byte) (int, error) {
	n, err := z.from.Read(p)
	if kept := len(bytes.TrimRight(p[:n], "\x00")); kept > 0 {
		z.zeros = n - kept
	} else {
		z.zeros += n
	}
	return n, err
}

func (r *Reader) readZip(s *format.Source) error {
	a := archive{Reader: r, outer: s, kind: "zip"}
	return s.WithRandomAccess(func(data io.ReaderAt, size int64) error {
		members, err := zip.NewReader(data, size)
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
			return s.Failure(note.Damaged(a.kind, err))
		}
		for _, member := range members.File {
			err := a.member(strings.ReplaceAll(member.Name, `\`, "/"), member.Mode(), int64(member.UncompressedSize64),
				func() (io.Reader, error) {
					stream, err := member.Open()
					if member.Flags&1 != 0 || errors.Is(err, zip.ErrAlgorithm) {
						err = errors.New("it is encrypted, or packed by another method than deflate; " +
							"unzip the archive first")
					}
					return stream, err
				})
			if err != nil {
				return err
			}
		}
		return a.finish()
	})
}
