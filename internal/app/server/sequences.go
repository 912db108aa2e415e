package server

import (
	"cmp"
	"context"
	"iter"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job/primers"
	"github.com/docfreq/docfreq/internal/platform/lists"
)

func (c *call) pcr() error {
	r := corpus.PCRRequest{Pairs: []corpus.PrimerPair{{Forward: c.text("forward"), Reverse: c.text("reverse")}}}
	c.fill(&r)
	c.refuse(cmp.Or(checkPattern([]byte(r.Pairs[0].Forward)), checkPattern([]byte(r.Pairs[0].Reverse))))
	if r.Probe != "" {
		c.refuse(checkPattern([]byte(r.Probe)))
	}
	switch why := c.flag("why"); {
	case why && r.By != "":
		return sendAll(c, (*corpus.Corpus).PCRFailureGroups, r, output.FailureCount)
	case why:
		return sendAll(c, (*corpus.Corpus).PCRFailures, r, output.Failure)
	case r.By != "":
		return sendAll(c, (*corpus.Corpus).PCRGroups, r, func(row corpus.Count) object {
			return object{}.Int("documents", row.Documents).Int("products", row.Occurrences).Int("size", row.Size).
				Text("value", row.Value)
		})
	}
	return sendAll(c, (*corpus.Corpus).PCR, r, func(p corpus.Product) object {
		forward, reverse := p.MarkedPrimers()
		return output.WithProbe(nil, p).Int("number", p.Number).Text("name", p.Name).Text("contig", p.Contig).
			Int("start", p.Start).Int("end", p.End).Bool("reverse", p.Reverse).
			Int("forward_mismatches", int64(len(p.ForwardMismatches))).
			Int("reverse_mismatches", int64(len(p.ReverseMismatches))).
			Text("forward_primer", forward).Text("reverse_primer", reverse)
	})
}

// sequences sends some pasted sequences as they are to be looked for.
func (c *call) sequences() error {
	pasted, err := c.readBatch(docfreq.Query{})
	if err != nil {
		return err
	}
	letters, err := index.Behind(c.index.Index).Letters()
	if err != nil {
		return err
	}
	areBases := letters.AreNucleotides(fold.Sequences)
	return c.send(object{}.Strings("patterns", lists.Map(pasted, func(text []byte) string {
		return primers.Pasted(string(text), areBases)
	})))
}

func (c *call) markers() error {
	var r corpus.MarkerRequest
	c.fill(&r)
	return sendAll(c, (*corpus.Corpus).Markers, r, func(m corpus.Marker) object {
		return object{}.Text("contig", m.Contig).Int("start", m.Start).Int("end", m.End).
			Text("sequence", string(m.Text))
	})
}

// share sends the cells of the matrix that are not zero.
func (c *call) share() error {
	var r corpus.Request
	c.fill(&r)
	items, err := c.readItems()
	if err != nil {
		return err
	}
	r.List = lists.Map(items, func(item docfreq.Item) corpus.Pattern { return corpus.Pattern{Text: item.Parts[0]} })
	return sendAll(c, shareCells, r, func(cell object) object { return cell })
}

//nolint:revive // It has the form of a method.
func shareCells(jobs *corpus.Corpus, ctx context.Context, r corpus.Request) iter.Seq2[object, error] {
	return func(yield func(object, error) bool) {
		item := int64(0)
		for row, err := range jobs.Matrix(ctx, r, corpus.Share) {
			if err != nil {
				yield(nil, err)
			}
			for _, cell := range row.Cells {
				name := row.Columns.Names[cell.Column]
				if !yield(object{}.Int("item", item).Text("name", name).Float("share", cell.Value), nil) {
					return
				}
			}
			item++
		}
	}
}
