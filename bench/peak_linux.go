package main

import (
	"os"
	"syscall"
)

// Linux counts a child's peak from the fork, so it is at least this process's size then.
func peakBytes(state *os.ProcessState) float64 {
	return 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}
