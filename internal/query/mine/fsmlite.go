package mine

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index/suffix"
)

// A border is what lies beside an occurrence. fsm-lite has one symbol between contigs and another
// between samples, so for it a part's end is a branch only if some occurrence has something else.
type border int

const (
	noBorder border = iota
	textStart
	betweenParts
	betweenDocuments
)

func borderAt(sorted *suffix.Sorted, position int) border {
	switch {
	case position < 0:
		return textStart
	case sorted.EndAfter(position) != position:
		return noBorder
	case position+1 < sorted.Len() && sorted.Document(position+1) == sorted.Document(position):
		return betweenParts
	}
	return betweenDocuments
}

// onlyAtLikeEnds reports whether all occurrences have the same kind of border before them, or after.
func onlyAtLikeEnds(sorted *suffix.Sorted, starts []int32, length int) bool {
	for _, side := range [...]int{-1, length} {
		last := borderAt(sorted, int(starts[len(starts)-1])+side)
		if last != noBorder && !slices.ContainsFunc(starts, func(start int32) bool {
			return borderAt(sorted, int(start)+side) != last
		}) {
			return true
		}
	}
	return false
}
