package corpus

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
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
		return a.run(func(products []Product, _ int) (err error) {
			for i := 0; err == nil && i < len(products); i++ {
				err = use(products[i])
			}
			return err
		})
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
		err := a.run(func(products []Product, group int) error {
			own := map[int]int64{}
			for _, p := range products {
				own[p.pair]++
			}
			for pair, count := range own {
				sum := counts[[2]int{pair, group}]
				sum.Documents++
				sum.Occurrences += count
				counts[[2]int{pair, group}] = sum
			}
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
}

// run passes use the products of each document that has any, with its group.
func (a *amplifying) run(use func(products []Product, group int) error) (err error) {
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
	a.selected, a.holders = new(roster), make([]int64, len(a.pairs))
	counting := func(products []Product, group int) error {
		pairs := convertAll(products, func(p Product) int { return p.pair })
		slices.Sort(pairs)
		for _, pair := range slices.Compact(pairs) {
			a.holders[pair]++
		}
		return use(products, group)
	}
	if a.index != nil {
		return a.inIndex(counting)
	}
	return a.inFiles(counting)
}

func (a *amplifying) query(pattern []byte) docfreq.Query {
	return docfreq.Query{
		Any: [][]byte{pattern}, IUPAC: true, IgnoreCase: a.index != nil && !a.Info().Sequences,
		Mismatches: a.Mismatches, Circular: a.Circular,
	}
}

// productsOf pairs the sites of one contig.
func (a *amplifying) productsOf(sites []pcr.Site, name string, c pcr.Contig) (products []Product, err error) {
	found, err := a.assay.Products(sites, c)
	for _, p := range found {
		product := Product{
			Contig: name, Start: int64(p.Start), End: int64(p.End), Reverse: p.OnReverse, Pair: a.pairs[p.Pair],
			ForwardMismatches: p.Forward, ReverseMismatches: p.Reverse, pair: p.Pair,
		}
		if a.Sequences {
			bases, err := c.Read(p.Start, p.End)
			if err != nil {
				return nil, err
			}
			product.Sequence = slices.Clone(bases)
			if p.OnReverse {
				product.Sequence = pcr.ReverseComplement(bases)
			}
		}
		products = append(products, product)
	}
	return products, err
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
