//go:build unix

package filelock

import (
	"errors"
	"os"
	"syscall"
)

const removesOnlyClosedFiles = false

func (l *Lock) tryRecordLock(isShared bool) (bool, error) {
	access, wanted := os.O_CREATE|os.O_RDWR, syscall.Flock_t{Type: syscall.F_WRLCK}
	if isShared {
		access, wanted.Type = os.O_RDONLY, syscall.F_RDLCK
	}
	file, err := os.OpenFile(l.path, access, 0o666)
	if err != nil {
		return false, err
	}
	err = syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &wanted)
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
