//go:build unix

package filelock

import (
	"errors"
	"os"
	"syscall"
)

func (l *Lock) tryRecordLock() (bool, error) {
	file, err := os.OpenFile(l.path, os.O_CREATE|os.O_RDWR, 0o666)
	if err != nil {
		return false, err
	}
	err = syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_WRLCK})
	if err == nil {
		l.record = file
		return true, nil
	}
	file.Close()
	switch {
	case errors.Is(err, syscall.EAGAIN), errors.Is(err, syscall.EACCES):
		return false, nil
	case lacksLocks(err):
		return false, ErrNoLocks
	}
	return false, err
}
