package suffix

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A Collection gathers documents for Sort. A document has one or more parts, which no match
// spans. The caller must Free the collection.
type Collection struct {
	Text []byte   // the parts, each followed by a spare byte for its separator
	Ends []uint32 // the position of each spare byte
	// Owners has each part's document. It is nil while every document has one part.
	Owners []int32
}

// Add copies a document of at least one part. The collection must stay within MaxSymbols.
func (c *Collection) Add(parts ...[]byte) error {
	need := len(c.Text)
	for _, part := range parts {
		need += len(part) + 1
	}
	if need > cap(c.Text) {
		// Pages that are never touched cost nothing, so growing far ahead is free. A power of two keeps
		// huge pages whole when they move.
		grown, err := raw.Grow(c.Text, min(1<<bits.Len(uint(need-1)), MaxSymbols))
		if err != nil {
			return err
		}
		c.Text = grown
	}
	document := int32(c.Documents())
	owned := c.Owners != nil || len(parts) > 1
	for owned && len(c.Owners) < len(c.Ends) {
		c.Owners = append(c.Owners, int32(len(c.Owners)))
	}
	for _, part := range parts {
		c.Text = append(append(c.Text, part...), 0)
		c.Ends = append(c.Ends, uint32(len(c.Text)-1))
		if owned {
			c.Owners = append(c.Owners, document)
		}
	}
	return nil
}

// Documents returns the number of documents.
func (c *Collection) Documents() int {
	if len(c.Ends) == 0 {
		return 0
	}
	return int(c.owner(int32(len(c.Ends)-1))) + 1
}

func (c *Collection) owner(part int32) int32 {
	if c.Owners == nil {
		return part
	}
	return c.Owners[part]
}

// Free empties the collection and releases its memory.
func (c *Collection) Free() {
	raw.Free(c.Text)
	*c = Collection{}
}

// partText returns a part, without its separator.
func (c *Collection) partText(part int) []byte {
	if part == 0 {
		return c.Text[:c.Ends[0]]
	}
	return c.Text[c.Ends[part-1]+1 : c.Ends[part]]
}
