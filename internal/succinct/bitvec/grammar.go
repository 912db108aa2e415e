package bitvec

import (
	"github.com/docfreq/docfreq/internal/succinct/repair"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Grammar is a Re-Pair grammar with the length and the ones of every symbol (Navarro and
// Ordóñez, 2014). A terminal is some zeros and then some ones. A query starts from a sample of
// the top sequence, skips whole symbols, and walks down one rule at a time.
var Grammar = Encoding{Name: "grammar", Build: buildGrammar, Open: openGrammar}

const (
	grammarPeriod = 32 // top symbols between two samples
	// grammarSegment is the most terminals that are compressed together. It bounds the
	// memory, at the price of repeats that lie further apart.
	grammarSegment = 1 << 24
)

type grammar struct {
	Rules
	zeros, ones      tiered // of each symbol
	positions, ranks *Positions
}

type extent struct{ zeros, ones int }

func buildGrammar(s section.Set, b *Bits) {
	var extents []extent
	ids := map[extent]int32{}
	compressor := repair.NewCompressor(grammarSegment)
	end := 0
	for start, length := range b.Runs() {
		terminal := extent{start - end, length}
		id, known := ids[terminal]
		if !known {
			id = int32(len(extents))
			ids[terminal] = id
			extents = append(extents, terminal)
		}
		compressor.Add(id)
		end = start + length
	}
	g := compressor.Finish(len(extents))
	for i := 0; i < len(g.Rules); i += 2 {
		left, right := extents[g.Rules[i]], extents[g.Rules[i+1]]
		extents = append(extents, extent{left.zeros + right.zeros, left.ones + right.ones})
	}
	var positions, ranks []int
	var sum extent
	for i, symbol := range g.Top {
		if i%grammarPeriod == 0 {
			positions = append(positions, sum.zeros+sum.ones)
			ranks = append(ranks, sum.ones)
		}
		sum = extent{sum.zeros + extents[symbol].zeros, sum.ones + extents[symbol].ones}
	}
	SaveRules(s.Sub("g"), g)
	saveTiered(s.Sub("zeros"), len(extents), func(i int) int { return extents[i].zeros })
	saveTiered(s.Sub("ones"), len(extents), func(i int) int { return extents[i].ones })
	SavePositions(s.Sub("at"), b.n, positions)
	SavePositions(s.Sub("n"), sum.ones, ranks)
}

func openGrammar(s section.Set) Vector {
	return &grammar{
		OpenRules(s.Sub("g")), openTiered(s.Sub("zeros")), openTiered(s.Sub("ones")),
		OpenPositions(s.Sub("at")), OpenPositions(s.Sub("n")),
	}
}

// seek walks from a sample to the first terminal at whose end reached holds. It returns the
// zeros and the ones before that terminal and in it, or all of them if there is none.
func (g *grammar) seek(sample int, reached func(end extent) bool) (before, terminal extent) {
	before.ones = g.ranks.Select(sample)
	before.zeros = g.positions.Select(sample) - before.ones
	holds := func(symbol int) bool {
		terminal = extent{g.zeros.Get(symbol), g.ones.Get(symbol)}
		end := extent{before.zeros + terminal.zeros, before.ones + terminal.ones}
		if reached(end) {
			return true
		}
		before = end
		return false
	}
	for i := sample * grammarPeriod; i < g.Top.Len(); i++ {
		symbol := g.Top.Get(i)
		if !holds(symbol) {
			continue
		}
		for symbol >= g.Terminals {
			left, right := g.Children(symbol)
			symbol = left
			if !holds(left) {
				symbol = right
			}
		}
		return before, extent{g.zeros.Get(symbol), g.ones.Get(symbol)}
	}
	return before, extent{}
}

func (g *grammar) Rank(i int) int {
	sample := g.positions.Rank(i) - 1
	if sample < 0 {
		return 0
	}
	before, terminal := g.seek(sample, func(end extent) bool { return end.zeros+end.ones >= i })
	return before.ones + min(terminal.ones, max(0, i-before.zeros-before.ones-terminal.zeros))
}

func (g *grammar) Select(k int) int {
	before, terminal := g.seek(g.ranks.Rank(k+1)-1, func(end extent) bool { return end.ones > k })
	return before.zeros + terminal.zeros + k
}

// Rules is a stored repair.Grammar.
type Rules struct {
	Terminals int
	Top       Ints
	pairs     Ints
}

// SaveRules stores a grammar.
func SaveRules(s section.Set, g repair.Grammar) {
	s.PutParams(g.Terminals)
	PackInts(g.Top).Save(s.Sub("top"))
	PackInts(g.Rules).Save(s.Sub("pairs"))
}

// OpenRules returns what SaveRules stored.
func OpenRules(s section.Set) Rules {
	r := Rules{Top: OpenInts(s.Sub("top")), pairs: OpenInts(s.Sub("pairs"))}
	s.Params(&r.Terminals)
	return r
}

// Children returns the two symbols that a rule stands for. Both are smaller than it, also in
// a damaged grammar, so that every walk down ends.
func (r *Rules) Children(symbol int) (left, right int) {
	at := 2 * (symbol - r.Terminals)
	return min(r.pairs.Get(at), symbol-1), min(r.pairs.Get(at+1), symbol-1)
}
