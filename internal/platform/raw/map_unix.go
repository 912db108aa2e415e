//go:build unix

package raw

import (
	"os"

	"golang.org/x/sys/unix"
)

func reserve(size int) ([]byte, error) {
	data, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err == nil {
		advise(data, hugePages)
	}
	return data, err
}

// Unmapping fails only for memory that reserve did not return.
func release(data []byte) { _ = unix.Munmap(data) }

// Map maps the first size bytes of a file for reading. The file may be closed afterwards.
func Map(file *os.File, size int) ([]byte, error) {
	return unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ, unix.MAP_SHARED)
}

// Unmap releases what Map returned.
func Unmap(data []byte) error {
	forget(data)
	return unix.Munmap(data)
}
