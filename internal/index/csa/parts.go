package csa

import (
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// parts tells which part, and which document, a text position lies in.
type parts struct {
	ends   *bitvec.Positions // the position of each separator
	owners *bitvec.Positions // each part's document; nil if they are the same

	// Those are small, but take longer than locating a row does. So they are unpacked once as many rows have been
	// located as there are parts, which pays for that.
	located  atomic.Int64
	unpacked atomic.Pointer[unpackedParts]
}

type unpackedParts struct {
	ends, owners []uint32
	firstParts   []uint32 // of each document, and then their number; nil if each has one
	table        *vector.PartTable
}

func openParts(s section.Set, x *Index) *parts {
	p := &parts{ends: bitvec.OpenPositions(s.Sub("ends"))}
	if x.Documents < x.Parts {
		p.owners = bitvec.OpenPositions(s.Sub("owners"))
	}
	s.Require(p.ends.Len() == x.Parts, "ends")
	return p
}

func saveParts(s section.Set, sorted *suffix.Sorted) {
	bitvec.SavePositions(s.Sub("ends"), sorted.Len(), sorted.Ends)
	if sorted.Owners != nil {
		bitvec.SavePositions(s.Sub("owners"), sorted.Documents(), sorted.Owners)
	}
}

// willLocate counts some rows towards unpacking the parts.
func (x *Index) willLocate(rows int) {
	p := x.parts
	if p.unpacked.Load() != nil {
		return
	}
	if total := p.located.Add(int64(rows)); total < int64(x.Parts) || total-int64(rows) >= int64(x.Parts) {
		return
	}
	u := new(unpackedParts)
	for part := range x.Parts {
		_, end := x.Bounds(part)
		u.ends, u.owners = append(u.ends, uint32(end)), append(u.owners, uint32(x.Owner(part)))
	}
	u.table = vector.NewPartTable(x.Rows, u.ends)
	for document := 0; p.owners != nil && document <= x.Documents; document++ {
		u.firstParts = append(u.firstParts, uint32(p.owners.Rank(document)))
	}
	p.unpacked.Store(u)
}

// Part returns the part that holds a text position.
func (x *Index) Part(position int) int {
	if u := x.parts.unpacked.Load(); u != nil && position < x.Rows {
		return int(u.table.Find(uint32(position)))
	}
	return x.parts.ends.Rank(position)
}

// Bounds returns a part's first position and that of its separator.
func (x *Index) Bounds(part int) (start, end int) {
	if u := x.parts.unpacked.Load(); u != nil && part > 0 {
		return int(u.ends[part-1]) + 1, int(u.ends[part])
	}
	if part > 0 {
		start = x.parts.ends.Select(part-1) + 1
	}
	end = x.parts.ends.Select(part)
	failIf(start < 0 || start > end || end >= x.Rows)
	return start, end
}

// Owner returns a part's document.
func (x *Index) Owner(part int) int {
	if u := x.parts.unpacked.Load(); u != nil {
		return int(u.owners[part])
	}
	if x.parts.owners != nil {
		part = x.parts.owners.Select(part)
	}
	failIf(uint(part) >= uint(x.Documents))
	return part
}

// PartsOf returns a document's parts.
func (x *Index) PartsOf(document int) (first, end int) {
	if x.parts.owners == nil {
		return document, document + 1
	}
	if u := x.parts.unpacked.Load(); u != nil {
		first, end = int(u.firstParts[document]), int(u.firstParts[document+1])
	} else {
		first, end = x.parts.owners.Rank(document), x.parts.owners.Rank(document+1)
	}
	failIf(first < 0 || first >= end || end > x.Parts)
	return first, end
}

// Length returns the bytes in all parts of a document.
func (x *Index) Length(document int) int {
	first, end := x.PartsOf(document)
	start, _ := x.Bounds(first)
	_, stop := x.Bounds(end - 1)
	return stop - start - (end - 1 - first)
}

// Document returns the document that holds a text position.
func (x *Index) Document(position uint32) int { return x.Owner(x.Part(int(position))) }

// ToDocuments replaces each of some text positions by its document.
func (x *Index) ToDocuments(positions []uint32) {
	u := x.parts.unpacked.Load()
	if u == nil {
		for i, position := range positions {
			positions[i] = uint32(x.Document(position))
		}
		return
	}
	var parts [walkers]uint32
	for some := range slices.Chunk(positions, walkers) {
		u.table.FindAll(some, parts[:])
		copy(some, parts[:])
	}
	for i := 0; x.Documents < x.Parts && i < len(positions); i++ {
		positions[i] = u.owners[positions[i]]
	}
}
