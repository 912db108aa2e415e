package corpus

import (
	"cmp"
	"context"
	"iter"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/assay"
	"github.com/docfreq/docfreq/internal/platform/lists"
)

// An Outcome says whether a document gives a product of a pair. Alternatives under one name count as one pair.
type Outcome struct {
	docfreq.Document
	Value    string // the document's, of the label By
	PairName string
	// Reason is "" if there is a product. Otherwise it is "no-sites", "no-forward" or "no-reverse" if primers have no
	// site, "not-paired" if their sites make no product, or "no-probe".
	Reason  string
	Nearest []Near
}

// A Near is what comes closest to a site that is missing.
type Near struct {
	Of string // "forward", "reverse" or "probe"
	// Kind is "edits" for a site with up to three, "n" for unknown bases, or "contig-end".
	Kind       string
	Contig     string
	Start, End int64 // on the contig's forward strand
	Reverse    bool  // The primer would lie on the reverse strand.
	// Primer and Site are aligned from 5' to 3', with - for a gap and a space past the contig's end. Both are empty if
	// no base of the site is known. The stretch is then a run of N, or lies between the partner and that end.
	Edits        int
	Primer, Site string
}

// PCRFailures yields the outcomes without a product, by document and then by pair.
func (c *Corpus) PCRFailures(ctx context.Context, r PCRRequest) iter.Seq2[Outcome, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Outcome) error) error {
		p, err := c.beginPCR(j, r)
		if err != nil {
			return err
		}
		p.assay.WantsNearest = r.Nearest
		p.useOutcome = func(o Outcome, _, _ int) error {
			if o.Reason == "" {
				return nil
			}
			return use(o)
		}
		return p.run()
	})
}

// A FailureCount is how many of the Size documents with a Value give no product of a pair, for one Reason.
type FailureCount struct {
	Documents, Size         int64
	Reason, Value, PairName string
}

// PCRFailureGroups yields the counts that are not 0, for each pair, each value of the label r.By, and each reason.
func (c *Corpus) PCRFailureGroups(ctx context.Context, r PCRRequest) iter.Seq2[FailureCount, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(FailureCount) error) error {
		if r.By == "" {
			return errNoGroups
		}
		p, err := c.beginPCR(j, r)
		if err != nil {
			return err
		}
		type cell struct {
			family, group int
			reason        string
		}
		counts := map[cell]int64{}
		p.useOutcome = func(o Outcome, family, group int) error {
			counts[cell{family, group, o.Reason}]++
			return nil
		}
		err = p.run()
		for i, f := range p.families {
			for group, value := range p.Roster().Values {
				for _, reason := range assay.Reasons {
					if count := counts[cell{i, group, reason}]; err == nil && count > 0 {
						err = use(FailureCount{count, p.Roster().Sizes[group], reason, value, f.name})
					}
				}
			}
		}
		return err
	})
}

// passOutcomes tells whoever wants them what a document has come to.
func (p *pcrJob) passOutcomes(d *assay.Document, tally assay.Tally) error {
	for i, f := range p.families {
		o := Outcome{Document: d.Document, PairName: f.name, Reason: tally.Reason(f.first, f.end)}
		if p.request.By != "" {
			o.Value = p.Roster().Values[d.Group]
		}
		if o.Reason != "" && p.assay.WantsNearest {
			o.Nearest = lists.Map(p.assay.Nearest(d, tally, f.first, f.end), func(n assay.Near) Near {
				n.Contig = cmp.Or(n.Contig, d.Name)
				return Near(n)
			})
		}
		if p.request.Watch != nil {
			p.request.Watch(o)
		}
		if p.useOutcome == nil {
			continue
		}
		if err := p.useOutcome(o, i, d.Group); err != nil {
			return err
		}
	}
	return nil
}
