package counter

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/repair"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// PDL-RP counts by listing (Gagie et al., 2013). It stores the documents of the basic blocks,
// the greatest nodes of at most 256 rows, and of each higher node for which the lists below it
// are more than 16 times as long as its own. The lists are Re-Pair-compressed. Below the blocks
// it locates every row.
var pdlListMethod = &Method{
	Name: "pdl-rp", Label: "PDL-RP", Locates: true, Baseline: true, Memory: 28, build: buildPDLList, open: openPDLList,
}

const (
	pdlBlockRows     = 256
	pdlStoringFactor = 16
	pdlSegment       = 1 << 19 // small enough for Re-Pair to work in the cache
)

// listWriter makes the lists right to left, and each after those below it.
type listWriter struct {
	documents  []uint32 // of each row
	compressor *repair.Compressor
	los, his   []uint32 // of each list's node
	// The lists that answer for the closed nodes below the open ones, end to end.
	cover []uint32
	stamp []int // the union that last met each document
	union int
	list  []uint32
}

// An openList is a node above the blocks whose children are being listed.
type openList struct {
	lo, hi, documents uint32
	end               uint32 // its children from here on are listed
	cover             int    // where their lists start
}

// store writes the union of some documents as a node's list, and makes it the cover from at on.
func (w *listWriter) store(lo, hi uint32, documents []uint32, at int) {
	w.union, w.list = w.union+1, w.list[:0]
	for _, document := range documents {
		if w.stamp[document] != w.union {
			w.stamp[document] = w.union
			w.list = append(w.list, document)
		}
	}
	slices.Sort(w.list)
	for _, document := range w.list {
		w.compressor.Add(int32(document))
	}
	w.compressor.Add(repair.Barrier)
	w.los = append(w.los, lo)
	w.his = append(w.his, hi)
	w.cover = append(w.cover[:at], w.list...)
}

func (w *listWriter) block(lo, hi uint32) { w.store(lo, hi, w.documents[lo:hi], len(w.cover)) }

func (w *listWriter) leavesDownTo(parent *openList, row uint32) {
	for ; parent.end > row; parent.end-- {
		w.block(parent.end-1, parent.end)
	}
}

func (w *listWriter) write(t *tree) {
	var path []openList
	closeUntil := func(hi uint32) {
		for ; len(path) > 0 && path[len(path)-1].lo >= hi; path = path[:len(path)-1] {
			top := &path[len(path)-1]
			w.leavesDownTo(top, top.lo)
			if len(w.cover)-top.cover > pdlStoringFactor*int(top.documents) {
				w.store(top.lo, top.hi, w.cover[top.cover:], top.cover)
			}
		}
	}
	settled := uint32(t.rows) // Nodes from here on lie in a block.
	for node := range backward(t.pieces()) {
		if node.Lo >= settled {
			continue
		}
		closeUntil(node.Hi)
		if len(path) == 0 {
			w.cover = w.cover[:0] // No query asks about the root.
		} else {
			w.leavesDownTo(&path[len(path)-1], node.Hi)
			path[len(path)-1].end = node.Lo
		}
		if node.Hi-node.Lo <= pdlBlockRows {
			w.block(node.Lo, node.Hi)
			settled = node.Lo
		} else {
			path = append(path, openList{node.Lo, node.Hi, node.Hi - node.Lo - node.Repeats, node.Hi, len(w.cover)})
		}
	}
	closeUntil(0)
}

func buildPDLList(source *Source, s section.Set) error {
	t, err := source.tree(suffix.AllNodes)
	if err != nil {
		return err
	}
	w := listWriter{compressor: repair.NewCompressor(pdlSegment), stamp: make([]int, t.documents)}
	if w.documents, err = source.documentArray(); err != nil {
		return err
	}
	w.write(t)
	g := w.compressor.Finish(t.documents)
	starts, top := []int{0}, g.Top[:0]
	for _, symbol := range g.Top {
		if symbol == repair.Barrier {
			starts = append(starts, len(top))
		} else {
			top = append(top, symbol)
		}
	}
	g.Top = top
	// Reversed, the nodes are in preorder.
	slices.Reverse(w.los)
	slices.Reverse(w.his)
	bitvec.SaveRules(s.Sub("g"), g)
	bitvec.SavePositions(s.Sub("lists"), len(top), starts)
	bitvec.SavePositions(s.Sub("los"), t.rows, w.los)
	bitvec.PackInts(w.his).Save(s.Sub("his"))
	return source.job.Err()
}

type pdlList struct {
	text       *csa.Index
	rules      bitvec.Rules
	lists, los *bitvec.Positions
	his        bitvec.Ints
}

func openPDLList(s section.Set, text *csa.Index) Counter {
	p := &pdlList{
		text, bitvec.OpenRules(s.Sub("g")), bitvec.OpenPositions(s.Sub("lists")), bitvec.OpenPositions(s.Sub("los")),
		bitvec.OpenInts(s.Sub("his")),
	}
	return oneByOne(p.count)
}

// largest returns the largest stored node that starts at row and ends by hi, or -1.
func (p *pdlList) largest(row, hi int) int {
	node := p.los.Rank(row)
	end := p.los.Rank(row + 1)
	for last := end; node < last; {
		if mid := (node + last) / 2; p.his.Get(mid) > hi {
			node = mid + 1
		} else {
			last = mid
		}
	}
	if node >= end {
		return -1
	}
	return node
}

func (p *pdlList) count(s *Scratch, m kernel.Match) int {
	s.found = s.found[:0]
	if p.largest(int(m.Lo), int(m.Hi)) < 0 {
		s.ranges[0] = csa.Range{Lo: m.Lo, Hi: min(m.Hi, m.Lo+pdlBlockRows)}
		p.text.Locate(s.ranges[:], func(positions []uint32) bool {
			for _, position := range positions {
				s.found = append(s.found, uint32(p.text.Document(position)))
			}
			return true
		})
		return s.distinct(p.text.Documents)
	}
	if words := p.text.Documents/64 + 1; len(s.seen) < words {
		s.seen = make([]uint64, words)
	}
	defer func() {
		for _, document := range s.found {
			s.seen[document/64] = 0
		}
	}()
	for row := int(m.Lo); row < int(m.Hi); {
		node := p.largest(row, int(m.Hi))
		p.expand(s, p.los.Len()-1-node)
		row = max(row+1, p.his.Get(node))
	}
	return len(s.found)
}

// expand adds the documents of a list that are not yet seen.
func (p *pdlList) expand(s *Scratch, list int) {
	left := p.text.Documents // No sound list is longer.
	for i, end := p.lists.Select(list), p.lists.Select(list+1); i < end; i++ {
		for s.symbols = append(s.symbols[:0], p.rules.Top.Get(i)); len(s.symbols) > 0 && left > 0; left-- {
			symbol := s.symbols[len(s.symbols)-1]
			s.symbols = s.symbols[:len(s.symbols)-1]
			for symbol >= p.rules.Terminals {
				var right int
				symbol, right = p.rules.Children(symbol)
				s.symbols = append(s.symbols, right)
			}
			if word, bit := &s.seen[symbol/64], uint64(1)<<(symbol%64); *word&bit == 0 {
				*word |= bit
				s.found = append(s.found, uint32(symbol))
			}
		}
	}
}
