// Package phrases finds the phrases that the most documents hold, or that set a group of documents apart. The answer is
// exact, and the memory is bounded.
//
// A corpus has nearly as many different phrases as words, and almost all are rare. So a first pass only counts the
// documents of each *hash*, in a table of fixed size: the sketch. A cell is an upper bound for each of its phrases. A
// second pass counts, by their bytes, the phrases whose cells reach some *bar*. No other phrase can have that many
// documents. So if enough rows reach the bar, they are proved to be the first. If not, the bar is lowered, and the
// second pass is made again.
//
// With groups, a phrase's score is highest if no document outside the group holds it, and then it grows with the
// documents inside. So each group has a bar on those, and the same argument holds.
//
// Whatever does not fit in memory is sorted on disk: the exact counts, and then the rows.
package phrases

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"
)

// A Census reads the corpus once for each call, here or on a cluster.
type Census interface {
	// Sketch returns one with some cells. A phrase has a cell for each group.
	Sketch(cells int) (Sketch, error)
	// Mark returns the phrases whose cells reach the bar of some group that holds them.
	Mark(sketch Sketch, bars []int64) (Filter, error)
	// Count counts the phrases that pass a filter.
	Count(Filter) (Sums, error)
	// Sizes returns the documents of each group, after any pass.
	Sizes() []int64
}

// A Search is one question.
type Search struct {
	Means
	Rule   *Rule
	Census Census
	// HasGroups ranks the phrases of each group by their scores. Otherwise there is one group.
	HasGroups bool
	// Limit is the most rows of a group, or 0 for all.
	Limit int64
	// A row has MinDocuments in its group, and in all groups together MaxDocuments, unless that is 0.
	MinDocuments, MaxDocuments int64
	// TextBytes is about the corpus's size, or 0 if that is not known.
	TextBytes int64

	sizes     []int64
	documents int64
	bars      []int64
}

// A Row is a phrase of one group. Others counts the documents outside that hold it.
type Row struct {
	Text []byte
	Sum
	Others int64
	Score  float64
}

// Run passes use the rows, by group and then best first. Each is valid during that call.
func (s *Search) Run(use func(*Row) error) error {
	s.MaxDocuments = cmp.Or(s.MaxDocuments, math.MaxInt64)
	var sketch Sketch
	if !s.Rule.IsSparse() && (s.Limit > 0 || s.MinDocuments > 1) { // Otherwise a filter would gain nothing.
		var err error
		if sketch, err = s.Census.Sketch(s.cells()); err != nil {
			return err
		}
	}
	for round := 0; ; round++ {
		ranked, err := s.countRound(sketch, round)
		if err != nil {
			return err
		}
		isProved, err := s.lowerBars(ranked, sketch)
		if err != nil {
			return err
		}
		if isProved {
			return ranked.each(use)
		}
		ranked.sorter.Release()
	}
}

// cells returns the size of the sketch. As a corpus grows, the documents of its commonest phrases grow with the noise
// in a cell, so a few million cells serve any size.
func (s *Search) cells() int {
	const fewest, usual, forRarePhrases, bytesOfWord = 64, 1 << 21, 1 << 24, 6
	const wordsOfLine = 8
	most := int64(usual)
	switch {
	case s.Limit == 0 || s.Limit > usual/256:
		most = forRarePhrases
	case s.HasGroups:
		most = 2 * usual
	}
	phrases := cmp.Or(s.TextBytes, math.MaxInt32) / bytesOfWord * int64(s.Rule.Longest-s.Rule.Shortest+1)
	if s.Rule.Lines {
		phrases /= wordsOfLine
	}
	// The noise in a cell need be no lower than an eighth of the lowest bar.
	most = min(most, 8*phrases/s.MinDocuments, int64(s.Memory)/24)
	return 1 << (bits.Len64(uint64(max(most, fewest))) - 1)
}

// countRound counts the phrases that may reach the bars, and ranks those that do.
func (s *Search) countRound(sketch Sketch, round int) (_ ranking, err error) {
	var filter Filter
	if sketch != nil {
		if filter, err = s.filter(sketch, round); err != nil {
			return ranking{}, err
		}
	}
	sums, err := s.Census.Count(filter)
	if err != nil {
		return ranking{}, err
	}
	if sketch == nil {
		s.learnSizes()
	}
	if !slices.Equal(s.sizes, s.Census.Sizes()) {
		return ranking{}, ErrChanged
	}
	return s.rank(sums)
}

// learnSizes also sets the bars as low as they go.
func (s *Search) learnSizes() {
	s.sizes = slices.Clone(s.Census.Sizes())
	for _, size := range s.sizes {
		s.documents += size
		s.bars = append(s.bars, s.MinDocuments)
	}
}

func (s *Search) filter(sketch Sketch, round int) (Filter, error) {
	if round == 0 {
		s.learnSizes()
		s.guessBars(sketch)
	}
	if s.HasGroups {
		return s.Census.Mark(sketch, s.bars)
	}
	return sketch.filterFor(s.bars[0]), nil
}

// guessBars sets the first bars. One that is too high costs another round. A low one costs little, as long as few cells
// pass it, since the commonest phrases take most of the time.
func (s *Search) guessBars(sketch Sketch) {
	// Noise lifts cells over the bar, and rows are left out for longer ones, so there must be more cells than rows.
	const cellsOfRow, more = 16, 2048
	if s.Limit == 0 {
		return
	}
	cells := cellsOfRow*min(s.Limit, int64(len(sketch))) + min(more, int64(len(sketch))/64)
	if s.HasGroups { // Where the groups are alike, rare phrases have the best scores.
		cells = int64(len(sketch)) / 24
	}
	bar := sketch.barFor(cells, s.MaxDocuments)
	for group, size := range s.sizes {
		const share = 32 // A small group's phrases cannot reach the bar of a large one.
		if s.HasGroups {
			s.bars[group] = max(s.MinDocuments, min(bar, size/share))
		} else {
			s.bars[group] = max(s.MinDocuments, bar)
		}
	}
}

// lowerBars reports whether no phrase below the bars can be among the rows. If one can, it lowers them.
func (s *Search) lowerBars(ranked ranking, sketch Sketch) (isProved bool, _ error) {
	hasNoRest := s.HasGroups && len(s.bars) < 2
	if hasNoRest || !slices.ContainsFunc(s.bars, func(bar int64) bool { return bar > s.MinDocuments }) {
		return true, nil
	}
	lastScores, err := ranked.lastScores(len(s.bars))
	isProved = true
	noise := sketch.barFor(int64(len(sketch))/4, math.MaxInt64)
	for group, bar := range s.bars {
		needed := bar / 4
		if last := lastScores[group]; last > 0 { // The last row can only get better, so a bar for its score is enough.
			mayReachIt := func(inside int) bool { return s.score(group, int64(inside), 0) >= last }
			needed = max(needed, int64(sort.Search(int(bar), mayReachIt)))
		}
		if needed <= noise && !s.HasGroups { // Most phrases would pass anyway, so the next round is to be the last.
			needed = 0
		}
		needed = max(needed, s.MinDocuments)
		if needed < bar {
			s.bars[group], isProved = needed, false
		}
	}
	return isProved, err
}

// score returns what a row is ranked by, or 0 if there is to be none.
func (s *Search) score(group int, inside, others int64) float64 {
	if !s.HasGroups {
		return float64(inside)
	}
	return LogLikelihood(inside, s.sizes[group], others, s.documents-s.sizes[group])
}

// LogLikelihood returns G² (Dunning, 1993) for a phrase that some of a group's documents hold, and some of the rest. It
// returns 0 unless the phrase is commoner in the group.
func LogLikelihood(inside, size, others, rest int64) float64 {
	// Products of counts may have more than 64 bits.
	insideHigh, insideLow := bits.Mul64(uint64(inside), uint64(rest))
	othersHigh, othersLow := bits.Mul64(uint64(others), uint64(size))
	if cmp.Or(cmp.Compare(insideHigh, othersHigh), cmp.Compare(insideLow, othersLow)) <= 0 {
		return 0
	}
	all, holders := size+rest, inside+others
	term := func(observed, row, column int64) float64 {
		if observed == 0 {
			return 0
		}
		ratio := float64(observed) * float64(all) / (float64(row) * float64(column))
		return float64(float64(observed) * math.Log(ratio)) // The conversion keeps processors from fusing it.
	}
	// Tables that mirror each other must tie, so the terms are added in an order that they share.
	terms := [4]float64{
		term(inside, size, holders), term(others, rest, holders),
		term(size-inside, size, all-holders), term(rest-others, rest, all-holders),
	}
	slices.Sort(terms[:])
	return max(2*(terms[0]+terms[1]+terms[2]+terms[3]), math.SmallestNonzeroFloat64)
}
