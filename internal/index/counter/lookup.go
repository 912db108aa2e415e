package counter

import (
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/fuse"
	"github.com/docfreq/docfreq/internal/succinct/huffman"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

var lookupMethod = &Method{
	Name: "lookup", Label: "lookup", Lifted: true, Memory: 2, build: buildLookup, open: openLookup,
	predict: predictLookup,
}

// lookup stores the count of every node that a search can ask about, and not the nodes: it is
// a static function from a range to a prefix code (docs/counter.md). It takes about 1.1 times
// the codes' length, and a count costs four independent cache misses.
//
// A count is coded by its distance from the nearer of its bounds, 1 and the number of rows,
// with a Huffman code for each class of that number. The nodes are cut into chunks by their
// end, so that each chunk's function is solved within the cache.
type lookup struct {
	chunks  []lookupChunk
	data    []byte
	lengths []uint8
	symbols [contexts][1 << lookupCodeLimit]uint8
}

type lookupChunk struct {
	fuse.Shape
	_      uint32
	Last   uint64 // the key of its last node
	Offset uint64 // of its bytes
}

const (
	lookupCodeLimit = 10
	classes         = 62 // of numbers below 2^31
	exactSizes      = 24
	contexts        = 64
	lookupSymbols   = 2 * classes
	chunkBits       = 560_000
)

// classify splits a number into a class, two for each bit length, and the bits below it.
func classify(x uint32) (class int, rest uint64) {
	width := max(0, bits.Len32(x)-2)
	return 2*width + int(x>>width), uint64(x) & (1<<width - 1)
}

func restWidth(class int) int { return max(0, class/2-1) }

func context(size uint32) int {
	if size < exactSizes {
		return int(size)
	}
	class, _ := classify(size)
	return min(exactSizes+class-9, contexts-1) // 9 is the class of exactSizes
}

// shape returns how a node is coded.
func shape(node suffix.Node) (ctx, symbol int, rest uint64) {
	size := node.Hi - node.Lo
	extra := size - node.Repeats - 1
	class, rest := classify(min(extra, node.Repeats))
	return context(size), 2*class + work.Bit(node.Repeats < extra), rest
}

type shapeCounts [contexts][lookupSymbols]int32

func (c *shapeCounts) count(nodes []suffix.Node) {
	for _, node := range nodes {
		ctx, symbol, _ := shape(node)
		c[ctx][symbol]++
	}
}

func (c *shapeCounts) add(other *shapeCounts) {
	for ctx := 0; other != nil && ctx < contexts; ctx++ {
		for symbol, count := range other[ctx] {
			c[ctx][symbol] += count
		}
	}
}

// singleShare returns the share of the nodes that have one document.
func (c *shapeCounts) singleShare() float64 {
	single, all := 0, 1
	for ctx := range c {
		single += int(c[ctx][0])
		for _, count := range c[ctx] {
			all += int(count)
		}
	}
	return float64(single) / float64(all)
}

// code returns the code lengths of the contexts up to the last in use, and the bits of all nodes.
func (c *shapeCounts) code() (lengths []uint8, total int) {
	used := 0
	for ctx := range c {
		var counts [lookupSymbols]int
		for symbol, count := range c[ctx] {
			counts[symbol] = int(count)
		}
		lengths = append(lengths, huffman.Lengths(counts[:], lookupCodeLimit)...)
		for symbol, count := range counts {
			if count > 0 {
				used = len(lengths)
				total += count * (int(lengths[ctx*lookupSymbols+symbol]) - 1 + restWidth(symbol/2))
			}
		}
	}
	return lengths[:used], total
}

func predictLookup(source *Source) (int, error) {
	t, err := source.tree(suffix.AskedNodes)
	if err != nil {
		return 0, err
	}
	lengths, total := t.shapes.code()
	chunks := total/chunkBits + 1
	return chunks*(fuse.Predict(total/chunks)+8*32) + 8*len(lengths), nil
}

// nodeKey rises in postorder.
func nodeKey(lo, hi uint32) uint64 { return uint64(hi)<<32 | uint64(^lo) }

func buildLookup(source *Source, s section.Set) error {
	t, err := source.tree(suffix.AskedNodes)
	if err != nil {
		return err
	}
	lengths, total := t.shapes.code()
	var codes [contexts][]huffman.Code
	for ctx := range len(lengths) / lookupSymbols {
		codes[ctx] = huffman.Codes(lengths[ctx*lookupSymbols:][:lookupSymbols], lookupCodeLimit)
	}
	groups := groupPieces(t.pieces(), total/chunkBits+1)
	chunks := make([]lookupChunk, len(groups))
	solved := make([][]byte, len(groups))
	solvers := make([]fuse.Solver, work.Workers(len(groups)))
	err = work.Each(len(groups), func(worker, i int) error {
		solver := &solvers[worker]
		keys := 0
		for _, p := range groups[i] {
			keys += p.count
		}
		solver.Reserve(keys)
		for node := range backward(groups[i]) {
			ctx, symbol, rest := shape(node)
			code := codes[ctx][symbol]
			solver.Add(nodeKey(node.Lo, node.Hi), code.Word|rest<<code.Length, code.Length+restWidth(symbol/2))
		}
		last := groups[i][len(groups[i])-1]
		chunks[i].Last = nodeKey(last.lo, last.hi)
		chunks[i].Shape, solved[i] = solver.Solve()
		return source.job.Advance(t.rows / len(groups))
	})
	for i := 1; i < len(chunks); i++ {
		chunks[i].Offset = chunks[i-1].Offset + uint64(len(solved[i-1]))
	}
	section.Put(s, "lengths", lengths)
	section.Put(s, "chunks", chunks)
	section.Put(s, "data", slices.Concat(solved...))
	return err
}

// groupPieces cuts pieces into about count groups of about equal size.
func groupPieces(pieces []piece, count int) (groups [][]piece) {
	total := 0
	for _, p := range pieces {
		total += len(p.nodes)
	}
	first, size, nodes := 0, 0, 0
	for i, p := range pieces {
		size, nodes = size+len(p.nodes), nodes+p.count
		if size*count >= total*(len(groups)+1) || i == len(pieces)-1 || nodes+pieces[i+1].count > fuse.MaxKeys {
			groups = append(groups, pieces[first:i+1])
			first = i + 1
			nodes = 0
		}
	}
	return groups
}

func openLookup(s section.Set, _ *csa.Index) Counter {
	c := &lookup{
		chunks: section.Get[lookupChunk](s, "chunks"), data: section.Get[byte](s, "data"),
		lengths: section.Get[uint8](s, "lengths"),
	}
	for ctx := range min(contexts, len(c.lengths)/lookupSymbols) {
		huffman.Fill(c.symbols[ctx][:], c.lengths[ctx*lookupSymbols:][:lookupSymbols], func(symbol, _ int) uint8 {
			return uint8(symbol)
		})
	}
	return c
}

func (c *lookup) Count(s *Scratch, matches []kernel.Match, documents []uint32) {
	for i, m := range matches {
		key := nodeKey(m.Shrunk, m.Shrunk+(m.Hi-m.Lo))
		first := 0
		for size := len(c.chunks); size > 1; size -= size / 2 {
			first += size / 2 & -work.Bit(c.chunks[first+size/2-1].Last < key)
		}
		chunk, places := &c.chunks[first], &s.places[i]
		chunk.Places(key, places)
		s.offsets[i] = chunk.Offset
		for k, bit := range places {
			s.bytes[fuse.Arity*i+k] = uint32(chunk.Offset) + bit/8
		}
	}
	raw.EachPrefetched(c.data, s.bytes[:fuse.Arity*len(matches)], func(lo, hi int) {
		for i := lo / fuse.Arity; i < hi/fuse.Arity; i++ {
			s.words[i] = fuse.Read(c.data[s.offsets[i]:], &s.places[i])
		}
	})
	for i, m := range matches {
		size, word := m.Hi-m.Lo, s.words[i]
		ctx := context(size)
		symbol := int(c.symbols[ctx][word%(1<<lookupCodeLimit)])
		width := restWidth(symbol / 2)
		rest := word >> ((c.lengths[ctx*lookupSymbols+symbol] - 1) % 64) & (1<<width - 1)
		distance := uint32(symbol/2-2*width)<<width | uint32(rest)
		count := 1 + distance
		if symbol%2 == 1 {
			count = size - distance
		}
		documents[i] = count
	}
}
