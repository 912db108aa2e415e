package memory

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// These set the garbage collector of the whole process, so only a program calls them, and no library.

// CollectSeldom suits a scan, which allocates little that lasts. Most end before their first collection, at 32 MB.
func CollectSeldom() {
	const atFirst, later = 800, 200
	if hasRunAJob.Swap(true) {
		debug.SetGCPercent(later)
		return
	}
	debug.SetGCPercent(atFirst)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		if other := debug.SetGCPercent(later); other != atFirst { // A command has set its own since.
			debug.SetGCPercent(other)
		}
	}, struct{}{})
}

var hasRunAJob atomic.Bool

// CollectOften suits a build, or counting phrases. Their large arrays hold no pointers, so that costs next to nothing.
func CollectOften() { debug.SetGCPercent(25) }

// HoldTo makes the collector keep the process under a cap, unless that is 0, until release is called.
func HoldTo(limit int64) (release func()) {
	if limit == 0 {
		return func() {}
	}
	before := debug.SetMemoryLimit(limit*7/8 - 18<<20) // The program's own code takes the rest.
	return func() { debug.SetMemoryLimit(before) }
}
