package suffix

import "github.com/docfreq/docfreq/internal/raw"

// A Collection gathers documents for Sort. The caller must Free it.
type Collection struct {
	Text []byte   // the documents, each followed by a spare byte for its separator
	Ends []uint32 // the position of each spare byte
}

// Add copies a document. The collection must stay within MaxSymbols.
func (c *Collection) Add(document []byte) error {
	if need := len(c.Text) + len(document) + 1; need > cap(c.Text) {
		// Pages that are never touched cost nothing, so growing far ahead is free.
		grown, err := raw.Alloc[byte](min(max(need, 2*cap(c.Text)), MaxSymbols))
		if err != nil {
			return err
		}
		grown = grown[:copy(grown, c.Text)]
		raw.Free(c.Text)
		c.Text = grown
	}
	c.Text = append(append(c.Text, document...), 0)
	c.Ends = append(c.Ends, uint32(len(c.Text)-1))
	return nil
}

// Free empties the collection and releases its memory.
func (c *Collection) Free() {
	raw.Free(c.Text)
	*c = Collection{}
}

// Documents returns the number of documents.
func (c *Collection) Documents() int { return len(c.Ends) }
