package rewrite

import (
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
)

// Edits say what becomes of some documents. A read that is dropped takes its mate with it, so that
// the files of a pair stay in step.
type Edits struct {
	records map[int]map[int64]Edit // by file and start
	reads   map[readPlace]string   // the names of those that are sequences
	mates   map[int]int            // the other file of a pair
	// Mates counts the reads that were left out only for their mates.
	Mates atomic.Int64
}

type readPlace struct{ file, number int }

// NewEdits returns an empty set for the documents of some files.
func NewEdits(files []input.File) *Edits {
	d := &Edits{records: map[int]map[int64]Edit{}, reads: map[readPlace]string{}, mates: map[int]int{}}
	numbers := map[string]int{}
	for _, f := range files {
		if named := format.ByEnding(f.Path); named != nil && named.IsSequence {
			numbers[f.Path] = f.Number
		}
	}
	for _, f := range files {
		if second, found := numbers[secondOfPair(f.Path)]; found {
			d.mates[f.Number], d.mates[second] = second, f.Number
		}
	}
	return d
}

// firstOfPair finds the last 1 or R1 that stands alone in a name, as in a_1.fq and a_L001_R1_001.fastq.gz.
var firstOfPair = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(.*[._-][Rr]?)1([._-].*)$`) })

// secondOfPair returns the name that the mates of a file's reads would lie under, or "".
func secondOfPair(path string) string {
	dir, name := filepath.Split(path)
	if named := format.ByEnding(name); named == nil || !named.IsSequence || !firstOfPair().MatchString(name) {
		return ""
	}
	return dir + firstOfPair().ReplaceAllString(name, "${1}2${2}")
}

// Add cuts some spans out of a document, or without any drops it.
func (d *Edits) Add(name string, record input.Record, cuts [][]format.Span) {
	if d.records[record.File] == nil {
		d.records[record.File] = map[int64]Edit{}
	}
	d.records[record.File][record.Start] = Edit{cuts == nil, cuts}
	if record.Number > 0 && cuts == nil {
		d.reads[readPlace{record.File, record.Number}] = name
	}
}

// Editor returns what makes the edits of a file, or nil if it has none.
func (d *Edits) Editor(f *input.File) Editor {
	mate, isPaired := d.mates[f.Number]
	if d.records[f.Number] == nil && (!isPaired || d.records[mate] == nil) {
		return nil
	}
	isFASTQ := format.FASTQ.Claims(f.Path)
	return func(doc *input.Document) (Edit, error) {
		if edit, isKnown := d.records[f.Number][doc.Record.Start]; isKnown {
			return edit, nil
		}
		number := doc.Record.Number
		var hasLostMate bool
		if isPaired {
			name, isDropped := d.reads[readPlace{mate, number}]
			hasLostMate = isDropped && (name == doc.Name || areEnds(name, doc.Name, "/._"))
		} else { // Reads 1 and 2 of an interleaved file are a pair, and so on.
			name, isDropped := d.reads[readPlace{f.Number, ((number - 1) ^ 1) + 1}]
			hasLostMate = isDropped && (isFASTQ && name == doc.Name || areEnds(name, doc.Name, "/"))
		}
		if hasLostMate {
			d.Mates.Add(1)
		}
		return Edit{Drop: hasLostMate}, nil
	}
}

// areEnds reports whether two names differ only in a last 1 and 2, after one of some separators.
func areEnds(a, b, separators string) bool {
	first, second := min(a, b), max(a, b)
	base, isFirst := strings.CutSuffix(first, "1")
	return isFirst && second == base+"2" && base != "" && strings.Contains(separators, base[len(base)-1:])
}
