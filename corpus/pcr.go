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
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// A PCRRequest asks what some pairs of primers would amplify.
type PCRRequest struct {
	Pairs     []PrimerPair
	PairFiles []string // tables with the columns name, forward and reverse
	Selection
	// Each primer may have up to Mismatches, but none in its last ExactEnd bases.
	Mismatches int `max:"3"`
	ExactEnd   int
	MaxLength  int `default:"5000" min:"1"` // of a product; the default is 5,000
	Circular   bool
	Sequences  bool // asks for the products' bases
}

// A PrimerPair has both primers from 5' to 3', in IUPAC codes. I counts as N.
type PrimerPair struct{ Name, Forward, Reverse string }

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
	pair                                 int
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
		return p.run(func(product Product, _ int, _ bool) error { return use(product) })
	})
}

// PCRGroups yields, for each pair and each value of the label r.By, the documents that give a product. A row's
// occurrences are the products, and its pattern's name is the pair's.
func (c *Corpus) PCRGroups(ctx context.Context, r PCRRequest) iter.Seq2[Count, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Count) error) error {
		if r.By == "" {
			return errNoGroups
		}
		p, err := c.beginPCR(j, r)
		if err != nil {
			return err
		}
		counts := map[[2]int]docfreq.Count{}
		err = p.run(func(product Product, group int, isFirst bool) error {
			sum := counts[[2]int{product.pair, group}]
			sum.Documents += int64(work.Bit(isFirst))
			sum.Occurrences++
			counts[[2]int{product.pair, group}] = sum
			return nil
		})
		groups := p.Roster()
		for i, pair := range p.pairs {
			asked := Question{[]byte(pair.Forward + "/" + pair.Reverse), true, pair.Name}
			for group := 0; err == nil && group < len(groups.Values); group++ {
				err = use(Count{asked, counts[[2]int{i, group}], groups.Values[group], groups.Sizes[group]})
			}
		}
		return err
	})
}

// A pcrJob is one run of PCR or PCRGroups.
type pcrJob struct {
	*source.Source
	pairs   []PrimerPair
	assay   assay.Assay
	holders []int64 // of a product of each pair
	latest  []int64 // the number of the last of those, plus one
}

// A productUser gets a product with its document's group, and whether it is the first there of its pair.
type productUser func(p Product, group int, isFirst bool) error

func (c *Corpus) beginPCR(j *job.Job, r PCRRequest) (p *pcrJob, err error) {
	if err := option.Settle(&r); err != nil {
		return nil, err
	}
	given := lists.Map(r.Pairs, func(pair PrimerPair) primers.PrimerPair { return primers.PrimerPair(pair) })
	pairs, err := primers.ReadPairs(j, given, r.PairFiles)
	if err != nil {
		return nil, err
	}
	p = &pcrJob{holders: make([]int64, len(pairs)), latest: make([]int64, len(pairs))}
	p.assay = assay.Assay{
		Assay:      pcr.Assay{MaxLength: r.MaxLength, ExactEnd: r.ExactEnd, Circular: r.Circular},
		Mismatches: r.Mismatches, WantsBases: r.Sequences,
	}
	for _, pair := range pairs {
		p.pairs = append(p.pairs, PrimerPair(pair))
		p.assay.AddPair([]byte(pair.Forward), []byte(pair.Reverse))
	}
	p.Source, err = c.open(j, r.Selection, source.Needs{Judges: true})
	return p, err
}

func (p *pcrJob) run(use productUser) error {
	err := p.assay.EachContig(p.Source, func(d docfreq.Document, group int, c *assay.Contig) error {
		return p.assay.EachProduct(c.Sites, c.Contig, func(found pcr.Product) error {
			product, err := p.productOf(d, c, found)
			if err != nil {
				return err
			}
			isFirst := p.latest[found.Pair] != d.Number+1
			p.latest[found.Pair] = d.Number + 1
			p.holders[found.Pair] += int64(work.Bit(isFirst))
			return use(product, group, isFirst)
		})
	})
	if err == nil {
		p.explainAbsences()
	}
	return err
}

func (p *pcrJob) productOf(d docfreq.Document, c *assay.Contig, found pcr.Product) (Product, error) {
	product := Product{
		Document: d, Contig: cmp.Or(c.Name, d.Name), Start: int64(found.Start), End: int64(found.End),
		Reverse: found.OnReverse, Pair: p.pairs[found.Pair], ForwardMismatches: found.Forward,
		ReverseMismatches: found.Reverse, pair: found.Pair,
	}
	if !p.assay.WantsBases {
		return product, nil
	}
	bases, err := c.Read(found.Start, found.End)
	product.Sequence = slices.Clone(bases)
	if found.OnReverse {
		product.Sequence = pcr.ReverseComplement(bases)
	}
	return product, err
}

func (p *pcrJob) explainAbsences() {
	if i := slices.Index(p.holders, 0); i >= 0 {
		p.Say(job.Zero, "%s gives no product of up to %d bases with %d mismatches; "+
			"both primers must be written 5' to 3'",
			p.pairs[i].Name, p.assay.MaxLength, p.assay.Mismatches)
	}
	letters := p.Letters()
	if letters.HasGaps() {
		p.Say(job.Zero, "%s; a gap hides a primer's site, and adds to a product's length", source.GapsAdvice)
	}
	if *letters != (fold.Letters{}) && !letters.AreNucleotides(fold.Sequences) {
		p.Say(job.Zero, "the sequences look like proteins, and primers need bases")
	}
	if p.HasCircles() && !p.assay.Circular && slices.Min(p.holders) < p.Kept() {
		p.Say(job.Zero, source.CircularAdvice)
	}
}
