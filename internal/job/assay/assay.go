// Package assay finds the sites of some primers in a source, contig by contig. Package pcr makes products of them.
package assay

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/pcr"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// An Assay is some pairs of primers, and how they may bind.
type Assay struct {
	pcr.Assay
	Mismatches int
	WantsBases bool // of every product

	source *source.Source
	use    User
}

// A User gets a contig with two sites or more, and its document's group.
type User func(d docfreq.Document, group int, c *Contig) error

// EachContig passes use the contigs of the kept documents that may give a product, in order.
func (a *Assay) EachContig(s *source.Source, use User) error {
	a.source, a.use = s, use
	isWeak := a.IsWeak(a.Mismatches)
	if index := s.Index(); index != nil && !isWeak {
		return a.useLocated(index)
	}
	requests := lists.Map(a.Patterns, func(p []byte) query.Request { return query.Spec(a.query(p)).Request() })
	plan, err := scan.NewPlan(requests, s.Settings()&^fold.BothStrands|fold.Sequences, true)
	if err != nil {
		return err
	}
	trial := source.Trial[contigs]{AsSearched: true, NewJudge: func() source.Judge[contigs] { return a.newJudge(plan) }}
	if isWeak { // Such primers have too many sites to locate, or to keep while they wait.
		finder := a.newSiteFinder(plan)
		use = func(d docfreq.Document, group int, c *Contig) error { return a.useWeakly(finder, d, group, c) }
		trial.NewJudge = func() source.Judge[contigs] { return keepContigs }
	}
	return source.JudgeEach(s, trial, func(v *source.Verdict[contigs]) error {
		for i := range *v.Finding {
			if err := use(v.Document, v.Group, &(*v.Finding)[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

// query matches in any case where an index has not made its text upper-case.
func (a *Assay) query(pattern []byte) docfreq.Query {
	isMixed := a.source.Index() != nil && a.source.Settings()&fold.Sequences == 0
	return docfreq.Query{
		Any: [][]byte{pattern}, IUPAC: true, IgnoreCase: isMixed, Mismatches: a.Mismatches, Circular: a.Circular,
	}
}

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

// A Contig is a part of a document with its sites.
type Contig struct {
	pcr.Contig
	Name  string
	Sites []pcr.Site
	text  []byte // if it has been kept
}

func contigOf(name string, text []byte) Contig {
	bases := func(from, to int) ([]byte, error) { return text[from:to], nil }
	return Contig{Contig: pcr.Contig{Length: len(text), Bases: bases}, Name: name, text: text}
}

// contigs are those of a document that may give a product. The products are made only as they are used, since there
// may be a million for a few thousand sites.
type contigs []Contig

// Bytes makes reading pause while too many wait.
func (all contigs) Bytes() (total int) {
	for i := range all {
		total += len(all[i].text) + 24*len(all[i].Sites)
	}
	return total
}

// A siteFinder scans for the primers. It is not safe for concurrent use.
type siteFinder struct {
	*scan.Scanner
	all []placedSite
}

func (a *Assay) newSiteFinder(plan *scan.Plan) *siteFinder {
	scanner := plan.NewScanner(scan.AllPlaces)
	scanner.Ctx = a.source.Ctx
	return &siteFinder{Scanner: scanner}
}

// find returns the contigs of a document with two sites or more. Their text is valid until the next call.
func (f *siteFinder) find(d *input.Document) (found contigs, err error) {
	f.all = f.all[:0]
	count, part := source.PartsOf(d)
	failed, err := f.Scan(count, part, func(hit scan.Hit) {
		for _, place := range hit.Places {
			site := pcr.Site{Pattern: hit.Query, Start: place.Position(), Mismatches: place.Mismatches()}
			f.all = append(f.all, placedSite{0, place.Part, site})
		}
	})
	if err != nil {
		return nil, source.Refusal(d, failed, err)
	}
	err = eachContig(f.all, func(at placedSite, sites []pcr.Site) error {
		found = append(found, contigOf(d.Parts[at.part].Name, f.Text(at.part)))
		found[len(found)-1].Sites = slices.Clone(sites)
		return nil
	})
	return found, err
}

// useWeakly scans one contig for primers that bind nearly everywhere. It first tries the start alone, which mostly
// has too many products already.
func (a *Assay) useWeakly(finder *siteFinder, d docfreq.Document, group int, c *Contig) error {
	const startBases = 1 << 16
	if len(c.text) > 2*startBases {
		found, err := finder.find(&input.Document{Name: d.Name, Parts: []input.Part{{Text: c.text[:startBases]}}})
		linear := a.Assay
		linear.Circular = false
		if err == nil && found != nil {
			err = linear.Check(found[0].Sites, found[0].Length)
		}
		if err != nil {
			return err
		}
	}
	found, err := finder.find(&input.Document{Name: d.Name, Parts: []input.Part{{Name: c.Name, Text: c.text}}})
	if found == nil {
		return err
	}
	return a.use(d, group, &found[0])
}

func keepContigs(d *input.Document) (*contigs, error) {
	kept := contigs(lists.Map(d.Parts, func(p input.Part) Contig { return contigOf(p.Name, bytes.Clone(p.Text)) }))
	return &kept, nil
}

func (a *Assay) newJudge(plan *scan.Plan) source.Judge[contigs] {
	finder := a.newSiteFinder(plan)
	return func(d *input.Document) (*contigs, error) {
		found, err := finder.find(d)
		if found == nil {
			return nil, err
		}
		for i, c := range found {
			// Only a product's bases and its mismatches need the text.
			found[i] = contigOf(c.Name, nil)
			if a.WantsBases || slices.ContainsFunc(c.Sites, func(s pcr.Site) bool { return s.Mismatches > 0 }) {
				found[i] = contigOf(c.Name, bytes.Clone(c.text))
			}
			found[i].Length, found[i].Sites = c.Length, c.Sites
		}
		return &found, err
	}
}

func (a *Assay) useLocated(index *docfreq.Index) error {
	all, err := a.locateSites(index)
	if err != nil {
		return err
	}
	var described docfreq.DocumentInfo
	return eachContig(all, func(at placedSite, sites []pcr.Site) (err error) {
		if described.Parts == nil || described.Number != at.document {
			if described, err = index.Describe(at.document); err != nil {
				return err
			}
		}
		bases := func(from, to int) ([]byte, error) {
			return index.Extract(a.source.Ctx, at.document, at.part, int64(from), int64(to))
		}
		part := described.Parts[at.part]
		c := Contig{Contig: pcr.Contig{Length: int(part.Length), Bases: bases}, Name: part.Name, Sites: sites}
		return a.use(described.Document, a.source.GroupOf(at.document), &c)
	})
}

// locateSites asks an index of both strands only for the primers themselves, as it finds their complements too.
func (a *Assay) locateSites(index *docfreq.Index) ([]placedSite, error) {
	found, hasBoth := make([][]placedSite, len(a.Patterns)), index.Info().BothStrands
	err := work.Share(a.source.Ctx, len(found), func(i int) error {
		if hasBoth && i%2 == 1 {
			return nil
		}
		q := a.query(a.Patterns[i])
		q.Keep = a.source.Keep()
		for m, err := range index.Locate(a.source.Ctx, q) {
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
