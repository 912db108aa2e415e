package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

// forgetPeak lowers this process's peak, because Linux starts a child's peak at its parent's.
func forgetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // If this fails, a peak is overstated.
}

func peakBytes(state *os.ProcessState) float64 {
	return 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}
