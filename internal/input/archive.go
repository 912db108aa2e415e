package input

import (
	"archive/tar"
	"archive/zip"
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
	const tarMagicAt = 257
	switch {
	case !s.named && !isArchiveName(s.path):
		return nil
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("PK\x05\x06")):
		return (*Reader).readZip
	case len(start) > tarMagicAt+8 && (string(start[tarMagicAt:][:6]) == "ustar\x00" ||
		string(start[tarMagicAt:][:8]) == "ustar  \x00"),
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
		isCompanion(within):
		a.note(otherEnding, s.path)
		return nil
	}
	a.census.add(s.file)
	stream, err := open()
	if err != nil {
		return a.tolerate(s.failure(err), badFile)
	}
	s.Reader = a.buffer(s.depth, &layer{a.ctx, a.kind, stream})
	return a.tolerate(a.readSource(s), badFile)
}

// isCompanion picks out the files that come with a data set. An archive is read in one pass,
// so it cannot be sifted as a folder is.
func isCompanion(name string) bool {
	base := strings.ToUpper(path.Base(name))
	return formatByName(name) != nil || slices.Contains([]string{
		".md", ".md5", ".crc", ".fai", ".py", ".pdf", ".html",
	}, ending(name)) ||
		slices.ContainsFunc([]string{"README", "LICENSE", "MD5SUM", "_SUCCESS", "."}, func(prefix string) bool {
			return strings.HasPrefix(base, prefix)
		})
}

func (a *archive) finish() {
	if a.format == nil && !a.options.PerFile && a.options.Text == "" {
		a.census.report(a.Reader, a.outer.path)
	}
}

func (r *Reader) readTar(s *source) error {
	a := archive{Reader: r, outer: s, kind: "tar"}
	tail := &zeroCounter{from: s.Reader}
	members := tar.NewReader(tail)
	for {
		header, err := members.Next()
		switch {
		case errors.Is(err, io.EOF) && tail.zeros >= 512:
			a.finish()
			// A checksum of the compression around the archive comes after its end.
			if _, err := io.Copy(io.Discard, s.Reader); err != nil {
				return s.failure(err)
			}
			return nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return s.failure(damaged(a.kind, err))
		case header.Typeflag == tar.TypeXGlobalHeader:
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
		a.finish()
		return nil
	})
}
