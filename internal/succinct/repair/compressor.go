package repair

import (
	"runtime"
	"slices"
	"sync"
)

// A Grammar stands for a sequence. Symbols below Terminals stand for themselves, and symbol
// Terminals+i for Rules[2i] and then Rules[2i+1], which are smaller.
type Grammar struct {
	Terminals int
	Rules     []int32
	Top       []int32 // with the barriers
}

// A Compressor cuts a sequence into segments and compresses them apart, on all cores. That
// bounds the memory, at about 20 bytes for each symbol of a segment.
type Compressor struct {
	segmentSize int
	open        []int32
	segments    []*Grammar
	slots       chan struct{}
	running     sync.WaitGroup
}

// NewCompressor returns a compressor for segments of the given number of symbols.
func NewCompressor(segmentSize int) *Compressor {
	return &Compressor{segmentSize: segmentSize, slots: make(chan struct{}, runtime.GOMAXPROCS(0))}
}

// Add appends a terminal or a Barrier.
func (c *Compressor) Add(symbol int32) {
	c.open = append(c.open, symbol)
	if len(c.open) == c.segmentSize {
		c.launch()
	}
}

func (c *Compressor) launch() {
	symbols, segment := c.open, new(Grammar)
	c.open = nil
	c.segments = append(c.segments, segment)
	c.slots <- struct{}{}
	c.running.Go(func() {
		defer func() { <-c.slots }()
		for _, symbol := range symbols {
			if symbol != Barrier {
				segment.Terminals = max(segment.Terminals, int(symbol)+1)
			}
		}
		top, rules := compress(symbols, int32(segment.Terminals))
		segment.Top = slices.Clone(top)
		segment.Rules = rules
	})
}

// Finish joins the segments' grammars. Every terminal must lie below terminals.
func (c *Compressor) Finish(terminals int) Grammar {
	c.launch()
	c.running.Wait()
	g := Grammar{Terminals: terminals}
	for _, segment := range c.segments {
		shift := int32(terminals + len(g.Rules)/2 - segment.Terminals)
		for _, symbols := range [][]int32{segment.Rules, segment.Top} {
			for i, symbol := range symbols {
				if int(symbol) >= segment.Terminals && symbol != Barrier {
					symbols[i] += shift
				}
			}
		}
		g.Rules = append(g.Rules, segment.Rules...)
		g.Top = append(g.Top, segment.Top...)
		*segment = Grammar{}
	}
	return g
}
