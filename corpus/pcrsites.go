package corpus

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/pcr"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// A placedSite is a site with its contig.
type placedSite struct {
	document int64
	part     int
	pcr.Site
}

// eachContig passes use the sites of each contig, in order.
func eachContig(all []placedSite, use func(first placedSite, sites []pcr.Site) error) error {
	compare := func(a, b placedSite) int { return cmp.Or(cmp.Compare(a.document, b.document), a.part-b.part) }
	slices.SortFunc(all, compare)
	var sites []pcr.Site
	for i, one := range all {
		sites = append(sites, one.Site)
		if i+1 < len(all) && compare(one, all[i+1]) == 0 {
			continue
		}
		if len(sites) > 1 {
			if err := use(one, sites); err != nil {
				return err
			}
		}
		sites = sites[:0]
	}
	return nil
}

// A contig is a part of a document with its sites.
type contig struct {
	pcr.Contig
	name  string
	sites []pcr.Site
	text  []byte // if it has been kept
}

func contigOf(name string, text []byte) contig {
	bases := func(from, to int) ([]byte, error) { return text[from:to], nil }
	return contig{Contig: pcr.Contig{Length: len(text), Bases: bases}, name: name, text: text}
}

// contigs are those of a document that may give a product. The products are made only as they are used, since there
// may be a million for a few thousand sites.
type contigs []contig

// Bytes makes reading pause while too many wait.
func (all contigs) Bytes() (total int) {
	for i := range all {
		total += len(all[i].text) + 24*len(all[i].sites)
	}
	return total
}

// A siteFinder scans for the primers. It is not safe for concurrent use.
type siteFinder struct {
	*scan.Scanner
	all []placedSite
}

func (a *amplifying) planScan(settings fold.Settings) (*scan.Plan, error) {
	requests := convertAll(a.assay.Patterns, func(p []byte) query.Request { return query.Spec(a.query(p)).Request() })
	return scan.NewPlan(requests, settings&^fold.BothStrands|fold.Sequences, true)
}

func (a *amplifying) newSiteFinder(plan *scan.Plan) *siteFinder {
	scanner := plan.NewScanner(scan.AllPlaces)
	scanner.Ctx = a.ctx
	return &siteFinder{Scanner: scanner}
}

// find returns the contigs of a document with two sites or more. Their text is valid until the next call.
func (f *siteFinder) find(d *input.Document) (found contigs, err error) {
	f.all = f.all[:0]
	count, part := partsOf(d)
	failed, err := f.Scan(count, part, func(hit scan.Hit) {
		for _, place := range hit.Places {
			site := pcr.Site{Pattern: hit.Query, Start: place.Position(), Mismatches: place.Mismatches()}
			f.all = append(f.all, placedSite{0, place.Part, site})
		}
	})
	if err != nil {
		return nil, refusal(d, failed, err)
	}
	err = eachContig(f.all, func(at placedSite, sites []pcr.Site) error {
		found = append(found, contigOf(d.Parts[at.part].Name, f.Text(at.part)))
		found[len(found)-1].sites = slices.Clone(sites)
		return nil
	})
	return found, err
}

// amplifyWeakly scans one contig for primers that bind nearly everywhere. It first tries the start alone, which mostly
// has too many products already.
func (a *amplifying) amplifyWeakly(finder *siteFinder, d docfreq.Document, group int, c *contig) error {
	const startBases = 1 << 16
	if len(c.text) > 2*startBases {
		found, err := finder.find(&input.Document{Name: d.Name, Parts: []input.Part{{Text: c.text[:startBases]}}})
		linear := a.assay
		linear.Circular = false
		if err == nil && found != nil {
			err = linear.Check(found[0].sites, found[0].Length)
		}
		if err != nil {
			return err
		}
	}
	found, err := finder.find(&input.Document{Name: d.Name, Parts: []input.Part{{Name: c.name, Text: c.text}}})
	if found == nil {
		return err
	}
	return a.amplify(d, group, &found[0])
}

func (a *amplifying) inFiles() error {
	options := withLabels(a.readingOptions(), a.selector.own)
	options.KeepGoing = true
	f, err := a.openFiles(options)
	if err != nil {
		return err
	}
	plan, err := a.planScan(f.settings)
	if err != nil {
		return err
	}
	amplify := a.amplify
	newJudge := func() judge[contigs] { return a.newJudge(plan) }
	if a.assay.IsWeak(a.Mismatches) {
		finder := a.newSiteFinder(plan)
		amplify = func(d docfreq.Document, group int, c *contig) error { return a.amplifyWeakly(finder, d, group, c) }
		newJudge = func() judge[contigs] { return keepContigs }
	}
	var total int64
	err = judgeFiles(f, newJudge, a.selector.looksAtEach(), func(batch *verdicts[contigs]) error {
		for _, v := range batch.List {
			d := docfreq.Document{Number: total + v.Number, Name: f.NameOf(v.Name, total+v.Number)}
			kept, value := a.selector.decide(d.Name, v.Labels)
			if !kept {
				continue
			}
			group := a.selected.add(d, value, false)
			for i := 0; v.Finding != nil && i < len(*v.Finding); i++ {
				if err := amplify(d, group, &(*v.Finding)[i]); err != nil {
					return err
				}
			}
		}
		total += batch.Count
		return nil
	})
	if err != nil {
		return err
	}
	a.sumUp(total, f.Circles > 0, a.lettersOf(f))
	return a.selector.report()
}

func keepContigs(d *input.Document) (*contigs, error) {
	kept := contigs(convertAll(d.Parts, func(p input.Part) contig { return contigOf(p.Name, bytes.Clone(p.Text)) }))
	return &kept, nil
}

func (a *amplifying) newJudge(plan *scan.Plan) judge[contigs] {
	finder := a.newSiteFinder(plan)
	return func(d *input.Document) (*contigs, error) {
		found, err := finder.find(d)
		if found == nil {
			return nil, err
		}
		for i, c := range found {
			// Only a product's bases and its mismatches need the text.
			found[i] = contigOf(c.name, nil)
			if a.Sequences || slices.ContainsFunc(c.sites, func(s pcr.Site) bool { return s.Mismatches > 0 }) {
				found[i] = contigOf(c.name, bytes.Clone(c.text))
			}
			found[i].Length, found[i].sites = c.Length, c.sites
		}
		return &found, err
	}
}

func (a *amplifying) inIndex() error {
	if err := a.beginOnIndex(); err != nil {
		return err
	}
	searcher, err := a.newIndexSearcher(a.index, a.selector, docfreq.Query{})
	if err != nil {
		return err
	}
	a.selected = searcher.roster()
	if a.assay.IsWeak(a.Mismatches) {
		err = a.scanStoredText(searcher)
	} else {
		err = a.amplifyLocated(searcher)
	}
	if err == nil {
		a.sumUp(a.Info().Documents, parseRecipe(a.Info().Source).hasCircles(), a.lettersOf(nil))
	}
	return err
}

func (a *amplifying) amplifyLocated(searcher *indexSearcher) error {
	all, err := a.locateSites(searcher.template.Keep)
	if err != nil {
		return err
	}
	var described docfreq.DocumentInfo
	return eachContig(all, func(at placedSite, sites []pcr.Site) (err error) {
		if described.Parts == nil || described.Number != at.document {
			if described, err = a.index.Describe(at.document); err != nil {
				return err
			}
		}
		bases := func(from, to int) ([]byte, error) {
			return a.index.Extract(a.ctx, at.document, at.part, int64(from), int64(to))
		}
		part := described.Parts[at.part]
		c := contig{Contig: pcr.Contig{Length: int(part.Length), Bases: bases}, name: part.Name, sites: sites}
		return a.amplify(described.Document, searcher.groupOf(at.document), &c)
	})
}

// scanStoredText is for primers with too many sites to locate.
func (a *amplifying) scanStoredText(searcher *indexSearcher) error {
	plan, err := a.planScan(searcher.settings())
	if err != nil {
		return err
	}
	finder := a.newSiteFinder(plan)
	for number := range a.Info().Documents {
		if keep := searcher.template.Keep; keep != nil && !keep(number) {
			continue
		}
		described, err := a.index.Describe(number)
		for k := 0; err == nil && k < len(described.Parts); k++ {
			c := contig{name: described.Parts[k].Name}
			if c.text, err = a.index.Extract(a.ctx, number, k, 0, math.MaxInt64); err == nil {
				err = a.amplifyWeakly(finder, described.Document, searcher.groupOf(number), &c)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// locateSites asks an index of both strands only for the primers themselves, as it finds their complements too.
func (a *amplifying) locateSites(keep func(int64) bool) ([]placedSite, error) {
	found, hasBoth := make([][]placedSite, len(a.assay.Patterns)), a.Info().BothStrands
	err := work.Share(a.ctx, len(found), func(i int) error {
		if hasBoth && i%2 == 1 {
			return nil
		}
		q := a.query(a.assay.Patterns[i])
		q.Keep = keep
		for m, err := range a.index.Locate(a.ctx, q) {
			if err != nil {
				return err
			}
			site := pcr.Site{Pattern: i + work.Bit(m.Reverse), Start: int(m.Offset), Mismatches: m.Mismatches}
			found[i] = append(found[i], placedSite{m.Number, m.Part, site})
		}
		return nil
	})
	return slices.Concat(found...), err
}
