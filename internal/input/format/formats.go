package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/columnar"
	"github.com/docfreq/docfreq/internal/input/walk"
)

// A Format is one way in which a file holds documents.
type Format struct {
	Name    string
	Endings []string
	Read    func(*Parser, *Source) error
	// Cut returns what a part was read from, without some spans of its text. A table has none: its cells are
	// given new values. Every format can be written again without some of its records.
	Cut func(r *Parser, source, text []byte, cuts []Span) ([]byte, error)

	IsSequence bool
	IsBinary   bool // whether the reader gets the bytes before decoding
	hasFields  bool
	// A format with a magic is known by its first bytes, whatever the file's name.
	magic func(start []byte) bool
	// A format with a look is guessed from its decoded text, if the file's name does not tell.
	look func(start []byte) bool
}

// The formats.
var (
	Files = &Format{Name: "files", Read: (*Parser).readWhole, Cut: cutPlain, IsBinary: true}
	NUL   = &Format{Name: "nul", Read: (*Parser).readNULRecords, Cut: cutPlain}
	Lines = &Format{Name: "lines", Read: (*Parser).readLines, Cut: cutPlain}
	JSONL = &Format{
		Name: "jsonl", Endings: jsonEndings, Read: (*Parser).readJSON, Cut: cutJSON, hasFields: true,
		look: looksLikeJSON,
	}
	JSON = &Format{Name: "json", Endings: jsonEndings, Read: (*Parser).readJSON, Cut: cutJSON, hasFields: true}
	CSV  = &Format{
		Name: "csv", Endings: tableEndings, Read: (*Parser).readTable, Cut: cutCell,
		hasFields: true,
	}
	TSV = &Format{
		Name: "tsv", Endings: []string{".tsv", ".tab"}, Read: (*Parser).readTable, Cut: cutCell, hasFields: true,
	}
	Parquet = &Format{
		Name: "parquet", Endings: []string{".parquet", ".pq"}, Read: (*Parser).readParquet, hasFields: true,
		IsBinary: true, magic: columnar.IsParquet,
	}
	Arrow = &Format{
		Name: "arrow", Endings: []string{".arrow", ".arrows", ".feather", ".ipc"}, Read: (*Parser).readArrow,
		hasFields: true, IsBinary: true, magic: isArrow,
	}
	WARC = &Format{
		Name: "warc", Endings: []string{".warc", ".wet"}, Read: (*Parser).readWARC, Cut: cutWARC, hasFields: true,
		IsBinary: true, magic: isWARC,
	}
	FASTA = &Format{
		Name: "fasta", Read: (*Parser).readFASTA, Cut: cutFASTA, look: looksLikeFASTA, IsSequence: true,
		Endings: []string{".fa", ".fasta", ".fna", ".faa", ".ffn", ".frn", ".fas", ".fsa", ".mfa", ".gff", ".gff3"},
	}
	FASTQ = &Format{
		Name: "fastq", Endings: []string{".fq", ".fastq"}, Read: (*Parser).readFASTQ, Cut: cutFASTQ,
		look: looksLikeFASTQ, IsSequence: true,
	}
	GenBank = &Format{
		Name: "genbank", Endings: []string{".gb", ".gbk", ".gbff", ".genbank", ".gpff", ".embl"},
		Read: (*Parser).readGenBank, Cut: cutGenBank, look: isFlatFile, IsSequence: true,
	}

	formats = []*Format{Files, NUL, Lines, JSONL, JSON, CSV, TSV, Parquet, Arrow, WARC, FASTA, FASTQ, GenBank}

	// wholeJSON is JSON that holds no records. It is one document, in which escapes hide nothing.
	wholeJSON = &Format{Name: "files", Read: (*Parser).readWholeJSON, Cut: cutJSON, IsBinary: true}

	jsonEndings  = []string{".jsonl", ".ndjson", ".json"}
	tableEndings = []string{".csv", ".tsv", ".tab"}
)

// Names returns those of the formats.
func Names() (names []string) {
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return names
}

// Named returns the format with a name, or nil for "".
func Named(name string) (*Format, error) {
	f := find(func(f *Format) bool { return f.Name == strings.ToLower(name) })
	if f == nil && name != "" {
		return nil, fmt.Errorf("unknown format %q; choose from %s", name, strings.Join(Names(), ", "))
	}
	return f, nil
}

// Claims reports whether a file is named like the format.
func (f *Format) Claims(path string) bool { return slices.Contains(f.Endings, walk.Ending(path)) }

// ByEnding returns the format that a file is named like, or nil.
func ByEnding(path string) *Format {
	ending := walk.Ending(path)
	return find(func(f *Format) bool { return slices.Contains(f.Endings, ending) })
}

func find(fits func(*Format) bool) *Format {
	if i := slices.IndexFunc(formats, fits); i >= 0 {
		return formats[i]
	}
	return nil
}
