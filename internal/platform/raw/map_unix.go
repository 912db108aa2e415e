//go:build unix

package raw

import (
	"os"

	"golang.org/x/sys/unix"
)

func reserve(size int) ([]byte, error) {
	data, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err == nil {
		adviseHugePages(data)
	}
	return data, err
}

// Unmapping fails only for memory that reserve did not return.
func release(data []byte) { _ = unix.Munmap(data) }

// Map maps the first size bytes of a file for reading. The file may be closed afterwards.
func Map(file *os.File, size int) ([]byte, error) {
	return unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ, unix.MAP_SHARED)
}

// PreferHugePages asks that what is read into a mapping from now on lie in huge pages. That
// spares a miss of the TLB beside each miss of the cache, but reads 2 MB at a time.
func PreferHugePages(data []byte) { adviseHugePages(data) }

// Unmap releases what Map returned.
func Unmap(data []byte) error { return unix.Munmap(data) }
