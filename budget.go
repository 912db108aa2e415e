package docfreq

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/docfreq/docfreq/internal/counter"
	"github.com/docfreq/docfreq/internal/memory"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
)

// The memory to plan for, in bytes. These are above the peaks of the worst kinds of input.
const (
	programBytes = 32 << 20 // whatever the input
	symbolBytes  = 11       // for each byte of a shard's text, beside its counter's own
	partBytes    = 48
	nameBytes    = 3 // for each byte of a name
	// A reader's buffer grows by doubling to the largest document, which is then decoded and folded.
	largestBytes = 4
)

// A load is what some documents put into a shard.
type load struct {
	symbols, parts, names int
	extra                 int // bytes of memory
}

func (l load) plus(more load) load {
	return load{l.symbols + more.symbols, l.parts + more.parts, l.names + more.names, l.extra + more.extra}
}

// periodicBytes estimates the further memory that long runs of a short period take, such as a
// file of zeros. They make the suffix tree deep: each period is a node to log, and one on the
// path of each core.
func periodicBytes(text []byte) (total int) {
	const stride, window, long = 1 << 12, 64, 1 << 16
	const logged, onPath = 16, 20
	for at, run := 0, 0; at+2*window <= len(text); at += stride {
		period := 1 + bytes.Index(text[at+1:at+2*window], text[at:at+window])
		if run += stride; period == 0 {
			run = 0
		} else if run > long {
			total += stride * (logged + onPath*work.Workers(period)) / period
		}
	}
	return total
}

// A budget decides where shards are cut.
type budget struct {
	memory, symbols int
	perSymbol       int
	held            int // the memory that is in use beside the shard's
	largest         int
}

func newBudget(s settings, limits EditOptions) (budget, error) {
	if limits.Memory < 0 || limits.ShardBytes < 0 {
		return budget{}, errors.New("the memory and the shard size cannot be negative")
	}
	b := budget{memory: int(limits.Memory), perSymbol: symbolBytes + counter.MemoryOf(s.shard.Method)}
	if b.memory == 0 {
		b.memory = max(2*programBytes, memory.Available())
	}
	b.symbols = int(min(cmp.Or(limits.ShardBytes, suffix.MaxSymbols), suffix.MaxSymbols))
	return b, nil
}

// share returns how full a load makes a shard, where 1 is full.
func (b *budget) share(l load) float64 {
	return max(b.memoryShare(l), float64(l.symbols)/float64(b.symbols))
}

func (b *budget) memoryShare(l load) float64 { return float64(b.bytesOf(l)) / float64(b.room()) }

// room returns the memory for building one shard.
func (b *budget) room() int {
	return max(1, max(b.memory-programBytes-b.held, b.memory/4)-b.largest*largestBytes)
}

func (b *budget) bytesOf(l load) int {
	return l.symbols*b.perSymbol + l.parts*partBytes + l.names*nameBytes + l.extra
}

// admit checks that a document fits in a shard of its own.
func (b *budget) admit(l load) error {
	if l.symbols > suffix.MaxSymbols {
		return fmt.Errorf("the document takes %d bytes and the limit is %d; split it", l.symbols, suffix.MaxSymbols)
	}
	grown := *b
	if grown.largest = max(b.largest, l.symbols); grown.memoryShare(l) > 1 {
		need := programBytes + b.held + l.symbols*largestBytes + b.bytesOf(l)
		return fmt.Errorf("the document takes %d bytes, which need %d MiB of memory to index, and the cap is %d MiB; raise the cap or split the document",
			l.symbols, need>>20+1, b.memory>>20)
	}
	*b = grown
	return nil
}
