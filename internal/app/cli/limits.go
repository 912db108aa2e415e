package cli

import (
	"runtime/debug"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
)

func addLimitFlags(cmd *cobra.Command, memory, shardBytes *int64) {
	cmd.Flags().Var((*byteSize)(memory), "memory",
		"cut shards to use at most this much memory, such as 2GiB (default: what is free)")
	cmd.Flags().Var((*byteSize)(shardBytes), "shard-size",
		"put at most this much text in a shard (default: what memory allows)")
}

// leastMemory is the smallest cap that leaves room beside the program itself.
const leastMemory = 48 << 20

// holdTo makes the garbage collector respect a cap on memory, which may be 0.
func (a *app) holdTo(memory int64) {
	// The large arrays hold no pointers, so collecting more often costs next to nothing.
	debug.SetGCPercent(25)
	if memory == 0 {
		return
	}
	if memory < leastMemory {
		a.say("the program itself takes about half of %s, so it may go over this --memory",
			humanize.IBytes(leastMemory))
	}
}
