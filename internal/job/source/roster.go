package source

import (
	"slices"

	"github.com/docfreq/docfreq"
)

// A Roster describes the documents that a job is kept to.
type Roster struct {
	Values []string // of the groups, in the order of their first documents
	Sizes  []int64
	places map[string]int

	// These have an entry for each document, if the job needs their names.
	Names   []string
	Groups  []int
	numbers []int64
}

// add returns the document's group.
func (r *Roster) add(d docfreq.Document, value string, keepsName bool) int {
	group, isKnown := r.places[value]
	if !isKnown {
		if r.places == nil {
			r.places = map[string]int{}
		}
		group = len(r.Values)
		r.places[value] = group
		r.Values, r.Sizes = append(r.Values, value), append(r.Sizes, 0)
	}
	r.Sizes[group]++
	if keepsName {
		r.Names = append(r.Names, d.Name)
		r.Groups = append(r.Groups, group)
		r.numbers = append(r.numbers, d.Number)
	}
	return group
}

// Place returns that of a document among the Names.
func (r *Roster) Place(number int64) int {
	if number < int64(len(r.numbers)) && r.numbers[number] == number { // None before it is left out.
		return int(number)
	}
	place, _ := slices.BinarySearch(r.numbers, number)
	return place
}
