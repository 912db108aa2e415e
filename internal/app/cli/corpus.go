package cli

import (
	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/snippet"
	"github.com/docfreq/docfreq/internal/index/fold"
)

// A corpus answers questions: an index, or files that are scanned. Commands print the same rows from either.
type corpus interface {
	// info describes it. Files know only their settings, and bounds for the rest.
	info() docfreq.Info
	count(batch []question) ([]docfreq.Count, error)
	// rows passes use the rows of each question in turn, and calls end after each question's last.
	rows(batch []question, w want, use func(q int, r *row) error, end func(q int) error) error
	// roster describes the documents that questions are kept to. For files it is complete once end is called.
	roster() *roster

	// These two serve to explain a zero.
	letters() *fold.Letters
	occurs(pattern []byte) bool
}

// A rowKind is what a row stands for.
type rowKind int

const (
	eachDocument rowKind = iota
	eachTally            // a document with its occurrences, in any order
	eachMatch
	bestDocuments
)

// A want says which rows a command prints.
type want struct {
	kind     rowKind
	limit    int // 0 for all
	snippets bool
	margin   int
	lines    bool
}

// A row is valid during the call that gets it.
type row struct {
	docfreq.Match
	occurrences int64
	score       float64
	snippet     snippet.Snippet
	line        snippet.Line
	group       int // its place in the roster's values, under --by
}

// A roster describes the documents that questions are kept to.
type roster struct {
	values []string // of the label of --by, in the order of their first appearance
	sizes  []int64
	places map[string]int

	// Only a matrix needs these, for each document.
	names   []string
	numbers []int64
	groups  []int
}

// add returns the document's group.
func (r *roster) add(d docfreq.Document, value string, named bool) int {
	group, known := r.places[value]
	if !known {
		if r.places == nil {
			r.places = map[string]int{}
		}
		group = len(r.values)
		r.places[value] = group
		r.values, r.sizes = append(r.values, value), append(r.sizes, 0)
	}
	r.sizes[group]++
	if named {
		r.names = append(r.names, d.Name)
		r.numbers = append(r.numbers, d.Number)
		r.groups = append(r.groups, group)
	}
	return group
}
