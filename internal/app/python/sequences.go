package python

import (
	"github.com/docfreq/docfreq/corpus"
)

func (c *call) pcr() error {
	var r corpus.PCRRequest
	for _, pair := range c.Pairs {
		r.Pairs = append(r.Pairs, corpus.PrimerPair{Name: string(pair[0]), Forward: string(pair[1]),
			Reverse: string(pair[2])})
	}
	jobs, err := c.begin(&r)
	if err != nil {
		return err
	}
	if r.By != "" {
		return writeAll(c, jobs.PCRGroups(c.ctx, r), func(row corpus.Count) object {
			return object{}.Int("documents", row.Documents).Int("products", row.Occurrences).Int("size", row.Size).
				Text("value", row.Value).Text("name", row.PatternName)
		})
	}
	return writeAll(c, jobs.PCR(c.ctx, r), func(p corpus.Product) object {
		forward, reverse := p.MarkedPrimers()
		row := object{}.Text("document", p.Name).Text("contig", p.Contig).Int("start", p.Start).Int("end", p.End).
			Text("strand", strandOf(p.Reverse)).Int("forward_mismatches", int64(len(p.ForwardMismatches))).
			Int("reverse_mismatches", int64(len(p.ReverseMismatches))).
			Text("name", p.Pair.Name).Text("forward", forward).Text("reverse", reverse)
		if r.Sequences {
			row = row.Bytes("sequence", p.Sequence)
		}
		return row
	})
}

func (c *call) markers() error {
	var r corpus.MarkerRequest
	jobs, err := c.begin(&r)
	if err != nil {
		return err
	}
	return writeAll(c, jobs.Markers(c.ctx, r), func(m corpus.Marker) object {
		return object{}.Text("contig", m.Contig).Int("start", m.Start).Int("end", m.End).Bytes("sequence", m.Text)
	})
}
