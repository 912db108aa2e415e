package corpus

import (
	"cmp"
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

func nameProducts(products []Product, d docfreq.Document) []Product {
	for i := range products {
		products[i].Document, products[i].Contig = d, cmp.Or(products[i].Contig, d.Name)
	}
	return products
}

func (a *amplifying) inFiles(use func([]Product, int) error) error {
	options := withLabels(a.readingOptions(), a.selector.own)
	options.KeepGoing = true
	f, err := a.openFiles(options)
	if err != nil {
		return err
	}
	requests := convertAll(a.assay.Patterns, func(p []byte) query.Request { return query.Spec(a.query(p)).Request() })
	plan, err := scan.NewPlan(requests, f.settings&^fold.BothStrands|fold.Sequences, true)
	if err != nil {
		return err
	}
	var total int64
	newJudge := func() judge[[]Product] { return a.newJudge(plan) }
	err = judgeFiles(f, newJudge, a.selector.looksAtEach(), func(batch *verdicts[[]Product]) error {
		for _, v := range batch.List {
			d := docfreq.Document{Number: total + v.Number, Name: f.NameOf(v.Name, total+v.Number)}
			kept, value := a.selector.decide(d.Name, v.Labels)
			if !kept {
				continue
			}
			group := a.selected.add(d, value, false)
			if v.Finding != nil {
				if err := use(nameProducts(*v.Finding, d), group); err != nil {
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

func (a *amplifying) newJudge(plan *scan.Plan) judge[[]Product] {
	scanner := plan.NewScanner(scan.AllPlaces)
	scanner.Ctx = a.ctx
	var all []placedSite
	return func(d *input.Document) (*[]Product, error) {
		all = all[:0]
		count, part := partsOf(d)
		failed, err := scanner.Scan(count, part, func(hit scan.Hit) {
			for _, place := range hit.Places {
				site := pcr.Site{Pattern: hit.Query, Start: place.Position(), Mismatches: place.Mismatches()}
				all = append(all, placedSite{0, place.Part, site})
			}
		})
		if err != nil {
			return nil, refusal(d, failed, err)
		}
		var products []Product
		err = eachContig(all, func(at placedSite, sites []pcr.Site) error {
			text := scanner.Text(at.part)
			bases := func(from, to int) ([]byte, error) { return text[from:to], nil }
			more, err := a.productsOf(sites, d.Parts[at.part].Name, pcr.Contig{Length: len(text), Bases: bases})
			products = append(products, more...)
			return err
		})
		if products == nil {
			return nil, err
		}
		return &products, err
	}
}

func (a *amplifying) inIndex(use func([]Product, int) error) error {
	if err := a.beginOnIndex(); err != nil {
		return err
	}
	searcher, err := a.newIndexSearcher(a.index, a.selector, docfreq.Query{})
	if err != nil {
		return err
	}
	a.selected = searcher.roster()
	all, err := a.locateSites(searcher.template.Keep)
	if err != nil {
		return err
	}
	var products []Product
	var described docfreq.DocumentInfo
	flush := func() error {
		full, group := nameProducts(products, described.Document), 0
		products = nil
		if full == nil {
			return nil
		} else if searcher.groups != nil {
			group = int(searcher.groups[described.Number])
		}
		return use(full, group)
	}
	err = eachContig(all, func(at placedSite, sites []pcr.Site) (err error) {
		if described.Parts == nil || described.Number != at.document {
			if err := flush(); err != nil {
				return err
			}
			if described, err = a.index.Describe(at.document); err != nil {
				return err
			}
		}
		bases := func(from, to int) ([]byte, error) {
			return a.index.Extract(a.ctx, at.document, at.part, int64(from), int64(to))
		}
		part := described.Parts[at.part]
		more, err := a.productsOf(sites, part.Name, pcr.Contig{Length: int(part.Length), Bases: bases})
		products = append(products, more...)
		return err
	})
	if err == nil {
		err = flush()
	}
	if err == nil {
		a.sumUp(a.Info().Documents, parseRecipe(a.Info().Source).hasCircles(), a.lettersOf(nil))
	}
	return err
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
