package index

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// An update must not rebuild a large shard for one changed document. So it leaves the old version where
// it is, hidden, and puts the new one into a small shard. Two things keep the answers those of a new build:
//
//   - The order lists the stretches of documents that are visible, in the order of the input.
//   - A shard with hidden documents has a shadow: a count-only shard of just those. Counts add up
//     over shards, so they can be subtracted too, and a count still lists nothing.
//
//	shard 0: a b c d    shadow: b       order: 0[0,1) 1[0,1) 0[2,4)
//	shard 1: B

// A Stretch is some neighbouring documents of a shard.
type Stretch struct{ Shard, First, End int }

// A Layout is what an updated index needs beside its shards. Its files are the shards, then the shadows,
// then the layout.
type Layout struct {
	Order    []Stretch
	Shadowed []int // the shard of each shadow
}

// Add appends a stretch to the order.
func (l *Layout) Add(s Stretch) {
	if last := len(l.Order) - 1; last >= 0 && l.Order[last].Shard == s.Shard && l.Order[last].End == s.First {
		l.Order[last].End = s.End
	} else if s.First < s.End {
		l.Order = append(l.Order, s)
	}
}

// Sections returns the layout's file.
func (l *Layout) Sections() section.Set {
	var order [][3]uint32
	var shadowed []uint32
	for _, s := range l.Order {
		order = append(order, [3]uint32{uint32(s.Shard), uint32(s.First), uint32(s.End)})
	}
	for _, i := range l.Shadowed {
		shadowed = append(shadowed, uint32(i))
	}
	s := section.NewSet()
	section.Put(s, "order", order)
	section.Put(s, "shadowed", shadowed)
	return s
}

var errLayout = errors.New("its order of documents contradicts the shards")

func readLayout(s section.Set, files int) (l Layout, err error) {
	for _, i := range section.Get[uint32](s, "shadowed") {
		l.Shadowed = append(l.Shadowed, int(i))
	}
	for _, stretch := range section.Get[[3]uint32](s, "order") {
		l.Order = append(l.Order, Stretch{int(stretch[0]), int(stretch[1]), int(stretch[2])})
	}
	shards := files - 1 - len(l.Shadowed)
	if shards < 0 || slices.ContainsFunc(l.Shadowed, func(i int) bool { return i >= shards }) ||
		slices.ContainsFunc(l.Order, func(s Stretch) bool { return s.Shard >= shards }) {
		return l, errLayout
	}
	return l, s.Err()
}

// A numbered stretch knows the number of its first document in the index.
type numbered struct {
	Stretch
	number int64
}

// arrange numbers the documents. A shard's stretches must be in order, and leave out just what its shadow holds.
func (x *Index) arrange(order []Stretch) error {
	x.Order = order
	for _, stretch := range order {
		s := &x.Shards[stretch.Shard]
		last := len(s.stretches) - 1
		if stretch.First >= stretch.End || stretch.End > s.Text.Documents ||
			last >= 0 && s.stretches[last].End > stretch.First {
			return errLayout
		}
		s.stretches = append(s.stretches, numbered{stretch, x.Documents})
		s.Visible += stretch.End - stretch.First
		x.firsts = append(x.firsts, x.Documents)
		x.Documents += int64(stretch.End - stretch.First)
	}
	for _, s := range x.Shards {
		hidden := 0
		if s.Shadow != nil {
			hidden = s.Shadow.Text.Documents
		}
		if s.Visible+hidden != s.Text.Documents {
			return errLayout
		}
		x.TextBytes += int64(s.VisibleBytes())
	}
	return nil
}

// VisibleBytes returns the text of the documents that are not hidden, on one strand.
func (s *Shard) VisibleBytes() int {
	if s.Shadow == nil {
		return s.TextBytes()
	}
	return s.TextBytes() - s.Shadow.TextBytes()
}

// Number returns the number in the index of one of the shard's documents, or -1 if it is hidden.
func (s *Shard) Number(within int) int64 {
	k := 0
	if len(s.stretches) != 1 {
		k = sort.Search(len(s.stretches), func(k int) bool { return s.stretches[k].End > within })
	}
	if k == len(s.stretches) || within < s.stretches[k].First || within >= s.stretches[k].End {
		return -1
	}
	return s.stretches[k].number + int64(within-s.stretches[k].First)
}

// Place returns a document's shard, and its number there.
func (x *Index) Place(number int64) (i, within int, err error) {
	if number < 0 || number >= x.Documents {
		return 0, 0, fmt.Errorf("%w: number %d, where there are %d", ErrNoDocument, number, x.Documents)
	}
	k, _ := slices.BinarySearch(x.firsts, number+1)
	return x.Order[k-1].Shard, x.Order[k-1].First + int(number-x.firsts[k-1]), nil
}
