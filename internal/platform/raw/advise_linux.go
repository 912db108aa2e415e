package raw

import "golang.org/x/sys/unix"

const hugePages = unix.MADV_HUGEPAGE

// Evict takes the pages of what Map returned out of the process, until they are read again.
func Evict(data []byte) { advise(data, unix.MADV_DONTNEED) }

// remap moves pages to a larger place without a copy.
func remap(data []byte, size int) (grown []byte, moved bool) {
	grown, err := unix.Mremap(data, size, unix.MREMAP_MAYMOVE)
	return grown, err == nil
}
