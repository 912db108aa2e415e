package assay

import (
	"cmp"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// useLocated is the short cut for an index, which finds the sites without reading the text.
func (a *Assay) useLocated(index *docfreq.Index, use func(*Document) error) error {
	all, err := a.locateSites(index)
	if err != nil {
		return err
	}
	slices.SortFunc(all, func(a, b placedSite) int {
		return cmp.Or(cmp.Compare(a.document, b.document), a.part-b.part)
	})
	numbers := slices.Compact(lists.Map(all, func(one placedSite) int64 { return one.document }))
	if a.WantsAll {
		numbers = a.source.KeptNumbers(func(int64) bool { return true })
	}
	for _, number := range numbers {
		own := 0
		for own < len(all) && all[own].document == number {
			own++
		}
		d, err := a.documentOf(index, number, all[:own])
		if err == nil {
			err = use(d)
		}
		if err != nil {
			return err
		}
		all = all[own:]
	}
	return nil
}

// documentOf takes its sites in the order of their contigs.
func (a *Assay) documentOf(index *docfreq.Index, number int64, sites []placedSite) (*Document, error) {
	described, err := index.Describe(number)
	if err := cmp.Or(err, a.source.Ctx.Err()); err != nil {
		return nil, err
	}
	d := &Document{Document: described.Document, Group: a.source.GroupOf(number), sitesOf: knownSites}
	for i, site := range sites {
		if i == 0 || site.part != sites[i-1].part {
			bases := func(from, to int) ([]byte, error) {
				return index.Extract(a.source.Ctx, number, site.part, int64(from), int64(to))
			}
			part := described.Parts[site.part]
			contig := pcr.Contig{Length: int(part.Length), Bases: bases}
			d.contigs = append(d.contigs, Contig{Contig: contig, Name: part.Name})
		}
		last := &d.contigs[len(d.contigs)-1]
		last.sites = append(last.sites, site.Site)
	}
	return d, nil
}

// locateSites asks an index of both strands only for the primers themselves, as it finds their complements too.
func (a *Assay) locateSites(index *docfreq.Index) ([]placedSite, error) {
	found, hasBoth := make([][]placedSite, len(a.Patterns)), index.Info().BothStrands
	err := work.Share(a.source.Ctx, len(found), func(i int) error {
		if hasBoth && i%2 == 1 {
			return nil
		}
		q := a.query(i)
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
