package cli

import (
	"cmp"
	"fmt"
	"runtime/debug"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/input"
)

func addLimitFlags(cmd *cobra.Command, memory, shardBytes *int64) {
	cmd.Flags().Var((*byteSize)(memory), "memory",
		"cut shards to use at most this much memory, such as 2GiB (default: what is free)")
	cmd.Flags().Var((*byteSize)(shardBytes), "shard-size",
		"put at most this much text in a shard (default: what memory allows)")
}

const (
	// leastMemory is the smallest cap that leaves room beside the program itself.
	leastMemory = 48 << 20
	// No document over this share of the cap can be indexed, so it need not be read to the end.
	documentShare = 16
)

// holdTo makes the garbage collector and the readers respect a cap on memory, which may be 0.
func (a *app) holdTo(memory int64, reading *input.Options) {
	// The large arrays hold no pointers, so collecting more often costs next to nothing.
	debug.SetGCPercent(25)
	if memory == 0 {
		return
	}
	if memory < leastMemory {
		a.say("the program itself takes about half of %s, so it may go over this --memory",
			humanize.IBytes(leastMemory))
	}
	if reading != nil && memory/documentShare < cmp.Or(reading.MaxDocument, input.DefaultMaxDocument) {
		reading.MaxDocument = max(1, memory/documentShare)
		reading.RaiseLimit = fmt.Sprintf("raise --memory to over %d times the document's size", documentShare+1)
	}
}
