package docfreq

import (
	"cmp"
	"context"
	"iter"

	"github.com/docfreq/docfreq/internal/query/mine"
)

// Marking says which windows mark a group of documents.
type Marking struct {
	// Group has the numbers of its documents. Against has those of the others, and if nil all the rest.
	Group, Against []int64
	Length         int     // of a window; the default is 31
	MinShare       float64 // of the group that must hold a window; the default is all of it
	MaxAgainst     int64   // the most other documents that may hold it
	Margin         int     // With up to that many mismatches, from 0 to 3, another document still counts as holding it.
	MinLength      int     // of a marker
	Progress       func(Progress)
}

// A Marker is a stretch of a document in which every window marks the group, and that cannot be longer. In
// sequences it holds no gap, no X, and in DNA no N or other IUPAC code.
type Marker struct {
	Part       int
	PartName   string
	Start, End int64
	Text       []byte
}

// Markers yields the markers in the group's first document, in order. It needs memory for only that
// document. An error is the last thing that it yields.
func (x *Index) Markers(ctx context.Context, m Marking) iter.Seq2[Marker, error] {
	marking := mine.Marking{
		Groups: mine.Groups{Group: m.Group, Against: m.Against},
		Length: cmp.Or(m.Length, 31), MinShare: cmp.Or(m.MinShare, 1), MaxAgainst: m.MaxAgainst,
		Margin: m.Margin, MinLength: m.MinLength,
	}
	if m.Progress != nil {
		marking.Progress = func(fraction float64) { m.Progress(Progress{0, "markers", fraction}) }
	}
	return sequence(x, func(use func(Marker) bool) error {
		return mine.Markers(ctx, x.inner, marking, func(found mine.Marker) bool { return use(Marker(found)) })
	})
}
