package assay

import (
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// usualAnneal is as many bases as most primers need to bind.
const usualAnneal = 18

// ExplainFailure says why some pairs with one name give no product in any document, given the tally of all.
func (a *Assay) ExplainFailure(name string, all Tally, first, end int) {
	cause := map[string]string{
		NoSites: "neither primer has a site", NoForward: "its forward primer has no site",
		NoReverse: "its reverse primer has no site", NoProbe: "the probe lies in none of what its primers amplify",
		NotPaired: "both primers have sites, but not facing each other within that length; " +
			"both must be written 5' to 3'",
	}[all.Reason(first, end)]
	a.source.Say(job.Zero, "%s gives no product of up to %d bases with %d mismatches: %s", name, a.MaxLength,
		a.Mismatches, cause)
	for side := range 2 {
		if !all[first].binds[side] && a.bindsWithoutTail(a.Patterns[4*first+2*side]) {
			a.source.Say(job.Zero, "the last %d bases of %s's %s primer have a site; if the rest is an adapter, "+
				"use {anneal 18}", usualAnneal, name, sideNames[side])
			return
		}
	}
}

// bindsWithoutTail reads the source again. It serves a hint, so a failure is a no.
func (a *Assay) bindsWithoutTail(primer []byte) bool {
	files := a.source.Files()
	if len(primer) <= usualAnneal || !a.source.IsHeard() || files != nil && !files.IsRepeatable() {
		return false
	}
	end, mismatches := primer[len(primer)-usualAnneal:], min(a.Mismatches, 1) // With more, it has a site by chance.
	counts, err := a.source.Count([]source.Question{
		{Query: a.QueryFor(end, mismatches)}, {Query: a.QueryFor(pcr.ReverseComplement(end), mismatches)},
	})
	return err == nil && counts[0].Documents+counts[1].Documents > 0
}
