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
	"slices"
	"strings"
)

func isArchiveName(name string) bool {
	return slices.Contains([]string{".tar", ".tgz", ".txz", ".tbz2", ".tzst", ".zip"}, ending(name))
}

// archiveReader returns how to read a source as a folder, or nil. Many kinds of document are
// zip files inside, so one that was only found must be named like an archive too.
func archiveReader(s *source, start []byte) func(*Reader, *source) error {
	switch {
	case !s.named && !isArchiveName(s.path):
		return nil
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("PK\x05\x06")):
		return (*Reader).readZip
	case isTarHeader(start),
		ending(s.path) == ".tar" && bytes.IndexByte(start, 0) >= 0: // an old one, or an empty one
		return (*Reader).readTar
	}
	return nil
}

// An archive is being read as a folder. Nothing in it is written to disk, so its names are only names.
type archive struct {
	*Reader
	outer  *source
	kind   string
	census census

	seen map[string]bool
	// An archive is read in one pass, so its first file that is no companion tells whether it holds sequences.
	decided, ofSequences bool
	heldBack             []heldMember // the companions before that one
	lastGenome           file
}

// errOffice names the most common archive that is no collection.
var errOffice = errors.New("it is an office document, not an archive of text; save it as CSV or plain text")

func (a *archive) member(name string, mode fs.FileMode, size int64, open func() (io.Reader, error)) error {
	within := strings.TrimPrefix(path.Clean("/"+name), "/")
	s := &source{file: file{path: a.outer.path + "/" + within, size: size}, depth: a.outer.depth + 1}
	switch {
	case a.outer.id != "":
		return a.outer.failure(errors.New("a file list cannot name an archive; unpack it first"))
	case within == "[Content_Types].xml" && !isArchiveName(a.outer.path):
		return a.outer.failure(errOffice)
	case mode.IsDir() || !a.admits(s.path, within, mode):
		return nil
	case strings.HasPrefix(path.Base(within), "._"):
		a.note(macOSFork, s.path)
		return nil
	case a.format != nil && len(a.format.endings) > 0 && len(a.options.Include) == 0 && !a.format.claims(within) &&
		(isCompanion(within) || formatByName(within) != nil):
		a.note(otherEnding, s.path)
		return nil
	}
	a.classify(s, within)
	stream, err := open()
	if err != nil {
		return a.tolerate(s.failure(err), badFile)
	}
	const smallCompanion, mostHeld = 1 << 20, 64
	if !a.decided && a.outer.named && size < smallCompanion && len(a.heldBack) < mostHeld {
		data, err := io.ReadAll(io.LimitReader(&layer{a.ctx, a.kind, stream}, smallCompanion))
		if err != nil {
			return a.tolerate(s.failure(err), badFile)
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

// A heldMember is a README or the like, which waits until it is known what the archive holds.
type heldMember struct {
	*source
	data []byte
}

func (a *archive) readHeldBack() error {
	for len(a.heldBack) > 0 {
		held := a.heldBack[0]
		a.heldBack = a.heldBack[1:]
		if err := a.readMember(held.source, bytes.NewReader(held.data)); err != nil {
			return err
		}
	}
	return nil
}

func (a *archive) readMember(s *source, stream io.Reader) error {
	s.inSequences = a.ofSequences && a.format == nil
	a.feed(s, &layer{a.ctx, a.kind, stream})
	return a.tolerate(a.readSource(s), badFile)
}

// classify notes what a member's name tells.
func (a *archive) classify(s *source, within string) {
	if a.seen == nil {
		a.seen = map[string]bool{}
	}
	if a.seen[within] {
		a.note(repeatedMember, s.path)
	}
	a.seen[within] = true
	named := formatByName(within)
	if !a.decided && !isCompanion(within) {
		a.decided = true
		a.ofSequences = a.outer.named && named != nil && named.sequence
	}
	if _, isOwn := genomeOf(within); isOwn {
		a.lastGenome = s.file
	} else if a.options.PerFile && len(a.options.Include) == 0 {
		pair := []file{a.lastGenome, s.file}
		markDerived(pair)
		s.isDerived = pair[1].isDerived
	}
	a.census.add(s.file)
}

func (a *archive) finish() error {
	if a.format == nil && !a.readsRecords() && !a.ofSequences {
		a.census.report(a.Reader, a.outer.path)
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

func (r *Reader) readTar(s *source) error {
	a := archive{Reader: r, outer: s, kind: "tar"}
	tail := &zeroCounter{from: s.Reader}
	members := tar.NewReader(tail)
	for {
		header, err := members.Next()
		switch {
		case errors.Is(err, io.EOF) && tail.zeros >= 512:
			more, err := skipZeros(s.Reader)
			if err != nil {
				return s.failure(err)
			} else if !more {
				return a.finish()
			}
			members, tail.zeros = tar.NewReader(tail), 0
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return s.failure(damaged(a.kind, err))
		case header.Typeflag == tar.TypeXGlobalHeader, header.Typeflag == gnuFolderListing,
			header.Typeflag == gnuVolumeLabel:
		case header.Typeflag == gnuContinuation:
			return s.failure(errors.New("it is one volume of several; unpack them together with tar -xM"))
		case header.Typeflag == tar.TypeLink:
			r.note(hardLink, s.path+"/"+header.Name)
		default:
			if err := a.member(header.Name, header.FileInfo().Mode(), header.Size, func() (io.Reader, error) {
				return members, nil
			}); err != nil {
				return err
			}
			if _, err := io.Copy(io.Discard, members); err != nil {
				return s.failure(damaged(a.kind, err))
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

func (r *Reader) readZip(s *source) error {
	a := archive{Reader: r, outer: s, kind: "zip"}
	return s.withRandomAccess(func(data io.ReaderAt, size int64) error {
		members, err := zip.NewReader(data, size)
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
			return s.failure(damaged(a.kind, err))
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
