package corpus

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// A PCRRequest asks what some pairs of primers would amplify.
type PCRRequest struct {
	Pairs     []PrimerPair
	PairFiles []string // tables with the columns name, forward and reverse
	Selection
	// Each primer may have up to Mismatches, but none in its last ExactEnd bases.
	Mismatches, ExactEnd int
	MaxLength            int // of a product; the default is 5,000
	Circular             bool
	Sequences            bool // asks for the products' bases
}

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
	return rowsOf(ctx, c, func(j *job, use func(Product) error) error {
		a := &amplifying{job: j, PCRRequest: r}
		return a.run(func(p Product, _ int, _ bool) error { return use(p) })
	})
}

// PCRGroups yields, for each pair and each value of the label r.By, the documents that give a product. A row's
// occurrences are the products, and its pattern's name is the pair's.
func (c *Corpus) PCRGroups(ctx context.Context, r PCRRequest) iter.Seq2[Count, error] {
	return rowsOf(ctx, c, func(j *job, use func(Count) error) error {
		if r.By == "" {
			return errors.New("name the label to group by")
		}
		a, counts := &amplifying{job: j, PCRRequest: r}, map[[2]int]docfreq.Count{}
		err := a.run(func(p Product, group int, isFirst bool) error {
			sum := counts[[2]int{p.pair, group}]
			sum.Documents += int64(work.Bit(isFirst))
			sum.Occurrences++
			counts[[2]int{p.pair, group}] = sum
			return nil
		})
		for i, pair := range a.pairs {
			asked := Question{[]byte(pair.Forward + "/" + pair.Reverse), true, pair.Name}
			for group := 0; err == nil && group < len(a.selected.values); group++ {
				err = use(Count{asked, counts[[2]int{i, group}], a.selected.values[group], a.selected.sizes[group]})
			}
		}
		return err
	})
}

// An amplifying is one run of PCR or PCRGroups.
type amplifying struct {
	*job
	PCRRequest
	pairs    []PrimerPair
	assay    pcr.Assay
	selector *selector
	selected *roster
	holders  []int64 // of a product of each pair
	latest   []int64 // the number of the last of those, plus one
	use      productUser
}

// A productUser gets a product with its document's group, and whether it is the first there of its pair.
type productUser func(p Product, group int, isFirst bool) error

func (a *amplifying) run(use productUser) (err error) {
	if min(a.ExactEnd, a.MaxLength) < 0 {
		return errors.New("--exact-end and --max-length cannot be negative")
	}
	a.giveAccount()
	if a.pairs, err = a.readPairs(a.PCRRequest); err != nil {
		return err
	}
	a.assay = pcr.Assay{MaxLength: cmp.Or(a.MaxLength, 5000), ExactEnd: a.ExactEnd, Circular: a.Circular}
	for _, pair := range a.pairs {
		a.assay.AddPair([]byte(pair.Forward), []byte(pair.Reverse))
	}
	if a.selector, err = a.newSelector(a.Selection, false); err != nil {
		return err
	}
	a.selected, a.use = new(roster), use
	a.holders, a.latest = make([]int64, len(a.pairs)), make([]int64, len(a.pairs))
	if a.index != nil {
		return a.inIndex()
	}
	return a.inFiles()
}

func (a *amplifying) query(pattern []byte) docfreq.Query {
	return docfreq.Query{
		Any: [][]byte{pattern}, IUPAC: true, IgnoreCase: a.index != nil && !a.Info().Sequences,
		Mismatches: a.Mismatches, Circular: a.Circular,
	}
}

// amplify passes on the products of the sites in one contig of a document.
func (a *amplifying) amplify(d docfreq.Document, group int, c *contig) error {
	return a.assay.EachProduct(c.sites, c.Contig, func(p pcr.Product) error {
		product := Product{
			Document: d, Contig: cmp.Or(c.name, d.Name), Start: int64(p.Start), End: int64(p.End), Reverse: p.OnReverse,
			Pair: a.pairs[p.Pair], ForwardMismatches: p.Forward, ReverseMismatches: p.Reverse, pair: p.Pair,
		}
		if a.Sequences {
			bases, err := c.Read(p.Start, p.End)
			if err != nil {
				return err
			}
			product.Sequence = slices.Clone(bases)
			if p.OnReverse {
				product.Sequence = pcr.ReverseComplement(bases)
			}
		}
		isFirst := a.latest[p.Pair] != d.Number+1
		a.latest[p.Pair] = d.Number + 1
		a.holders[p.Pair] += int64(work.Bit(isFirst))
		return a.use(product, group, isFirst)
	})
}

func (a *amplifying) sumUp(documents int64, hasCircles bool, letters *fold.Letters) {
	if a.selector.narrows() {
		documents = a.selector.kept
	}
	if i := slices.Index(a.holders, 0); i >= 0 {
		a.notify(Zero, "%s gives no product of up to %d bases with %d mismatches; "+
			"both primers must be written 5' to 3'",
			a.pairs[i].Name, a.assay.MaxLength, a.Mismatches)
	}
	if letters.HasGaps() {
		a.notify(Zero, "%s; a gap hides a primer's site, and adds to a product's length", gapsAdvice)
	}
	if *letters != (fold.Letters{}) && !letters.AreNucleotides(fold.Sequences) {
		a.notify(Zero, "the sequences look like proteins, and primers need bases")
	}
	if hasCircles && !a.Circular && slices.Min(a.holders) < documents {
		a.notify(Zero, circularAdvice)
	}
}
