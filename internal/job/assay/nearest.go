package assay

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/match"
	"github.com/docfreq/docfreq/internal/query/pcr"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// A bacterial genome has a few places within three edits of any primer, by chance. So the search for what is nearest
// starts where the missing primer would have to be: within a product's length from a site of its partner.

// A Near is that of package corpus.
type Near struct {
	Of, Kind     string
	Contig       string
	Start, End   int64
	Reverse      bool
	Edits        int
	Primer, Site string
}

// The kinds of Near.
const (
	nearEdits = "edits"
	nearN     = "n"
	nearEnd   = "contig-end"
)

var sideNames = [2]string{"forward", "reverse"}

// Nearest returns what comes closest to the missing sites of some pairs, none of which gives a product. It has at most
// one for each side, or for the probe.
func (a *Assay) Nearest(d *Document, t Tally, first, end int) (nearest []Near) {
	reason := t.Reason(first, end)
	if reason == NoProbe {
		return closest(first, end, func(pair int) []Near { return a.nearProbe(pair, t[pair].paired) })
	}
	for side, isBound := range []bool{reason == NoReverse, reason == NoForward} {
		if isBound {
			continue
		}
		found := closest(first, end, func(pair int) []Near { return a.nearPartner(t[pair].sites[1-side]) })
		if found == nil && reason != NotPaired {
			found = closest(first, end, func(pair int) []Near { return a.nearAnywhere(d, 4*pair+2*side) })
		}
		nearest = append(nearest, found...)
	}
	return nearest
}

// closest returns the best that any of some pairs has, if there is one. What has an alignment is the better.
func closest(first, end int, of func(pair int) []Near) (found []Near) {
	for pair := first; pair < end; pair++ {
		found = append(found, of(pair)...)
	}
	slices.SortStableFunc(found, func(a, b Near) int {
		byAlignment := work.Bit(a.Site == "") - work.Bit(b.Site == "")
		return cmp.Or(byAlignment, a.Edits-b.Edits, cmp.Compare(a.End-a.Start, b.End-b.Start))
	})
	return found[:min(len(found), 1)]
}

func (a *Assay) nearOf(c *Contig, pattern int, found pcr.Alignment) Near {
	first, last := found.Site[0], found.Site[len(found.Site)-1]
	isCutOff := found.Start == 0 && first == '-' || found.End == c.Length && last == '-'
	n := a.placeOf(c, pattern, nearEdits, found.Start, found.End)
	if bytes.Contains(found.Site, []byte("N")) {
		n.Kind = nearN
	} else if isCutOff || bytes.Contains(found.Site, []byte(" ")) {
		n.Kind = nearEnd
	}
	if n.Reverse {
		found = found.Reversed()
	}
	n.Edits, n.Primer, n.Site = found.Edits, string(found.Pattern), string(found.Site)
	return n
}

func (a *Assay) placeOf(c *Contig, pattern int, kind string, start, end int) Near {
	n := Near{Of: "probe", Kind: kind, Contig: c.Name, Start: int64(start), End: int64(end), Reverse: pattern%2 == 1}
	if !a.IsProbe(pattern) {
		n.Of = sideNames[pattern%4/2]
	}
	return n
}

// nearWithin looks in a stretch for a site with a few edits, then for one that is partly unknown, and then for a run of
// N that could hide a whole one.
func (a *Assay) nearWithin(c *Contig, pattern, lo, hi int) []Near {
	const fewestKnown = 8
	own := a.Patterns[pattern]
	if found, isNear := pcr.Align(own, c.text, lo, hi); isNear {
		return []Near{a.nearOf(c, pattern, found)}
	}
	first, _ := slices.BinarySearch(c.unknowns(), lo)
	end, _ := slices.BinarySearch(c.unknowns(), hi+1)
	if found, isNear := pcr.AlignOver(own, c.text, c.unknowns()[first:end], fewestKnown); isNear {
		return []Near{a.nearOf(c, pattern, found)}
	}
	if at := bytes.Index(c.text[lo:hi], bytes.Repeat([]byte("N"), max(1, len(own)-fewestKnown))); at >= 0 {
		rest := bytes.TrimLeft(c.text[lo+at:], "N")
		return []Near{a.placeOf(c, pattern, nearN, lo+at, c.Length-len(rest))}
	}
	return nil
}

// nearPartner looks for the primer that would close a product with one of some sites. If the contig ends too soon for
// that, it returns the stretch from the site to that end.
func (a *Assay) nearPartner(sites []anchor) (found []Near) {
	for _, site := range sites {
		pattern, lo, hi := site.pattern^3, site.end, site.start+a.MaxLength
		if site.pattern%2 == 1 {
			lo, hi = site.end-a.MaxLength, site.start
		}
		isCutOff := lo < 0 || hi > site.Length
		lo = min(max(lo, 0), site.Length)
		hi = max(lo, min(hi, site.Length))
		own := a.nearWithin(site.Contig, pattern, lo, hi)
		if own == nil && isCutOff && !a.Circular {
			own = []Near{a.placeOf(site.Contig, pattern, nearEnd, lo, hi)}
		}
		found = append(found, own...)
	}
	return found
}

func (a *Assay) nearProbe(pair int, inner anchor) []Near {
	if inner.Contig == nil {
		return nil
	}
	pattern, lo, hi := a.ProbeOf(pair), min(inner.start, inner.Length), min(inner.end, inner.Length)
	return slices.Concat(a.nearWithin(inner.Contig, pattern, lo, hi), a.nearWithin(inner.Contig, pattern+1, lo, hi))
}

// nearAnywhere takes a primer's own pattern, and looks on both strands of a document.
func (a *Assay) nearAnywhere(d *Document, primer int) (found []Near) {
	const fewestKnown = 12 // Fewer would match at some of a draft's thousand ends by chance.
	for pattern := primer; pattern < primer+2; pattern++ {
		if site, isThere := d.edited[pattern]; isThere {
			c, length := &d.contigs[site.part], len(a.Patterns[pattern])
			lo, hi := max(0, site.Start-pcr.MostEdits), min(c.Length, site.Start+length+2*pcr.MostEdits)
			found = append(found, a.nearWithin(c, pattern, lo, hi)...)
		}
		for i := range d.contigs {
			c := &d.contigs[i]
			if over, isNear := pcr.AlignOver(a.Patterns[pattern], c.text, c.unknowns(), fewestKnown); isNear {
				found = append(found, a.nearOf(c, pattern, over))
			}
		}
	}
	return found
}

func (c *Contig) unknowns() []int {
	if c.borders == nil {
		c.borders = pcr.Unknowns(c.text)
	}
	return c.borders
}

// findEdited returns the first of the best sites with some edits, for each of some patterns. That search is slow, so
// each document gets a plan for only the primers that it lacks.
func (a *Assay) findEdited(patterns []int, d *input.Document) (map[int]placedSite, error) {
	if len(patterns) == 0 {
		return nil, nil
	}
	const basesOfEdit = 5 // A short primer gets fewer edits, or it would match everywhere.
	plan, err := a.planFor(len(patterns), func(i int) docfreq.Query {
		own := a.Patterns[patterns[i]]
		return docfreq.Query{Any: [][]byte{own}, IUPAC: true, Edits: min(pcr.MostEdits, (len(own)-1)/basesOfEdit)}
	})
	if err != nil {
		return nil, err
	}
	best, scanner := map[int]placedSite{}, plan.NewScanner(scan.AllPlaces)
	scanner.Ctx = a.source.Ctx
	count, part := source.PartsOf(d)
	_, err = scanner.Scan(count, part, func(hit scan.Hit) {
		pattern := patterns[hit.Query]
		for _, place := range hit.Places {
			if known, isKnown := best[pattern]; !isKnown || place.Mismatches() < known.Mismatches {
				site := pcr.Site{Start: place.Position(), Mismatches: place.Mismatches()}
				best[pattern] = placedSite{0, place.Part, site}
			}
		}
	})
	return best, err
}

// lacking returns the patterns, of both strands, of the primers that may need a search of the whole document.
func (a *Assay) lacking(all []placedSite) (patterns []int) {
	has := make([]bool, 2*a.Pairs())
	for _, site := range all {
		if !a.IsProbe(site.Pattern) && (site.Mismatches == 0 || a.ExactEnd == 0) {
			has[site.Pattern/2] = true
		}
	}
	for primer, isThere := range has {
		if !isThere {
			patterns = append(patterns, 2*primer, 2*primer+1)
		}
	}
	return patterns
}

// Bars returns a | for each place at which an aligned site fits its primer.
func Bars(primer, site string) string {
	bars := bytes.Repeat([]byte(" "), len(primer))
	for i := range bars {
		if match.CodeHas(primer[i], site[i]) {
			bars[i] = '|'
		}
	}
	return string(bars)
}
