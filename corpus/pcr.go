package corpus

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/assay"
	"github.com/docfreq/docfreq/internal/job/primers"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// A PCRRequest asks what some pairs of primers would amplify.
type PCRRequest struct {
	Pairs []PrimerPair
	// PairFiles are tables of name, forward and reverse, or have one primer a record, which pair by their names.
	PairFiles []string
	Selection
	// Each primer may have up to Mismatches, but none in its last ExactEnd bases.
	Mismatches int `max:"3"`
	ExactEnd   int
	MaxLength  int `default:"5000" min:"1"` // of a product; the default is 5,000
	Circular   bool
	Sequences  bool // asks for the products' bases

	// Probe is that of each pair without its own. A product counts only if the probe lies between its primers' sites,
	// on either strand, with up to ProbeMismatches. Nil stands for Mismatches.
	Probe           string
	ProbeMismatches *int `max:"3"`
	// Anneal, if not 0, makes only a primer's last bases count, so many. A product then starts and ends with those.
	Anneal int
	// Nearest asks PCRFailures what comes closest to each missing site, which takes longer.
	Nearest bool
	// Watch, if not nil, is told each document's outcome for each pair, beside the rows.
	Watch func(Outcome) `json:"-"`
}

// A PrimerPair has both primers, and any probe, from 5' to 3' in IUPAC codes. I counts as N.
type PrimerPair struct{ Name, Forward, Reverse, Probe string }

// A Product runs from a site of one primer through one of the other. Its ends are on the contig's forward strand.
type Product struct {
	docfreq.Document
	Contig     string
	Start, End int64
	Reverse    bool // The forward primer lies on the reverse strand.
	Pair       PrimerPair
	// These are the places of each primer that mismatch, from 0 at its 5' end.
	ForwardMismatches, ReverseMismatches []int
	Sequence                             []byte // from the forward primer on
	ProbeMismatches                      int    // of its best site, if the pair has a probe
}

// MarkedPrimers returns the pair's primers, with the bases that mismatch in lower case.
func (p *Product) MarkedPrimers() (forward, reverse string) {
	mark := func(primer string, places []int) string {
		marked := []byte(primer)
		for _, place := range places {
			marked[place] += 'a' - 'A'
		}
		return string(marked)
	}
	return mark(p.Pair.Forward, p.ForwardMismatches), mark(p.Pair.Reverse, p.ReverseMismatches)
}

// PCR yields every product, by document, contig, start and end.
func (c *Corpus) PCR(ctx context.Context, r PCRRequest) iter.Seq2[Product, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Product) error) error {
		p, err := c.beginPCR(j, r)
		if err != nil {
			return err
		}
		p.useProduct = func(product Product, _, _ int) error { return use(product) }
		return p.run()
	})
}

// PCRGroups yields, for each pair and each value of the label r.By, the documents that give a product. A row's
// occurrences are the products, and its pattern's name is the pair's. Alternatives under one name count together.
func (c *Corpus) PCRGroups(ctx context.Context, r PCRRequest) iter.Seq2[Count, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Count) error) error {
		if r.By == "" {
			return errNoGroups
		}
		p, err := c.beginPCR(j, r)
		if err != nil {
			return err
		}
		counts, latest := map[[2]int]docfreq.Count{}, slices.Repeat([]int64{-1}, len(p.families))
		p.useProduct = func(product Product, family, group int) error {
			sum := counts[[2]int{family, group}]
			sum.Documents += int64(work.Bit(latest[family] != product.Number))
			sum.Occurrences++
			counts[[2]int{family, group}], latest[family] = sum, product.Number
			return nil
		}
		err = p.run()
		groups := p.Roster()
		for i, f := range p.families {
			asked := Question{[]byte(p.pairs[f.first].Forward + "/" + p.pairs[f.first].Reverse), true, f.name}
			for group := 0; err == nil && group < len(groups.Values); group++ {
				err = use(Count{asked, counts[[2]int{i, group}], groups.Values[group], groups.Sizes[group]})
			}
		}
		return err
	})
}

// A pcrJob is one run of any of the jobs on primers.
type pcrJob struct {
	*source.Source
	request  PCRRequest
	pairs    []PrimerPair
	families []family
	familyOf []int // each pair
	assay    assay.Assay

	// Either may be nil.
	useProduct func(p Product, family, group int) error
	useOutcome func(o Outcome, family, group int) error
}

// A family is the pairs [first, end), which are alternatives under one name.
type family struct {
	name       string
	first, end int
	holders    int64 // of a product
}

func (c *Corpus) beginPCR(j *job.Job, r PCRRequest) (p *pcrJob, err error) {
	if err := option.Settle(&r); err != nil {
		return nil, err
	}
	p = &pcrJob{request: r}
	if err := p.readPairs(j); err != nil {
		return nil, err
	}
	p.assay = assay.Assay{WantsBases: r.Sequences, Assay: pcr.Assay{
		Mismatches: r.Mismatches, ProbeMismatches: *cmp.Or(r.ProbeMismatches, &r.Mismatches), MaxLength: r.MaxLength,
		ExactEnd: r.ExactEnd, Circular: r.Circular,
	}}
	p.assay.SetPairs(lists.Map(p.pairs, func(pair PrimerPair) pcr.Pair {
		forward, reverse := pair.Forward[p.tailOf(pair.Forward):], pair.Reverse[p.tailOf(pair.Reverse):]
		return pcr.Pair{Forward: []byte(forward), Reverse: []byte(reverse), Probe: []byte(pair.Probe)}
	}))
	p.Source, err = c.open(j, r.Selection, source.Needs{Judges: true})
	return p, err
}

func (p *pcrJob) readPairs(j *job.Job) error {
	r := &p.request
	given := lists.Map(r.Pairs, func(pair PrimerPair) primers.Pair { return primers.Pair(pair) })
	families, err := primers.Read(j, given, r.PairFiles)
	probe, probeErr := primers.ParseProbe(r.Probe)
	if err := cmp.Or(err, probeErr); err != nil {
		return err
	}
	for i, pairs := range families {
		first := len(p.pairs)
		p.families = append(p.families, family{name: pairs[0].Name, first: first, end: first + len(pairs)})
		for _, pair := range pairs {
			pair.Probe = cmp.Or(pair.Probe, probe)
			p.pairs, p.familyOf = append(p.pairs, PrimerPair(pair)), append(p.familyOf, i)
		}
	}
	hasProbe := func(pair PrimerPair) bool { return pair.Probe != "" }
	if r.ProbeMismatches != nil && !slices.ContainsFunc(p.pairs, hasProbe) {
		return option.Errorf("no pair has a probe for {probe-mismatches}; give {probe}, or a column titled probe")
	}
	return nil
}

// tailOf returns how many of a primer's first bases need not match.
func (p *pcrJob) tailOf(primer string) int {
	return max(0, len(primer)-cmp.Or(p.request.Anneal, len(primer)))
}

func (p *pcrJob) run() error {
	p.assay.WantsAll = p.useOutcome != nil || p.request.Watch != nil
	own, all := p.assay.NewTally(), p.assay.NewTally()
	err := p.assay.EachDocument(p.Source, func(d *assay.Document) error {
		err := p.assay.EachProduct(d, own, func(c *assay.Contig, found pcr.Product) error {
			return p.passProduct(d, c, found)
		})
		all.Add(own)
		for i := range p.families {
			f := &p.families[i]
			f.holders += int64(work.Bit(own.Reason(f.first, f.end) == ""))
		}
		if err != nil || !p.assay.WantsAll {
			return err
		}
		return p.passOutcomes(d, own)
	})
	if err == nil {
		p.explainAbsences(all)
	}
	return err
}

func (p *pcrJob) passProduct(d *assay.Document, c *assay.Contig, found pcr.Product) error {
	if p.useProduct == nil {
		return nil
	}
	pair := p.pairs[found.Pair]
	inWhole := func(places []int, primer string) []int {
		return lists.Map(places, func(place int) int { return place + p.tailOf(primer) })
	}
	product := Product{
		Document: d.Document, Contig: cmp.Or(c.Name, d.Name), Start: int64(found.Start), End: int64(found.End),
		Reverse: found.OnReverse, Pair: pair, ForwardMismatches: inWhole(found.Forward, pair.Forward),
		ReverseMismatches: inWhole(found.Reverse, pair.Reverse), ProbeMismatches: found.ProbeMismatches,
	}
	if p.assay.WantsBases {
		bases, err := c.Read(found.Start, found.End)
		if err != nil {
			return err
		}
		product.Sequence = slices.Clone(bases)
		if found.OnReverse {
			product.Sequence = pcr.ReverseComplement(bases)
		}
	}
	return p.useProduct(product, p.familyOf[found.Pair], d.Group)
}

func (p *pcrJob) explainAbsences(all assay.Tally) {
	failed := slices.DeleteFunc(slices.Clone(p.families), func(f family) bool { return f.holders > 0 })
	if len(failed) > 0 {
		p.assay.ExplainFailure(failed[0].name, all, failed[0].first, failed[0].end)
	}
	if len(failed) > 1 && p.useOutcome == nil {
		p.Say(job.Zero, "there is no product for %s either, such as %s",
			words.Plural(len(failed)-1, "more pair"), failed[1].name)
	}
	letters := p.Letters()
	if letters.HasGaps() {
		p.Say(job.Zero, "%s; a gap hides a primer's site, and adds to a product's length", source.GapsAdvice)
	}
	if *letters != (fold.Letters{}) && !letters.AreNucleotides(fold.Sequences) {
		p.Say(job.Zero, "the sequences look like proteins, and primers need bases")
	}
	failsSomewhere := slices.ContainsFunc(p.families, func(f family) bool { return f.holders < p.Kept() })
	if p.HasCircles() && !p.assay.Circular && failsSomewhere {
		p.Say(job.Zero, source.CircularAdvice)
	}
}
