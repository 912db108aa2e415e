package counter

import (
	"iter"
	"strings"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// The bitvectors that Sadakane's method and its variants are made of.
const (
	unary   = iota // H': for each cell that the filters keep, a one and then its value in zeros
	pruning        // F: the cells of the nodes that have more than one document
	nonzero        // F_S: the cells that have zeros in H'
	single         // F_1: the cells of value 1, which then have no zeros in H'
	parts
)

var partNames = [parts]string{"h", "f", "fs", "f1"}

// A composition gives the encoding of each part that a variant has.
type composition [parts]*bitvec.Encoding

// A variant is a composition over all nodes, as in the paper, or over the asked ones.
type variant struct {
	composition
	nodes suffix.Nodes
}

func (v variant) method(label string) *Method {
	method := &Method{
		Name: strings.ToLower(label), Label: label, Lifted: v.nodes == suffix.AskedNodes, Memory: 8,
		prunes: v.composition[pruning] != nil, build: v.build, open: v.open, predict: v.predict,
	}
	if v.composition[unary].Predict == nil {
		method.predict, method.Memory = nil, 14
	}
	return method
}

// prunedMethod is Sada-RR-RR on the lifted H. It wins where documents repeat themselves but
// not each other, as nearly every node then has one document.
var prunedMethod = variant{
	composition{unary: &bitvec.RunBlocks, pruning: &bitvec.RunBlocks}, suffix.AskedNodes,
}.method("lifted-f")

func sadaMethods() (methods []*Method) {
	plain, sparse, gap := &bitvec.Plain, &bitvec.Sparse, &bitvec.Gap
	rr, rs, rd := &bitvec.RunBlocks, &bitvec.RunSparse, &bitvec.RunDelta
	for _, row := range []struct {
		label string
		composition
	}{
		{"Sada", composition{unary: plain}},
		{"Sada-RR", composition{unary: rr}},
		{"Sada-RS", composition{unary: rs}},
		{"Sada-RD", composition{unary: rd}},
		{"Sada-grammar", composition{unary: &bitvec.Grammar}},
		{"Sada-P-G", composition{unary: plain, pruning: gap}},
		{"Sada-P-RR", composition{unary: plain, pruning: rr}},
		{"Sada-RR-G", composition{unary: rr, pruning: gap}},
		{"Sada-RR-RR", composition{unary: rr, pruning: rr}},
		{"Sada-S", composition{unary: sparse, nonzero: sparse}},
		{"Sada-S-S", composition{unary: sparse, nonzero: sparse, single: sparse}},
		{"Sada-RS-S", composition{unary: rs, single: sparse}},
		{"Sada-RD-S", composition{unary: rd, single: sparse}},
	} {
		methods = append(methods, variant{row.composition, suffix.AllNodes}.method(row.label))
	}
	return methods
}

// allCells yields the nonzero cells of H. The root's is the first, as row 0 is a leaf below it.
// It has the repeats that no other node has.
func (t *tree) allCells() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		if own := t.rows - t.documents - t.orderCells(); own == 0 || yield(0, own) {
			t.cells()(yield)
		}
	}
}

// kept returns F.
func (t *tree) kept() *bitvec.Bits {
	if t.pruned != nil {
		return t.pruned
	}
	t.pruned = bitvec.NewBits(t.rows - 1)
	if t.documents == 1 {
		return t.pruned
	}
	end := t.rows - 1 // Cells from here on are settled.
	for node := range backward(t.pieces()) {
		if int(node.Lo) < end && node.Hi-node.Lo-node.Repeats == 1 {
			t.pruned.SetRange(int(node.Hi-1), end)
			end = int(node.Lo)
		}
	}
	t.pruned.SetRange(0, end)
	return t.pruned
}

// write sends each part that the variant has to its sink.
func (c composition) write(t *tree, sinks [parts]bitvec.Sink) {
	cells, count := t.allCells(), t.rows-1
	if c[pruning] != nil {
		kept, end := t.kept(), 0
		for start, length := range kept.Runs() {
			sinks[pruning].Append(start-end, length)
			end = start + length
		}
		sinks[pruning].Append(count-end, 0)
		cells = kept.Filter(cells)
		count = kept.Stats().Ones
	}
	var next [parts]int // the first cell that each part has yet to get
	mark := func(part, cell int) {
		sinks[part].Append(cell-next[part], 1)
		next[part] = cell + 1
	}
	zeros := 0 // that H' is still owed
	for cell, value := range cells {
		if value == 1 && c[single] != nil {
			mark(single, cell)
			continue
		}
		ones := cell + 1 - next[unary]
		if c[nonzero] != nil {
			mark(nonzero, cell)
			ones = 1
		}
		sinks[unary].Append(zeros, ones)
		zeros, next[unary] = value, cell+1
	}
	ones := count - next[unary]
	for _, part := range []int{nonzero, single} {
		if c[part] != nil {
			sinks[part].Append(count-next[part], 0)
		}
	}
	if c[nonzero] != nil {
		ones = 0
	}
	// A range that ends at the last row selects a closing one, which the paper leaves out.
	sinks[unary].Append(zeros, ones+1)
}

// tree needs no sweep where F prunes every node, as with one document.
func (v variant) tree(source *Source) (*tree, error) {
	if v.composition[pruning] != nil && source.sorted.Documents() == 1 {
		return &tree{rows: source.sorted.Len(), documents: 1}, nil
	}
	return source.tree(v.nodes)
}

func (v variant) build(source *Source, s section.Set) error {
	t, err := v.tree(source)
	if err != nil {
		return err
	}
	var bits [parts]bitvec.Bits
	v.write(t, [parts]bitvec.Sink{&bits[0], &bits[1], &bits[2], &bits[3]})
	for part, encoding := range v.composition {
		if encoding != nil {
			encoding.Build(s.Sub(partNames[part]), &bits[part])
		}
	}
	return source.job.Err()
}

func (v variant) predict(source *Source) (size int, err error) {
	t, err := v.tree(source)
	if err != nil {
		return 0, err
	}
	var stats [parts]bitvec.Stats
	v.write(t, [parts]bitvec.Sink{&stats[0], &stats[1], &stats[2], &stats[3]})
	for part, encoding := range v.composition {
		if encoding != nil {
			size += encoding.Predict(&stats[part])
		}
	}
	return size, nil
}

// sada is Sadakane's counter (2007): a node's documents are its rows less its cells of H.
type sada struct {
	vectors [parts]bitvec.Vector
	lifted  bool
}

func (v variant) open(s section.Set, _ *csa.Index) Counter {
	c := &sada{lifted: v.nodes == suffix.AskedNodes}
	for part, encoding := range v.composition {
		if encoding != nil {
			c.vectors[part] = encoding.Open(s.Sub(partNames[part]))
		}
	}
	return c
}

func (c *sada) Count(_ *Scratch, matches []kernel.Match, documents []uint32) {
	v := &c.vectors
	for i, m := range matches {
		if c.lifted {
			m.Lo, m.Hi = m.Shrunk, m.Shrunk+(m.Hi-m.Lo)
		}
		lo := int(m.Lo)
		hi := int(m.Hi) - 1 // its cells
		if f := v[pruning]; f != nil {
			lo = f.Rank(lo)
			hi = f.Rank(hi)
		}
		count := hi - lo + 1 // A pruned subtree is one leaf.
		if f := v[single]; f != nil {
			count -= f.Rank(hi) - f.Rank(lo)
		}
		if f := v[nonzero]; f != nil {
			lo = f.Rank(lo)
			hi = f.Rank(hi)
		}
		if lo < hi {
			count -= v[unary].Select(hi) - v[unary].Select(lo) - (hi - lo)
		}
		documents[i] = uint32(count)
	}
}
