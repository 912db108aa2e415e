//go:build unix

package input

import (
	"errors"
	"os"
	"syscall"
)

// openQuickly spares the four system calls by which os.Open offers each file to the poller.
func openQuickly(path string) (*os.File, error) {
	for {
		descriptor, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		if err == nil {
			return os.NewFile(uintptr(descriptor), path), nil
		} else if !errors.Is(err, syscall.EINTR) {
			return nil, err
		}
	}
}
