package server

import (
	"cmp"
	"math"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/facts"
)

func (c *call) pcr() error {
	r := corpus.PCRRequest{
		Pairs: []corpus.PrimerPair{{Forward: c.text("forward"), Reverse: c.text("reverse")}}, Selection: c.selection(),
		Mismatches: int(c.number("mismatches", 0, 0, facts.MaxMismatches)), Circular: c.flag("circular"),
		ExactEnd:  int(c.number("exact_end", 0, 0, maxPattern)),
		MaxLength: int(c.number("max_length", 5000, 1, maxBody)),
	}
	c.refuse(cmp.Or(checkPattern([]byte(r.Pairs[0].Forward)), checkPattern([]byte(r.Pairs[0].Reverse))))
	if r.By != "" {
		return sendAll(c, c.jobs().PCRGroups(c.ctx, r), func(row corpus.Count) object {
			return object{}.int("documents", row.Documents).int("products", row.Occurrences).int("size", row.Size).
				text("value", row.Value)
		})
	}
	return sendAll(c, c.jobs().PCR(c.ctx, r), func(p corpus.Product) object {
		forward, reverse := p.MarkedPrimers()
		return object{}.int("number", p.Number).text("name", p.Name).text("contig", p.Contig).
			int("start", p.Start).int("end", p.End).bool("reverse", p.Reverse).
			int("forward_mismatches", int64(len(p.ForwardMismatches))).
			int("reverse_mismatches", int64(len(p.ReverseMismatches))).
			text("forward_primer", forward).text("reverse_primer", reverse)
	})
}

func (c *call) markers() error {
	r := corpus.MarkerRequest{
		Group: c.values["group"], Against: c.values["against"], Selection: c.selection(),
		Length: int(c.number("length", 31, 1, maxPattern)), Margin: int(c.number("margin", 0, 0, facts.MaxMismatches)),
		MinLength:  int(c.number("min_length", 0, 0, math.MaxInt32)),
		MaxAgainst: c.number("max_against", 0, 0, math.MaxInt32),
	}
	return sendAll(c, c.jobs().Markers(c.ctx, r), func(m corpus.Marker) object {
		return object{}.text("contig", m.Contig).int("start", m.Start).int("end", m.End).
			text("sequence", string(m.Text))
	})
}

// share sends the cells of the matrix that are not zero.
func (c *call) share() error {
	r := corpus.Request{Selection: c.selection(), WindowBytes: int(c.number("bytes", 31, 1, maxPattern))}
	items, err := c.readItems()
	if err != nil {
		return err
	}
	for _, item := range items {
		r.List = append(r.List, corpus.Pattern{Text: item.Parts[0]})
	}
	cells := func(yield func(object, error) bool) {
		item := int64(0)
		for row, err := range c.jobs().Matrix(c.ctx, r, corpus.Share) {
			if err != nil {
				yield(nil, err)
			}
			for _, cell := range row.Cells {
				name := row.Columns.Names[cell.Column]
				if !yield(object{}.int("item", item).text("name", name).float("share", cell.Value), nil) {
					return
				}
			}
			item++
		}
	}
	return sendAll(c, cells, func(cell object) object { return cell })
}
