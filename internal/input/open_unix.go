//go:build unix

package input

import (
	"cmp"
	"errors"
	"io"
	"os"
	"syscall"

	"github.com/docfreq/docfreq/internal/input/walk"
)

// A quickFile is a regular file that takes three system calls to read, where an os.File takes eight. In a
// folder of small files, those calls are most of a scan's time.
type quickFile struct {
	descriptor int
	left       int64 // of the size that it was listed with, or below 0 if it had none
	ended      bool
}

func openListed(path string, f *walk.File) (openFile, error) {
	if f.Size == 0 && f.Estimate == 0 {
		return os.Open(path)
	}
	descriptor, err := retrying(func() (int, error) {
		return syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	})
	return &quickFile{descriptor: descriptor, left: cmp.Or(f.Size, -1)}, err
}

// sizeOf returns that of an open file, or 0 if it is unknown.
func sizeOf(file openFile) int64 {
	var status syscall.Stat_t
	if quick, ok := file.(*quickFile); ok && syscall.Fstat(quick.descriptor, &status) == nil {
		return status.Size
	}
	return 0
}

func retrying(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); !errors.Is(err, syscall.EINTR) {
			return max(n, 0), err
		}
	}
}

// Read takes a short read that ends at the listed size for the end. A file that has grown is read on.
func (f *quickFile) Read(p []byte) (int, error) {
	if f.ended {
		return 0, io.EOF
	}
	n, err := retrying(func() (int, error) { return syscall.Read(f.descriptor, p) })
	f.left -= int64(n)
	f.ended = err == nil && n < len(p) && (n == 0 || f.left == 0)
	return n, err
}

func (f *quickFile) ReadAt(p []byte, offset int64) (total int, err error) {
	for total < len(p) && err == nil {
		var n int
		n, err = retrying(func() (int, error) { return syscall.Pread(f.descriptor, p[total:], offset+int64(total)) })
		if n == 0 && err == nil {
			err = io.EOF
		}
		total += n
	}
	return total, err
}

func (f *quickFile) Close() error { return syscall.Close(f.descriptor) }
