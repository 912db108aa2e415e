package server

import (
	"errors"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/input/format"
)

const itemsForm = `send {"items": ["a text", ...]}, with options in the address`

func (c *call) overlap() error {
	var r corpus.OverlapRequest
	c.fill(&r)
	var err error
	if r.Items, err = c.readItems(); err != nil {
		return err
	}
	t, err := c.awaitTurn()
	if err != nil {
		return err
	}
	found, err := t.Overlap(t.ctx, r)
	if errors.Is(err, corpus.ErrNoItems) { // A client sees that its list is empty.
		found = new(corpus.Overlaps)
	} else if err != nil {
		return err
	}
	rows := make([]object, len(found.Items))
	for i, r := range found.Items {
		var spans []object
		for _, span := range r.Spans {
			spans = append(spans, object{}.Int("start", int64(span.Start)).Int("end", int64(span.End)))
		}
		rows[i] = object{}.Int("found", int64(r.Found)).Int("windows", int64(r.Windows)).Float("share", r.Share).
			Objects("spans", spans)
		if r.Documents >= 0 {
			rows[i] = rows[i].Int("documents", r.Documents)
		}
		if r.Best.Windows > 0 {
			best := object{}.Int("number", r.Best.Number).Text("name", r.Best.Name).Int("found", int64(r.Best.Windows))
			rows[i] = rows[i].Object("document", best)
		}
	}
	return c.send(object{}.Objects("results", rows))
}

func (c *call) readItems() (items []docfreq.Item, err error) {
	body, err := c.readBody()
	if err != nil {
		return nil, err
	}
	field, err := format.JSONStrings(body, func(text []byte) error {
		items = append(items, docfreq.Item{Parts: [][]byte{text}})
		if len(items) > maxBatch {
			return tooLarge("a batch is limited to %d items; split it", maxBatch)
		}
		return nil
	})
	if syntax, malformed := errors.AsType[*format.SyntaxError](err); malformed {
		return nil, badRequest("%s; %s", syntax.Fault, itemsForm)
	}
	if err == nil && field != "items" {
		return nil, badRequest("unknown field %.40q; %s", field, itemsForm)
	}
	return items, err
}
