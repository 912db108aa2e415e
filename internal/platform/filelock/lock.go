// Package filelock keeps writers apart, with whichever lock a file system has.
package filelock

import (
	"errors"
	"io/fs"
	"os"
	"syscall"

	"github.com/gofrs/flock"
)

// A Lock keeps writers apart, and ends with its process.
type Lock struct {
	path   string
	flock  *flock.Flock
	record *os.File // holds a POSIX lock, where there is no flock
}

// ErrNoLocks means that a file system has no kind of lock.
var ErrNoLocks = errors.New("its file system has no locks, which keep two writers apart")

// New returns a lock on a file, which is made if it is missing.
func New(path string) *Lock { return &Lock{path: path} }

// TryLock reports whether it got the lock. NFS grants an exclusive lock only on a file that is open for
// writing. Another user's lock file may not allow that, and on a local disk reading is enough.
func (l *Lock) TryLock() (locked bool, err error) {
	for _, access := range []int{os.O_RDWR, os.O_RDONLY} {
		l.flock = flock.New(l.path, flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|access))
		if locked, err = l.flock.TryLock(); !errors.Is(err, fs.ErrPermission) {
			break
		}
	}
	if lacksLocks(err) || errors.Is(err, syscall.EBADF) {
		return l.tryRecordLock()
	}
	return locked, err
}

func lacksLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK)
}

// Unlock may be called more than once.
func (l *Lock) Unlock() error {
	if record := l.record; record != nil {
		l.record = nil
		return record.Close()
	}
	return l.flock.Unlock()
}
