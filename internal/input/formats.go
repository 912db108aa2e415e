package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A format is one way in which a file holds documents.
type format struct {
	name    string
	endings []string
	read    func(*Reader, *source) error
	// A format with a magic is known by its first bytes, whatever the file's name.
	magic func(start []byte) bool
	// A format with a look is guessed from its decoded text, if the file's name does not tell.
	look func(start []byte) bool

	fields   bool // whether its records have fields
	binary   bool // whether the reader gets the bytes before decoding
	sequence bool
}

var (
	filesFormat = &format{name: "files", read: (*Reader).readWhole, binary: true}
	nulFormat   = &format{name: "nul", read: func(r *Reader, s *source) error { return r.readRecords(s, 0) }}
	linesFormat = &format{name: "lines", read: func(r *Reader, s *source) error { return r.readRecords(s, '\n') }}

	formats = []*format{
		filesFormat, nulFormat, linesFormat, jsonlFormat, jsonFormat, csvFormat, tsvFormat, parquetFormat, arrowFormat,
		warcFormat, fastaFormat, fastqFormat, genbankFormat,
	}
)

// Formats returns the names that Options.Format may have.
func Formats() (names []string) {
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

var packedEndings = []string{".gz", ".bgz", ".zst", ".zstd", ".xz", ".bz2", ".lzma", ".lz4"}

// unpackedName returns a name without the endings of compression.
func unpackedName(name string) string {
	for slices.Contains(packedEndings, strings.ToLower(filepath.Ext(name))) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// ending returns the ending of a name, in lower case, before any of compression.
func ending(name string) string { return strings.ToLower(filepath.Ext(unpackedName(name))) }

// stem returns a file's name without its folder and its endings.
func stem(name string) string {
	name = filepath.Base(unpackedName(name))
	return strings.TrimSuffix(name, filepath.Ext(name))
}

func (f *format) claims(name string) bool { return slices.Contains(f.endings, ending(name)) }

func findFormat(fits func(*format) bool) *format {
	if i := slices.IndexFunc(formats, fits); i >= 0 {
		return formats[i]
	}
	return nil
}

func formatByName(name string) *format {
	end := ending(name)
	return findFormat(func(f *format) bool { return slices.Contains(f.endings, end) })
}

// chooseFormat returns the format that the user named. Without one, each file in a folder is a
// document, unless the options ask for records; for a named file, content and name decide.
func (r *Reader) chooseFormat(s *source, start []byte) *format {
	if r.format != nil {
		return r.format
	}
	if !s.named && !s.inSequences && !r.readsRecords() {
		return filesFormat
	}
	if known := findFormat(func(f *format) bool { return f.magic != nil && f.magic(start) }); known != nil {
		return known
	}
	start, _ = r.decoder.whole(start) // What is decoded before a fault is enough to tell.
	start = bytes.TrimLeft(start, whiteSpace)
	named := formatByName(s.path)
	guessed := findFormat(func(f *format) bool { return f.look != nil && f.look(start) })
	prose := slices.Contains([]string{".md", ".markdown", ".rst", ".eml"}, ending(s.path))
	switch {
	case guessed == fastqFormat, guessed != nil && guessed.sequence && named != nil && named.sequence:
		return guessed
	case r.patterns != nil && named != nil && r.isBareList(named, start):
		return filesFormat
	case named != nil:
		return named
	case guessed != nil && (!guessed.sequence || !prose):
		return guessed
	case r.namesFields():
		return csvFormat
	}
	return filesFormat
}

// readDocuments reads a source that is neither compressed nor an archive.
func (r *Reader) readDocuments(s *source, start []byte) error {
	f := r.chooseFormat(s, start)
	if err := r.checkReadable(s, start); err != nil {
		return err
	}
	wantsSequences := s.whole(r) || s.inSequences
	switch {
	case wantsSequences && !s.named && (!f.sequence && (len(start) > 0 || s.inSequences) || s.isDerived):
		r.note(sideFile, s.path)
		return nil
	case (r.namesFields() || r.options.Name != "") && !f.fields:
		return fmt.Errorf("%s: it is read as %s, which has no fields for %s or %s; name its %s",
			s.path, f.name, r.fields.textFlag, r.fields.nameFlag, r.fields.formatFlag)
	case wantsSequences && len(start) == 0:
		f = fastaFormat
	case wantsSequences && !f.sequence:
		return s.failure(errors.New("it does not look like FASTA, FASTQ, GenBank or EMBL, which --per-file and " +
			"--file-list need; leave it out, or name its --format"))
	}
	if r.sniffing && !f.sequence && len(start) > 0 {
		return errSniffed
	}
	r.Files++
	if r.patterns != nil {
		f = r.patterns.begin(s, f)
	}
	if name := r.decoder.unmarkedUTF16(start); name != "" && f == filesFormat {
		r.note(unmarkedUTF16, s.path)
	} else if name != "" && f != nulFormat && !f.binary {
		return s.failure(errUnmarked(name))
	}
	if !f.binary {
		s.Reader = r.decoder.stream(s.Reader)
	}
	// The old Mac OS ends lines with CR alone. A table's reader sees to that itself, outside of quotes.
	endsWithCR := bytes.IndexByte(start, '\n') < 0 && bytes.IndexByte(start, '\r') >= 0 && !r.decoder.none
	if endsWithCR && (f.sequence || f == jsonlFormat || f.name == "") {
		s.Reader = bufio.NewReaderSize(returnsAsNewlines{s.Reader}, bufferBytes)
	}
	r.labels = r.labels[:0]
	return f.read(r, s)
}
