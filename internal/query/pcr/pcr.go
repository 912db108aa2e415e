// Package pcr pairs the sites of primers into the products that they would give.
package pcr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/match"
)

// ParsePrimer takes a sequence as catalogues and spreadsheets write it, such as "5'-gtg yca gcI-3'".
func ParsePrimer(text string) ([]byte, error) {
	bare := strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r), unicode.In(r, unicode.Cf, unicode.Pd), r == '−':
			return -1
		case strings.ContainsRune("’′´`‘ʹ", r):
			return '\''
		}
		return unicode.ToUpper(r)
	}, text)
	if strings.HasPrefix(bare, "3'") {
		return nil, fmt.Errorf("the primer %q is written from 3' to 5'; turn it round", text)
	}
	bare = strings.TrimSuffix(strings.TrimPrefix(bare, "5'"), "3'")
	if bare == "" {
		return nil, errors.New("a primer is empty; a pair needs a forward and a reverse one")
	}
	if rest := strings.TrimLeft(bare, "ACGTURYSWKMBDHVNI"); rest != "" {
		return nil, fmt.Errorf("%q in the primer %.60q is no IUPAC code; take out labels and modifications",
			[]rune(rest)[0], text)
	}
	return []byte(strings.NewReplacer("I", "N", "U", "T").Replace(bare)), nil
}

// ReverseComplement keeps a letter that has no complement, such as an X in a genome.
func ReverseComplement(sequence []byte) []byte {
	if other, err := fold.AppendReverseComplement(nil, sequence); err == nil {
		return other
	}
	other := make([]byte, 0, len(sequence))
	for i := len(sequence) - 1; i >= 0; i-- {
		one, err := fold.AppendReverseComplement(nil, sequence[i:i+1])
		if err != nil {
			one = sequence[i : i+1]
		}
		other = append(other, one...)
	}
	return other
}

// An Assay is some pairs of primers, with the rules for their products.
type Assay struct {
	// Patterns has four for each pair: the forward primer, its reverse complement, the reverse primer, and its. After
	// those come two for each probe.
	Patterns                    [][]byte
	Mismatches, ProbeMismatches int
	MaxLength, ExactEnd         int
	Circular                    bool

	probes []int // the first pattern of each pair's, or 0
}

// A Pair has what ParsePrimer returns. Its probe may be empty.
type Pair struct{ Forward, Reverse, Probe []byte }

// SetPairs makes the patterns.
func (a *Assay) SetPairs(pairs []Pair) {
	for _, p := range pairs {
		a.Patterns = append(a.Patterns, p.Forward, ReverseComplement(p.Forward))
		a.Patterns = append(a.Patterns, p.Reverse, ReverseComplement(p.Reverse))
	}
	a.probes = make([]int, len(pairs))
	for i, p := range pairs {
		if len(p.Probe) > 0 {
			a.probes[i] = len(a.Patterns)
			a.Patterns = append(a.Patterns, p.Probe, ReverseComplement(p.Probe))
		}
	}
}

// Pairs returns their number.
func (a *Assay) Pairs() int { return len(a.probes) }

// IsProbe tells a probe's pattern from a primer's.
func (a *Assay) IsProbe(pattern int) bool { return pattern >= 4*a.Pairs() }

// ProbeOf returns the first pattern of a pair's probe, or 0 if it has none.
func (a *Assay) ProbeOf(pair int) int { return a.probes[pair] }

// MismatchesOf returns how many a pattern's sites may have.
func (a *Assay) MismatchesOf(pattern int) int {
	if a.IsProbe(pattern) {
		return a.ProbeMismatches
	}
	return a.Mismatches
}

// opens reports whether a site can be the first of a product. A reverse complement can only close one.
func (a *Assay) opens(s Site) bool { return s.Pattern%2 == 0 && !a.IsProbe(s.Pattern) }

// A Site is where a pattern lies on the forward strand of a contig.
type Site struct{ Pattern, Start, Mismatches int }

// A Contig gives its bases only on demand, as an index has to extract them.
type Contig struct {
	Length int
	Bases  func(from, to int) ([]byte, error)
}

// Read returns some bases, which may run past the origin.
func (c Contig) Read(from, to int) ([]byte, error) {
	if from >= c.Length {
		from, to = from-c.Length, to-c.Length
	}
	bases, err := c.Bases(from, min(to, c.Length))
	if err != nil || to <= c.Length {
		return bases, err
	}
	rest, err := c.Bases(0, to-c.Length)
	return slices.Concat(bases, rest), err
}

// A Product lies between two sites.
type Product struct {
	Pair, Start, End int
	OnReverse        bool // the strand of the forward primer
	// Forward and Reverse have the places of each primer that mismatch, from 0 at its 5' end.
	Forward, Reverse []int
	Inner            [2]int // the stretch between the sites
	// LacksProbe says that the pair has one, which does not lie there. Otherwise this is its best site's mismatches.
	LacksProbe      bool
	ProbeMismatches int
}

// MostProducts bounds those of one contig, as primers that bind everywhere would give rows without end.
const MostProducts = 1_000_000

// IsWeak reports whether some primer binds so often by chance that its sites take more memory than the text.
func (a *Assay) IsWeak() bool {
	const weakShare = 1.0 / 256
	for i, pattern := range a.Patterns {
		share := math.Pow(float64(3*len(pattern)), float64(a.MismatchesOf(i)))
		for _, code := range pattern {
			bases := 0
			for _, base := range []byte("ACGT") {
				bases += work.Bit(match.CodeHas(code, base))
			}
			share *= float64(bases) / 4
		}
		if share >= weakShare {
			return true
		}
	}
	return false
}

// Check refuses the sites of a contig if they would give too many products. It sorts them.
func (a *Assay) Check(sites []Site, length int) error {
	slices.SortFunc(sites, func(a, b Site) int { return cmp.Or(a.Pattern-b.Pattern, a.Start-b.Start) })
	tried := 0
	for _, left := range sites {
		if !a.opens(left) {
			continue
		}
		near, pastOrigin := a.closers(sites, left, length)
		if tried += len(near) + len(pastOrigin); tried > MostProducts {
			return option.Errorf("%s gives over %d products in one contig; make the primers more specific, "+
				"or lower {max-length}", a.Patterns[left.Pattern], MostProducts)
		}
	}
	return nil
}

// EachProduct passes use the products of the sites in one contig, by start, end, pair and strand. It holds only those
// of one start at a time, and sorts the sites.
func (a *Assay) EachProduct(sites []Site, c Contig, use func(Product) error) error {
	if err := a.Check(sites, c.Length); err != nil {
		return err
	}
	lefts := slices.DeleteFunc(slices.Clone(sites), func(s Site) bool { return !a.opens(s) })
	slices.SortStableFunc(lefts, func(a, b Site) int { return a.Start - b.Start })
	var products []Product
	for i, left := range lefts {
		var err error
		if products, err = a.appendProducts(products, sites, left, c); err != nil {
			return err
		}
		if i+1 < len(lefts) && lefts[i+1].Start == left.Start {
			continue
		}
		slices.SortStableFunc(products, func(a, b Product) int { return a.End - b.End })
		for _, product := range products {
			if err := use(product); err != nil {
				return err
			}
		}
		products = products[:0]
	}
	return nil
}

func (a *Assay) appendProducts(products []Product, sites []Site, left Site, c Contig) ([]Product, error) {
	near, pastOrigin := a.closers(sites, left, c.Length)
	for turn, closers := range [][]Site{near, pastOrigin} {
		for _, right := range closers {
			right.Start += turn * c.Length
			product, works, err := a.product(left, right, c)
			if err != nil {
				return nil, err
			} else if works {
				a.findProbe(&product, sites, c.Length)
				products = append(products, product)
			}
		}
	}
	return products, nil
}

// closers returns the sites of the other primer's reverse complement that lie after a site, and near enough. On a
// circle, some do so on the next turn.
func (a *Assay) closers(sites []Site, left Site, length int) (near, pastOrigin []Site) {
	pattern := left.Pattern ^ 3
	first := left.Start + len(a.Patterns[left.Pattern])
	last := left.Start + min(a.MaxLength, length) - len(a.Patterns[pattern])
	return a.between(sites, pattern, first, last, length)
}

// between returns the sites of a pattern that start from first through last, and on a circle those that do so on the
// next turn. The sites must be sorted.
func (a *Assay) between(sites []Site, pattern, first, last, length int) (near, pastOrigin []Site) {
	within := func(first, last int) []Site {
		compare := func(s Site, start int) int { return cmp.Or(s.Pattern-pattern, s.Start-start) }
		lo, _ := slices.BinarySearchFunc(sites, first, compare)
		hi, _ := slices.BinarySearchFunc(sites, last+1, compare)
		return sites[lo:max(lo, hi)]
	}
	if a.Circular {
		pastOrigin = within(first-length, last-length)
	}
	return within(first, last), pastOrigin
}

// findProbe looks between a product's primers, on both strands.
func (a *Assay) findProbe(p *Product, sites []Site, length int) {
	probe := a.probes[p.Pair]
	p.LacksProbe = probe != 0
	for pattern := probe; probe != 0 && pattern < probe+2; pattern++ {
		near, pastOrigin := a.between(sites, pattern, p.Inner[0], p.Inner[1]-len(a.Patterns[pattern]), length)
		for _, turn := range [][]Site{near, pastOrigin} {
			for i := 0; i < len(turn) && (p.LacksProbe || p.ProbeMismatches > 0); i++ {
				if p.LacksProbe || turn[i].Mismatches < p.ProbeMismatches {
					p.LacksProbe, p.ProbeMismatches = false, turn[i].Mismatches
				}
			}
		}
	}
}

// Binds reports whether a primer's site has no mismatch at its exact end.
func (a *Assay) Binds(site Site, c Contig) (bool, error) {
	if a.ExactEnd == 0 {
		return true, nil
	}
	places, err := a.mismatchesAt(site, c)
	return a.sparesEnd(site, places), err
}

func (a *Assay) sparesEnd(site Site, mismatches []int) bool {
	return len(mismatches) == 0 || slices.Max(mismatches) < len(a.Patterns[site.Pattern])-a.ExactEnd
}

func (a *Assay) product(left, right Site, c Contig) (p Product, works bool, err error) {
	p = Product{Pair: left.Pattern / 4, Start: left.Start, End: right.Start + len(a.Patterns[right.Pattern])}
	p.Inner = [2]int{left.Start + len(a.Patterns[left.Pattern]), right.Start}
	var places [2][]int
	for i, site := range []Site{left, right} {
		if places[i], err = a.mismatchesAt(site, c); err != nil {
			return p, false, err
		}
		if !a.sparesEnd(site, places[i]) {
			return p, false, nil
		}
	}
	p.Forward, p.Reverse = places[0], places[1]
	if left.Pattern%4 == 2 {
		p.OnReverse, p.Forward, p.Reverse = true, p.Reverse, p.Forward
	}
	return p, true, nil
}

func (a *Assay) mismatchesAt(site Site, c Contig) (places []int, err error) {
	if site.Mismatches == 0 {
		return nil, nil
	}
	pattern := a.Patterns[site.Pattern]
	bases, err := c.Read(site.Start, site.Start+len(pattern))
	for i, base := range bases {
		if match.CodeHas(pattern[i], base) {
			continue
		}
		if site.Pattern%2 == 1 {
			places = slices.Insert(places, 0, len(pattern)-1-i)
		} else {
			places = append(places, i)
		}
	}
	return places, err
}
