package raw

import "golang.org/x/sys/unix"

const hugePages = unix.MADV_HUGEPAGE

// Evict takes the pages of what Map returned out of the process, until they are read again.
func Evict(data []byte) { advise(data, unix.MADV_DONTNEED) }
