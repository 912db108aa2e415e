package format

import "github.com/docfreq/docfreq/internal/input/columnar"

// A Document is one unit of counting. It is valid only during the call that gets it.
type Document struct {
	Name     string
	File     string
	Parts    []Part
	Labels   []string // a value for each of the labels that were asked for
	Sequence bool     // from a format of sequences
	Record   Record
	Origins  []Origin // of each part, where a Tracer follows the reading
	// Borders has the ends of its records but the last, where a page of a crawl comes in segments.
	Borders []int64
	// IsIndivisible marks a chat, whose other turns answer what was cut, and a record that is read without its text.
	IsIndivisible bool
	// IsFolded marks a document from an index, whose text is not as it was written.
	IsFolded bool
	// These two are only for Options.KeepsLines. A record without any text is then passed on too.
	Line      Line
	HasNoText bool
}

// A Part is a piece of a document that no match runs out of: a contig, a field, or a list's item.
type Part struct {
	Name string
	Text []byte
}

// A Record says where a document lies in the input.
type Record struct {
	File       int   // by its number among the input's
	Start, End int64 // in bytes once the file is unpacked, or in rows of a table
	Number     int   // of a sequence in its file, from 1
	Whole      bool  // The document is the file.
	// An item of a JSON list starts with the comma before it. The first has none, so the next one's must go with it.
	InList, OpensList bool
}

func (r *Record) joinList(previous Record, first bool) {
	r.InList, r.OpensList = true, first
	if !first {
		r.Start = previous.End
	}
}

// An Origin says what a part was read from: some bytes of the unpacked file, or a cell of a table.
type Origin struct {
	Start, End   int64
	Column, Item int
}

// A Span is the bytes [Start, End) of a part.
type Span struct{ Start, End int }

// A Tracer follows the reading of a file, to write it again.
type Tracer interface {
	// Skip is told of a bad record, which a copy must not have.
	Skip(Record) error
	// Pass is told of a record that is no document, where the format keeps records apart.
	Pass(Record) error
	// Table is told of a table before its rows, with the columns of its text.
	Table(table columnar.Table, texts []int) error
	// Group is told of each group of rows after its documents, with the number of its first row.
	Group(group columnar.Group, first int64) error
	// EndTable is told when no more rows will come, while the table can still be read.
	EndTable() error
}

// Without returns a text without some spans, which are in order and apart.
func Without(text []byte, cuts []Span) []byte {
	kept, at := make([]byte, 0, len(text)), 0
	for _, cut := range cuts {
		kept, at = append(kept, text[at:cut.Start]...), cut.End
	}
	return append(kept, text[at:]...)
}
