package build

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/memory"
)

// The memory to plan for, in bytes. These are above the peaks of the worst kinds of input.
const (
	programBytes = 32 << 20 // whatever the input
	symbolBytes  = 5        // for each byte of a shard's text, beside its counter's own
	arrayBytes   = 5        // more, for a counter that needs the suffix array
	partBytes    = 80
	nameBytes    = 3 // for each byte of a name
	// A reader's buffer grows by doubling to the largest document, which is then decoded and folded.
	largestBytes = 4
)

// memoryUse is what some documents add to a shard, in the units that the budget prices.
type memoryUse struct {
	symbols, parts, names int
	originals             int // the bytes of the text as it was written
	extra                 int // bytes of memory
}

func (use memoryUse) plus(more memoryUse) memoryUse {
	return memoryUse{
		use.symbols + more.symbols, use.parts + more.parts, use.names + more.names, use.originals + more.originals,
		use.extra + more.extra,
	}
}

// A budget decides where shards are cut.
type budget struct {
	memory, symbols int
	perSymbol       int
	held            int // the memory that is in use beside the shard's
	waiting         int // what the shards that wait to be built will take
	largest         int
}

func newBudget(s index.Settings, limits Options) (budget, error) {
	if limits.Memory < 0 || limits.ShardBytes < 0 {
		return budget{}, errors.New("the memory and the shard size cannot be negative")
	}
	b := budget{memory: int(limits.Memory), perSymbol: symbolBytes + counter.MemoryOf(s.Method)}
	if counter.NeedsArray(s.Method) {
		b.perSymbol += arrayBytes
	}
	if !s.CountOnly {
		b.perSymbol++ // for the stored text, should it not shrink
	}
	if b.memory == 0 {
		b.memory = max(2*programBytes, memory.Available())
	}
	b.symbols = int(min(cmp.Or(limits.ShardBytes, suffix.SafeSymbols), suffix.SafeSymbols))
	return b, nil
}

// share returns how full a memoryUse makes a shard, where 1 is full.
func (b *budget) share(use memoryUse) float64 {
	return max(b.memoryShare(use), float64(use.symbols)/float64(b.symbols), float64(use.originals)/suffix.MaxSymbols)
}

func (b *budget) memoryShare(use memoryUse) float64 {
	return float64(b.bytesOf(use)+b.waiting) / float64(b.room())
}

// room returns the memory for building one shard.
func (b *budget) room() int {
	return max(1, max(b.memory-programBytes-b.held, b.memory/4)-b.largest*largestBytes)
}

func (b *budget) bytesOf(use memoryUse) int {
	return use.symbols*b.perSymbol + use.parts*partBytes + use.names*nameBytes + use.originals + use.extra
}

// admit checks that a document fits in a shard of its own.
func (b *budget) admit(use memoryUse) error {
	if use.symbols > suffix.MaxSymbols {
		return fmt.Errorf("the document takes %d bytes and the limit is %d; split it", use.symbols, suffix.MaxSymbols)
	}
	grown := *b
	grown.largest, grown.waiting = max(b.largest, use.symbols), 0
	if grown.memoryShare(use) > 1 {
		need := programBytes + b.held + use.symbols*largestBytes + b.bytesOf(use)
		return fmt.Errorf("the document takes %d bytes, which need %d MiB of memory to index, and the cap is %d "+
			"MiB; raise the cap or split the document",
			use.symbols, need>>20+1, b.memory>>20)
	}
	b.largest = grown.largest
	return nil
}
