package server

import (
	"errors"
	"math"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/input/format"
)

const itemsForm = `send {"items": ["a text", ...]}, with options in the address`

func (c *call) overlap() error {
	options := docfreq.OverlapOptions{
		Words:        int(c.number("words", 0, 1, facts.MaxWindowWords)),
		Bytes:        int(c.number("bytes", 0, 1, facts.MaxWindowBytes)),
		MaxDocuments: c.number("max_documents", 0, 1, math.MaxInt64),
	}
	request := corpus.OverlapRequest{OverlapOptions: options, Selection: c.selection()}
	items, err := c.readItems()
	if err == nil {
		err = c.beginHeavy()
	}
	if err != nil {
		return err
	}
	request.Items = items
	found, err := c.jobs().Overlap(c.ctx, request)
	if errors.Is(err, corpus.ErrNoItems) { // A client sees that its list is empty.
		found = new(corpus.Overlaps)
	} else if err != nil {
		return err
	}
	rows := make([]object, len(found.Items))
	for i, r := range found.Items {
		var spans []object
		for _, span := range r.Spans {
			spans = append(spans, object{}.int("start", int64(span.Start)).int("end", int64(span.End)))
		}
		rows[i] = object{}.int("found", int64(r.Found)).int("windows", int64(r.Windows)).float("share", r.Share).
			objects("spans", spans)
		if r.Documents >= 0 {
			rows[i] = rows[i].int("documents", r.Documents)
		}
		if r.Best.Windows > 0 {
			best := object{}.int("number", r.Best.Number).text("name", r.Best.Name).int("found", int64(r.Best.Windows))
			rows[i] = rows[i].object("document", best)
		}
	}
	return c.send(object{}.objects("results", rows))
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
