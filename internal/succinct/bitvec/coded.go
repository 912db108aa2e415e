package bitvec

import (
	"math/bits"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

// The encodings in this file write delta codes in blocks, and sample each block's start. A
// query finds its block and decodes half of it on average.
var (
	// Gap codes the distance to each one, in blocks of 32 bytes, as the RLCSA does.
	Gap = blockEncoding("gap", false)
	// RunBlocks codes the zeros before each run of ones and its length, in blocks of 32 bytes,
	// as the RLCSA does.
	RunBlocks = blockEncoding("run-blocks", true)
	// RunDelta has the same codes as RunBlocks, without gaps between blocks. A block ends with
	// the run that brings it to 128 ones, and three Sparse vectors hold the samples.
	RunDelta = Encoding{Name: "run-delta", Build: buildRunDelta, Open: openRunDelta, Predict: predictRunDelta}
)

const (
	codeBlockBits = 256
	blockOnes     = 128
)

// A list holds numbers that do not fall. Positions is one.
type list interface {
	Rank(i int) int
	Select(k int) int
}

type coded struct {
	codes            []uint64
	runs             bool // whether a length follows each gap
	positions, ranks list // before each block, and after the last
	places           list // of each block's codes; nil for blocks of one size
	blocks           int
}

func (v *coded) place(block int) int {
	if v.places == nil {
		return block * codeBlockBits
	}
	return v.places.Select(block)
}

// next decodes the zeros and the ones at a place in the codes.
func (v *coded) next(at int) (zeros, ones, after int) {
	zeros, at = readDelta(v.codes, at)
	ones = 1
	if v.runs {
		ones, at = readDelta(v.codes, at)
	}
	return zeros - 1, ones, at
}

func (v *coded) Rank(i int) int {
	block := v.positions.Rank(i+1) - 1
	position := v.positions.Select(block)
	rank := v.ranks.Select(block)
	if block == v.blocks {
		return rank
	}
	at := v.place(block)
	for {
		var zeros, ones int
		zeros, ones, at = v.next(at)
		position += zeros + ones
		if position >= i {
			return rank + max(0, ones-(position-i))
		}
		rank += ones
	}
}

func (v *coded) Select(k int) int {
	block := v.ranks.Rank(k+1) - 1
	position := v.positions.Select(block)
	rest := k - v.ranks.Select(block)
	at := v.place(block)
	for {
		var zeros, ones int
		if zeros, ones, at = v.next(at); rest < ones {
			return position + zeros + rest
		}
		position, rest = position+zeros+ones, rest-ones
	}
}

// coder writes the codes and notes each block's start.
type coder struct {
	codes                    Bits
	position, rank           int
	positions, ranks, places []int
}

func (c *coder) startBlock() {
	c.positions = append(c.positions, c.position)
	c.ranks = append(c.ranks, c.rank)
	c.places = append(c.places, c.codes.n)
}

func (c *coder) write(start, length int, withLength bool) {
	c.codes.writeDelta(start - c.position + 1)
	if withLength {
		c.codes.writeDelta(length)
	}
	c.position, c.rank = start+length, c.rank+length
}

func (c *coder) save(s section.Set) {
	s.PutParams(len(c.places))
	section.Put(s, "codes", c.codes.Words())
	c.startBlock()
}

func openCoded(s section.Set, runs bool) *coded {
	v := &coded{codes: section.Get[uint64](s, "codes"), runs: runs}
	s.Params(&v.blocks)
	return v
}

func blockEncoding(name string, runs bool) Encoding {
	return Encoding{
		Name:  name,
		Build: func(s section.Set, b *Bits) { buildBlocks(s, b, runs) },
		Open: func(s section.Set) Vector {
			v := openCoded(s, runs)
			v.positions = openIndexed(s.Sub("at"))
			v.ranks = openIndexed(s.Sub("n"))
			return v
		},
		Predict: func(s *Stats) int {
			codes, units := s.gapCodes+s.runCodes, s.Runs
			if !runs {
				codes, units = s.gapCodes+s.Ones-s.Runs, s.Ones
			}
			// A block wastes half of a unit, and more of a longer one.
			blocks := codes/(codeBlockBits-codes/max(units, 1)/2) + 1
			return blocks*codeBlockBits + paramsBits + predictIndexed(blocks, s.Len) + predictIndexed(blocks, s.Ones)
		},
	}
}

func buildBlocks(s section.Set, b *Bits, runs bool) {
	var c coder
	add := func(start, length int) {
		width := DeltaWidth(start - c.position + 1)
		if runs {
			width += DeltaWidth(length)
		}
		if free := len(c.places)*codeBlockBits - c.codes.n; width > free {
			c.codes.grow(free)
			c.startBlock()
		}
		c.write(start, length, runs)
	}
	for start, length := range b.Runs() {
		if runs {
			add(start, length)
			continue
		}
		for i := range length {
			add(start+i, 1)
		}
	}
	c.save(s)
	saveIndexed(s.Sub("at"), b.n, c.positions)
	saveIndexed(s.Sub("n"), c.rank, c.ranks)
}

func buildRunDelta(s section.Set, b *Bits) {
	var c coder
	for start, length := range b.Runs() {
		if c.ranks == nil || c.rank-c.ranks[len(c.ranks)-1] >= blockOnes {
			c.startBlock()
		}
		c.write(start, length, true)
	}
	c.save(s)
	SavePositions(s.Sub("at"), b.n+1, c.positions)
	SavePositions(s.Sub("n"), c.rank, c.ranks)
	SavePositions(s.Sub("places"), c.codes.n, c.places)
}

func openRunDelta(s section.Set) Vector {
	v := openCoded(s, true)
	v.positions = OpenPositions(s.Sub("at"))
	v.ranks = OpenPositions(s.Sub("n"))
	v.places = OpenPositions(s.Sub("places"))
	return v
}

func predictRunDelta(s *Stats) int {
	codes, blocks := s.gapCodes+s.runCodes, s.blocks+2
	return codes + paramsBits + PredictPositions(s.Len, blocks) + PredictPositions(s.Ones, blocks) +
		PredictPositions(codes, blocks)
}

// indexed is a list as plain numbers, with a table of buckets to start a search from.
type indexed struct {
	values, buckets Ints
	shift           int
}

func bucketShift(count, limit int) int { return bits.Len(uint(limit / (count/4 + 1))) }

func saveIndexed(s section.Set, limit int, values []int) {
	shift := bucketShift(len(values), limit)
	buckets := NewInts((limit+1)>>shift+2, len(values))
	below := 0
	for bucket := range buckets.n {
		for below < len(values) && values[below] < bucket<<shift {
			below++
		}
		buckets.Set(bucket, below)
	}
	s.PutParams(shift)
	PackInts(values).Save(s.Sub("values"))
	buckets.Save(s.Sub("buckets"))
}

func predictIndexed(count, limit int) int {
	return PredictInts(count+1, limit) + PredictInts(limit>>bucketShift(count, limit)+2, count)
}

func openIndexed(s section.Set) *indexed {
	list := &indexed{values: OpenInts(s.Sub("values")), buckets: OpenInts(s.Sub("buckets"))}
	s.Params(&list.shift)
	return list
}

func (l *indexed) Select(k int) int { return l.values.Get(k) }

func (l *indexed) Rank(i int) int {
	bucket := i >> l.shift
	return l.values.CountAtMost(l.buckets.Get(bucket), l.buckets.Get(bucket+1), i-1)
}
