// Package assay finds the sites of some primers and probes in a source, document by document. Package pcr makes
// products of them. Where there is none, this package tells why.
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
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/pcr"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// An Assay is some pairs of primers, how they may bind, and what is wanted of them.
type Assay struct {
	pcr.Assay
	WantsBases bool // of every product
	// WantsAll asks for the documents without a site too, and WantsNearest lets Nearest be asked of them.
	WantsAll, WantsNearest bool

	source *source.Source
}

// A Document has the contigs that hold a site, or all if those are not known yet, or for what is nearest.
type Document struct {
	docfreq.Document
	Group   int
	contigs []Contig
	sitesOf func(*Contig) ([]pcr.Site, error)
	edited  map[int]placedSite // the best site with edits of each pattern
}

// Bytes makes reading pause while too many documents wait.
func (d *Document) Bytes() (total int) {
	for i := range d.contigs {
		total += len(d.contigs[i].text) + 24*len(d.contigs[i].sites)
	}
	return total
}

// A Contig is a part of a document. Its products are made only as they are used, since there may be a million for a few
// thousand sites.
type Contig struct {
	pcr.Contig
	Name    string
	sites   []pcr.Site
	text    []byte // if it has been kept
	borders []int  // of its unknown bases, once they are needed
}

func contigOf(name string, text []byte) Contig {
	bases := func(from, to int) ([]byte, error) { return text[from:to], nil }
	return Contig{Contig: pcr.Contig{Length: len(text), Bases: bases}, Name: name, text: text}
}

func knownSites(c *Contig) ([]pcr.Site, error) { return c.sites, nil }

// EachDocument passes use the kept documents, in order.
func (a *Assay) EachDocument(s *source.Source, use func(*Document) error) error {
	a.source = s
	isWeak := a.IsWeak()
	if index := s.Index(); index != nil && !isWeak && !a.WantsNearest {
		return a.useLocated(index, use)
	}
	plan, err := a.planFor(len(a.Patterns), a.query)
	if err != nil {
		return err
	}
	sitesOf := knownSites
	if isWeak { // Such primers have too many sites to locate, or to keep while they wait.
		sitesOf = a.newSiteFinder(plan).findWeakly
	}
	trial := source.Trial[Document]{AsSearched: true, NewJudge: func() source.Judge[Document] {
		finder := a.newSiteFinder(plan)
		finder.isLazy = isWeak
		return finder.judge
	}}
	return source.JudgeEach(s, trial, func(v *source.Verdict[Document]) error {
		v.Finding.Document, v.Finding.Group, v.Finding.sitesOf = v.Document, v.Group, sitesOf
		return use(v.Finding)
	})
}

func (a *Assay) planFor(patterns int, queryOf func(pattern int) docfreq.Query) (*scan.Plan, error) {
	requests := make([]query.Request, patterns)
	for i := range requests {
		requests[i] = query.Spec(queryOf(i)).Request()
	}
	return scan.NewPlan(requests, a.folding(), true)
}

func (a *Assay) folding() fold.Settings {
	return a.source.Settings()&^fold.BothStrands | fold.Sequences
}

func (a *Assay) query(pattern int) docfreq.Query {
	return a.QueryFor(a.Patterns[pattern], a.MismatchesOf(pattern))
}

// QueryFor matches in any case where an index has not made its text upper-case.
func (a *Assay) QueryFor(bases []byte, mismatches int) docfreq.Query {
	isMixed := a.source.Index() != nil && a.source.Settings()&fold.Sequences == 0
	return docfreq.Query{
		Any: [][]byte{bases}, IUPAC: true, IgnoreCase: isMixed, Mismatches: mismatches, Circular: a.Circular,
	}
}

// A placedSite is a site with its contig.
type placedSite struct {
	document int64
	part     int
	pcr.Site
}

// A siteFinder scans for the patterns. It is not safe for concurrent use.
type siteFinder struct {
	*Assay
	exact  *scan.Scanner
	folder *fold.Folder
	isLazy bool // It leaves the scan to findWeakly.
	all    []placedSite
}

func (a *Assay) newSiteFinder(exact *scan.Plan) *siteFinder {
	f := &siteFinder{Assay: a, exact: exact.NewScanner(scan.AllPlaces), folder: fold.NewFolder(a.folding())}
	f.exact.Ctx = a.source.Ctx
	return f
}

// scan leaves the sites of a document in all.
func (f *siteFinder) scan(d *input.Document) error {
	f.all = f.all[:0]
	count, part := source.PartsOf(d)
	failed, err := f.exact.Scan(count, part, func(hit scan.Hit) {
		for _, place := range hit.Places {
			site := pcr.Site{Pattern: hit.Query, Start: place.Position(), Mismatches: place.Mismatches()}
			f.all = append(f.all, placedSite{0, place.Part, site})
		}
	})
	if err != nil {
		return source.Refusal(d, failed, err)
	}
	return nil
}

func (f *siteFinder) judge(d *input.Document) (found *Document, err error) {
	if !f.isLazy {
		err = f.scan(d)
	}
	if err != nil || len(f.all) == 0 && !f.WantsAll && !f.isLazy {
		return nil, err
	}
	found = &Document{contigs: f.contigsOf(d)}
	if f.WantsNearest {
		found.edited, err = f.findEdited(f.lacking(f.all), d)
	}
	return found, err
}

func (f *siteFinder) contigsOf(d *input.Document) (contigs []Contig) {
	sites := make([][]pcr.Site, len(d.Parts))
	for _, one := range f.all {
		sites[one.part] = append(sites[one.part], one.Site)
	}
	for i, part := range d.Parts {
		c := contigOf(part.Name, nil)
		switch hasMismatch := slices.ContainsFunc(sites[i], func(s pcr.Site) bool { return s.Mismatches > 0 }); {
		case f.isLazy:
			c = contigOf(part.Name, bytes.ReplaceAll(f.folder.Append(nil, part.Text), []byte("U"), []byte("T")))
		case sites[i] == nil && !f.WantsNearest:
			continue
		case f.WantsNearest || f.WantsBases || hasMismatch: // Nothing else needs the text.
			c = contigOf(part.Name, bytes.Clone(f.exact.Text(i)))
		default:
			c.Length = len(f.exact.Text(i))
		}
		c.sites = sites[i]
		contigs = append(contigs, c)
	}
	return contigs
}

// findWeakly scans one contig for primers that bind nearly everywhere. It first tries the start alone, which mostly has
// too many products already.
func (f *siteFinder) findWeakly(c *Contig) ([]pcr.Site, error) {
	const startBases = 1 << 16
	sitesIn := func(text []byte) ([]pcr.Site, error) {
		err := f.scan(&input.Document{Name: c.Name, Parts: []input.Part{{Text: text}}})
		return lists.Map(f.all, func(one placedSite) pcr.Site { return one.Site }), err
	}
	if len(c.text) > 2*startBases {
		sites, err := sitesIn(c.text[:startBases])
		linear := f.Assay.Assay
		linear.Circular = false
		if err := cmp.Or(err, linear.Check(sites, startBases)); err != nil {
			return nil, err
		}
	}
	return sitesIn(c.text)
}
