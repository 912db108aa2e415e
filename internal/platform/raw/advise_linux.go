package raw

import "golang.org/x/sys/unix"

// A refusal costs only speed.
func adviseHugePages(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) }

// Evict takes the pages of what Map returned out of the process, until they are read again.
func Evict(data []byte) { _ = unix.Madvise(data, unix.MADV_DONTNEED) }
