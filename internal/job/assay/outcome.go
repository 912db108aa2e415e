package assay

import (
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// The reasons why a document gives no product, from the earliest step that fails.
const (
	NoSites   = "no-sites"
	NoForward = "no-forward"
	NoReverse = "no-reverse"
	NotPaired = "not-paired"
	NoProbe   = "no-probe"
)

// Reasons lists them.
var Reasons = []string{NoSites, NoForward, NoReverse, NotPaired, NoProbe}

// A Tally notes how far each pair has come, in one document or in all.
type Tally []progress

type progress struct {
	binds      [2]bool // the forward and the reverse primer
	isPaired   bool
	hasProduct bool
	// These are only kept for what is nearest: the first sites of each primer, and a product that lacks the probe.
	sites  [2][]anchor
	paired anchor
}

// An anchor is a stretch of a contig. For a site, pattern is what lies there.
type anchor struct {
	*Contig
	pattern, start, end int
}

// NewTally returns one in which nothing has been found.
func (a *Assay) NewTally() Tally { return make(Tally, a.Pairs()) }

// Add takes in the tally of a document.
func (t Tally) Add(own Tally) {
	for i := range t {
		t[i].add(&own[i])
	}
}

func (p *progress) add(other *progress) {
	p.binds = [2]bool{p.binds[0] || other.binds[0], p.binds[1] || other.binds[1]}
	p.isPaired, p.hasProduct = p.isPaired || other.isPaired, p.hasProduct || other.hasProduct
}

// Reason returns why none of some pairs gives a product, or "" if one does.
func (t Tally) Reason(first, end int) string {
	var all progress
	for i := first; i < end; i++ {
		all.add(&t[i])
	}
	switch {
	case all.hasProduct:
		return ""
	case all.isPaired:
		return NoProbe
	case all.binds[0] && all.binds[1]:
		return NotPaired
	case all.binds[0]:
		return NoReverse
	case all.binds[1]:
		return NoForward
	}
	return NoSites
}

// EachProduct passes use the products of a document, by contig, start and end. It fills the tally anew.
func (a *Assay) EachProduct(d *Document, t Tally, use func(*Contig, pcr.Product) error) error {
	clear(t)
	for i := range d.contigs {
		c := &d.contigs[i]
		sites, err := d.sitesOf(c)
		if err == nil {
			err = a.noteSites(t, c, sites)
		}
		if err != nil {
			return err
		}
		err = a.Assay.EachProduct(sites, c.Contig, func(p pcr.Product) error {
			own := &t[p.Pair]
			if !own.isPaired {
				own.isPaired, own.paired = true, anchor{c, 0, p.Inner[0], p.Inner[1]}
			}
			if p.LacksProbe {
				return nil
			}
			own.hasProduct = true
			return use(c, p)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *Assay) noteSites(t Tally, c *Contig, sites []pcr.Site) error {
	const mostAnchors = 8
	for _, site := range sites {
		if a.IsProbe(site.Pattern) {
			continue
		}
		own, side := &t[site.Pattern/4], site.Pattern%4/2
		isWanted := a.WantsNearest && len(own.sites[side]) < mostAnchors
		if own.binds[side] && !isWanted {
			continue
		}
		binds, err := a.Binds(site, c.Contig)
		if err != nil {
			return err
		}
		own.binds[side] = own.binds[side] || binds
		if binds && isWanted {
			end := site.Start + len(a.Patterns[site.Pattern])
			own.sites[side] = append(own.sites[side], anchor{c, site.Pattern, site.Start, end})
		}
	}
	return nil
}
