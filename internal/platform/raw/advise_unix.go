//go:build unix

package raw

import "golang.org/x/sys/unix"

const usualReads, randomReads, willNeed = unix.MADV_NORMAL, unix.MADV_RANDOM, unix.MADV_WILLNEED

// advise ignores a refusal, which costs only speed.
func advise(data []byte, advice int) { _ = unix.Madvise(data, advice) }

// diskReads returns how often the process has waited for a page, and the blocks that it has read from disk.
func diskReads() (faults, blocks int64) {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage)     // This fails only for bad arguments.
	return int64(usage.Majflt), int64(usage.Inblock) //nolint:unconvert // They have 32 bits on some systems.
}
