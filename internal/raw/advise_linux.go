package raw

import "golang.org/x/sys/unix"

// A refusal costs only speed.
func adviseHugePages(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) }
