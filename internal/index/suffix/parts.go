package suffix

import (
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
)

// newTables returns a table of the parts, and one that takes each document as one part.
func newTables(c *Collection) (parts, documents *vector.PartTable) {
	parts = vector.NewPartTable(len(c.Text), c.Ends)
	if c.Owners == nil {
		return parts, parts
	}
	ends := make([]uint32, c.Documents())
	for part, end := range c.Ends {
		ends[c.Owners[part]] = end
	}
	return parts, vector.NewPartTable(len(c.Text), ends)
}

// Part returns the part that holds a text position or ends at it.
func (s *Sorted) Part(position int) int { return int(s.parts.Find(uint32(position))) }

// Document returns the document that holds a text position or ends at it.
func (s *Sorted) Document(position int) int { return int(s.documents.Find(uint32(position))) }

// DocumentsOf stores the document of each position, and overlaps the cache misses.
func (s *Sorted) DocumentsOf(positions []int32, documents []uint32) {
	for lo := 0; lo < len(positions); lo += block {
		batch := positions[lo:min(lo+block, len(positions))]
		s.documents.FindAll(raw.View[uint32](raw.Bytes(batch)), documents[lo:])
	}
}

// EndAfter returns the position of the first separator at or after a position.
func (s *Sorted) EndAfter(position int) int { return int(s.Ends[s.Part(position)]) }
