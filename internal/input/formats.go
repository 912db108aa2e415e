package input

import (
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
	fields  bool // whether its records have fields
	binary  bool // whether the reader gets the bytes before decoding
}

var (
	filesFormat = &format{name: "files", read: (*Reader).readWhole, binary: true}
	nulFormat   = &format{name: "nul", read: func(r *Reader, s *source) error { return r.readRecords(s, 0) }}
	linesFormat = &format{name: "lines", read: func(r *Reader, s *source) error { return r.readRecords(s, '\n') }}
	jsonlFormat = &format{name: "jsonl", endings: jsonEndings, read: (*Reader).readJSON, fields: true}
	jsonFormat  = &format{name: "json", endings: jsonEndings, read: (*Reader).readJSON, fields: true}
	csvFormat   = &format{
		name: "csv", endings: []string{".csv", ".tsv", ".tab"}, read: (*Reader).readTable, fields: true,
	}
	tsvFormat     = &format{name: "tsv", endings: []string{".tsv", ".tab"}, read: (*Reader).readTable, fields: true}
	parquetFormat = &format{
		name: "parquet", endings: []string{".parquet", ".pq"}, read: (*Reader).readParquet, fields: true, binary: true,
	}
	fastaFormat = &format{
		name: "fasta", endings: []string{
			".fa", ".fasta", ".fna", ".faa", ".ffn", ".frn", ".fas", ".fsa", ".mfa",
		}, read: (*Reader).readFASTA,
	}
	fastqFormat = &format{name: "fastq", endings: []string{".fq", ".fastq"}, read: (*Reader).readFASTQ}

	jsonEndings = []string{".jsonl", ".ndjson", ".json"}
	formats     = []*format{
		filesFormat, nulFormat, linesFormat, jsonlFormat, jsonFormat, csvFormat, tsvFormat, parquetFormat, fastaFormat,
		fastqFormat,
	}
)

// Formats returns the names that Options.Format may have.
func Formats() (names []string) {
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

var packedEndings = []string{".gz", ".bgz", ".zst", ".zstd", ".xz", ".bz2"}

// ending returns the ending of a name, in lower case, before any of compression.
func ending(name string) string {
	name = strings.ToLower(name)
	for slices.Contains(packedEndings, filepath.Ext(name)) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return filepath.Ext(name)
}

func (f *format) claims(name string) bool { return slices.Contains(f.endings, ending(name)) }

func formatByName(name string) *format {
	if i := slices.IndexFunc(formats, func(f *format) bool { return f.claims(name) }); i >= 0 {
		return formats[i]
	}
	return nil
}

const parquetMagic = "PAR1"

// chooseFormat returns the format that the user named. Without one, each file in a folder is a
// document, unless the options ask for records; for a named file, content and name decide.
func (r *Reader) chooseFormat(s *source, start []byte) *format {
	if r.format != nil {
		return r.format
	}
	if !s.named && !r.options.PerFile && r.options.Text == "" {
		return filesFormat
	}
	if bytes.HasPrefix(start, []byte(parquetMagic+"\x15")) {
		return parquetFormat
	}
	start, _ = r.decoder.whole(start) // What is decoded before a fault is enough to tell.
	start = bytes.TrimLeft(start, whiteSpace)
	first, rest, _ := bytes.Cut(start, []byte("\n"))
	second, rest, _ := bytes.Cut(bytes.TrimLeft(rest, whiteSpace), []byte("\n"))
	prose := slices.Contains([]string{".md", ".markdown", ".rst", ".eml"}, ending(s.path))
	switch named := formatByName(s.path); {
	case bytes.HasPrefix(first, []byte("@")) && bytes.HasPrefix(rest, []byte("+")) && looksLikeSequence(second):
		return fastqFormat
	case named != nil:
		return named
	case bytes.HasPrefix(first, []byte(">")) && looksLikeSequence(second) && !prose:
		return fastaFormat
	case looksLikeJSON(start):
		return jsonlFormat
	case r.options.Text != "":
		return csvFormat
	}
	return filesFormat
}

func looksLikeSequence(line []byte) bool {
	line = bytes.TrimRight(line, whiteSpace)
	return len(line) > 0 && !slices.ContainsFunc(line, func(b byte) bool { return sequenceBytes[b] != residue })
}

func looksLikeJSON(start []byte) bool {
	rest, isObject := bytes.CutPrefix(bytes.TrimLeft(bytes.TrimPrefix(start, []byte("[")), whiteSpace), []byte("{"))
	return isObject && bytes.HasPrefix(bytes.TrimLeft(rest, whiteSpace), []byte(`"`))
}

// readDocuments reads a source that is neither compressed nor an archive.
func (r *Reader) readDocuments(s *source, start []byte) error {
	r.Files++
	f := r.chooseFormat(s, start)
	switch {
	case (r.options.Text != "" || r.options.Name != "") && !f.fields:
		return fmt.Errorf("%s: it is read as %s, which has no fields for --text or --name; name its --format",
			s.path, f.name)
	case s.whole(r) && f != fastaFormat && f != fastqFormat && len(start) > 0:
		return s.failure(errors.New("it does not look like FASTA or FASTQ, which --per-file and --file-list need; " +
			"leave it out with --exclude, or name its --format"))
	case s.whole(r) && len(start) == 0:
		f = fastaFormat
	}
	if name := r.decoder.unmarkedUTF16(start); name != "" && f == filesFormat {
		r.note(unmarkedUTF16, s.path)
	} else if name != "" && f != nulFormat && !f.binary {
		return s.failure(errUnmarked(name))
	}
	if !f.binary {
		s.Reader = r.decoder.stream(s.Reader)
	}
	return f.read(r, s)
}
