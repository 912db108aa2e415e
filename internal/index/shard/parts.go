package shard

// With both strands, the text index has two parts for each one that was given: the forward
// strand, and then its reverse complement. This file is where the two numberings meet.
//
//	text:        A C C $ G G T $ T A $ T A $
//	its parts:   0       1       2     3
//	given parts: 0               1

// A Part is a piece of a document, as it was given.
type Part struct {
	Name   string
	Length int64
}

// TextBytes returns the bytes of all documents, on one strand.
func (shard *Shard) TextBytes() int { return (shard.Text.Rows - shard.Text.Parts) / shard.Strands }

// PartCount returns how many parts a document was given with.
func (shard *Shard) PartCount(document int) int {
	first, end := shard.Text.PartsOf(document)
	return (end - first) / shard.Strands
}

// PartBounds returns the positions of the forward strand of a document's part.
func (shard *Shard) PartBounds(document, part int) (start, end int) {
	first, _ := shard.Text.PartsOf(document)
	return shard.Text.Bounds(first + part*shard.Strands)
}

// Parts returns the parts of a document.
func (shard *Shard) Parts(document int) (parts []Part) {
	first, last := shard.Text.PartsOf(document)
	for part := first; part < last; part += shard.Strands {
		start, end := shard.Text.Bounds(part)
		parts = append(parts, Part{shard.partNames.get(part / shard.Strands), int64(end - start)})
	}
	return parts
}

// A Place is a position on a forward strand, in the user's terms.
type Place struct {
	Document, Part, Offset int
	PartName               string
	PartLength             int
}

// PlaceOf returns the place of a position on a forward strand.
func (shard *Shard) PlaceOf(position int) Place {
	part := shard.Text.Part(position)
	document := shard.Text.Owner(part)
	first, _ := shard.Text.PartsOf(document)
	start, end := shard.Text.Bounds(part)
	name := shard.partNames.get(part / shard.Strands)
	return Place{document, (part - first) / shard.Strands, position - start, name, end - start}
}

// OnForwardStrand returns where a match of some length starts on the forward strand, and whether
// it was on the other one. The two strands mirror each other in the separator between them.
func (shard *Shard) OnForwardStrand(position, length int) (forward int, reverse bool) {
	if shard.Strands == 1 {
		return position, false
	}
	part := shard.Text.Part(position)
	if part%2 == 0 {
		return position, false
	}
	start, _ := shard.Text.Bounds(part)
	return 2*start - 1 - position - length, true
}

// PartNames returns the names of a document's parts, or nil if the shard is count-only.
func (shard *Shard) PartNames(document int) (names []string) {
	if shard.CountOnly {
		return nil
	}
	for _, part := range shard.Parts(document) {
		names = append(names, part.Name)
	}
	return names
}
