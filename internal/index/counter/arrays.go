package counter

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/radix"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
	"github.com/docfreq/docfreq/internal/succinct/wavelet"
)

// Brute-D stores each row's document, and sorts a copy of the range.
var bruteMethod = &Method{
	Name: "brute-d", Label: "Brute-D", Memory: 8, Baseline: true, build: buildBrute, open: openBrute,
	predict: func(s *Source) (int, error) { return bitvec.PredictInts(s.sorted.Len(), s.sorted.Documents()-1), nil },
}

// Muthukrishnan (2002): C links each row to its document's previous one, so the documents of
// a range are its rows whose link leaves it. A wavelet tree counts them.
var muthukrishnanMethod = &Method{
	Name: "muthukrishnan", Label: "Muthukrishnan", Memory: 13, build: buildLinks, open: openLinks,
	predict: func(s *Source) (int, error) { return wavelet.PredictBalanced(s.sorted.Len(), s.sorted.Len()), nil },
}

// documentArray returns each row's document.
func (s *Source) documentArray() ([]uint32, error) {
	documents := make([]uint32, s.sorted.Len())
	return documents, s.job.Ranges(len(documents), 1<<20, func(lo, hi int) {
		s.sorted.DocumentsOf(s.sorted.SA[lo:hi], documents[lo:hi])
	})
}

func buildBrute(source *Source, s section.Set) error {
	documents, err := source.documentArray()
	bitvec.PackInts(documents).Save(s.Sub("da"))
	return err
}

// listing is the working memory of the counters that list documents.
type listing struct {
	found, spare []uint32
	ranges       [1]csa.Range
	seen         []uint64
	symbols      []int
}

func openBrute(s section.Set, text *csa.Index) Counter {
	documents := bitvec.OpenInts(s.Sub("da"))
	return oneByOne(func(scratch *Scratch, m kernel.Match) int {
		scratch.found = scratch.found[:0]
		for row := m.Lo; row < m.Hi; row++ {
			scratch.found = append(scratch.found, uint32(documents.Get(int(row))))
		}
		return scratch.distinct(text.Documents)
	})
}

// distinct sorts the documents found, by radix if they are many, and counts the different ones.
func (l *listing) distinct(limit int) int {
	const many = 1 << 10
	if len(l.found) < many {
		slices.Sort(l.found)
		return len(slices.Compact(l.found))
	}
	l.spare = slices.Grow(l.spare[:0], len(l.found))[:len(l.found)]
	radix.Sort(l.found, l.spare, 0, bits.Len(uint(limit)))
	return len(slices.Compact(l.found))
}

func buildLinks(source *Source, s section.Set) error {
	links, err := source.documentArray()
	if err != nil {
		return err
	}
	after := make([]uint32, source.sorted.Documents()) // the row after each document's latest
	for row, document := range links {
		links[row] = after[document]
		after[document] = uint32(row + 1)
	}
	return wavelet.BuildBalanced(source.job, s.Sub("wt"), links, len(links))
}

func openLinks(s section.Set, _ *csa.Index) Counter {
	tree := wavelet.OpenBalanced(s.Sub("wt"))
	return oneByOne(func(_ *Scratch, m kernel.Match) int { return tree.CountBelow(int(m.Lo), int(m.Hi), int(m.Lo)+1) })
}
