package python

import (
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
)

func (c *call) pcr() error {
	var r corpus.PCRRequest
	for _, pair := range c.Pairs {
		own := texts(pair[:]).strings()
		r.Pairs = append(r.Pairs, corpus.PrimerPair{Name: own[0], Forward: own[1], Reverse: own[2], Probe: own[3]})
	}
	var own struct {
		Why  bool
		Plot string
	}
	jobs, err := c.beginPlotting(&own.Plot, &r, &own)
	if err != nil {
		return err
	}
	if own.Plot == "" {
		return c.writePCR(jobs, r, own.Why)
	}
	outcomes := report.WatchOutcomes(&r)
	if err := c.writePCR(jobs, r, own.Why); err != nil {
		return err
	}
	return outcomes.Save(own.Plot, c.warn)
}

func (c *call) writePCR(jobs *corpus.Corpus, r corpus.PCRRequest, why bool) error {
	switch {
	case why && r.By != "":
		return writeAll(c, jobs.PCRFailureGroups(c.ctx, r), output.FailureCount)
	case why:
		return writeAll(c, jobs.PCRFailures(c.ctx, r), output.Failure)
	case r.By != "":
		return writeAll(c, jobs.PCRGroups(c.ctx, r), func(row corpus.Count) object {
			return object{}.Int("documents", row.Documents).Int("products", row.Occurrences).Int("size", row.Size).
				Text("value", row.Value).Text("name", row.PatternName)
		})
	}
	return writeAll(c, jobs.PCR(c.ctx, r), func(p corpus.Product) object {
		forward, reverse := p.MarkedPrimers()
		row := object{}.Text("document", p.Name).Text("contig", p.Contig).Int("start", p.Start).Int("end", p.End).
			Text("strand", output.Strand(p.Reverse)).Int("forward_mismatches", int64(len(p.ForwardMismatches))).
			Int("reverse_mismatches", int64(len(p.ReverseMismatches))).
			Text("name", p.Pair.Name).Text("forward", forward).Text("reverse", reverse)
		if r.Sequences {
			row = row.Bytes("sequence", p.Sequence)
		}
		return output.WithProbe(row, p)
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
