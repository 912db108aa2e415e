package python

import (
	"io"
	"slices"

	"github.com/docfreq/docfreq/corpus"
)

// readSets sends the items of some sets. The package keeps those, and gives them to each new worker.
func (c *call) readSets() error {
	r := corpus.TestSetRequest{Sets: c.testSets()}
	if err := c.read(&r); err != nil {
		return err
	}
	var err error
	if c.sets, err = corpus.NewTestSets(c.ctx, r, c.options); err != nil {
		return err
	}
	c.rows, err = c.sets.MarshalBinary()
	return err
}

func (c *call) takeSets() error {
	items, err := io.ReadAll(c.options.Stdin)
	if err != nil {
		return err
	}
	c.sets = new(corpus.TestSets)
	return c.sets.UnmarshalBinary(items)
}

// findLeaks reads a list of strings, or with the option records JSON Lines.
func (c *call) findLeaks() error {
	var own struct {
		Records bool
		Size    int
	}
	if err := c.read(&own); err != nil {
		return err
	}
	c.batch = slices.Grow(c.batch[:0], own.Size)[:own.Size]
	_, err := io.ReadFull(c.options.Stdin, c.batch)
	var found []corpus.Leak
	switch {
	case err != nil:
	case own.Records:
		found, err = c.sets.FindInRecords(c.ctx, c.batch, c.in.Text, c.options)
	default:
		found, err = c.sets.Find(c.ctx, splitStrings(c.batch))
	}
	for i := 0; err == nil && i < len(found); i++ {
		err = c.write(leakRow(&found[i]).Int("index", found[i].Number))
	}
	return err
}
