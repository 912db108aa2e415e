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

// New returns a lock on a file.
func New(path string) *Lock { return &Lock{path: path} }

// TryLock reports whether it got the lock for itself alone. It makes the file if that is missing.
func (l *Lock) TryLock() (locked bool, err error) {
	for {
		locked, err = l.tryExclusive()
		if !locked || l.isInPlace() {
			return locked, err
		}
		// The last holder removed the file after it was opened here, so a lock on it keeps nobody out.
		_ = l.Unlock()
	}
}

// tryExclusive tries two kinds of access. NFS grants an exclusive lock only on a file that is open for writing.
// Another user's lock file may not allow that, and on a local disk reading is enough.
func (l *Lock) tryExclusive() (locked bool, err error) {
	for _, access := range []int{os.O_RDWR, os.O_RDONLY} {
		l.flock = flock.New(l.path, flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|access))
		if locked, err = l.flock.TryLock(); !errors.Is(err, fs.ErrPermission) {
			break
		}
	}
	if lacksLocks(err) || errors.Is(err, syscall.EBADF) {
		return l.tryRecordLock(false)
	}
	return locked, err
}

// TryShare reports whether it got a lock that others may share, and that keeps TryLock out. The file must be there.
func (l *Lock) TryShare() (shared bool, err error) {
	l.flock = flock.New(l.path, flock.SetFlag(os.O_RDONLY))
	shared, err = l.flock.TryRLock()
	if lacksLocks(err) {
		shared, err = l.tryRecordLock(true)
	}
	if shared && !l.isInPlace() {
		return false, l.Unlock()
	}
	return shared, err
}

// isInPlace reports whether the path still names the file that is locked.
func (l *Lock) isInPlace() bool {
	stat := l.flock.Stat
	if l.record != nil {
		stat = l.record.Stat
	}
	locked, err := stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(l.path)
	return err == nil && os.SameFile(locked, named)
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

// Remove unlocks the file and removes it. Only the holder of an exclusive lock may call it.
func (l *Lock) Remove() {
	// The file goes first, or the next holder could lose it. Windows refuses that, but it also refuses to remove
	// a file that the next holder has open.
	err := os.Remove(l.path)
	_ = l.Unlock() // The lock ends with the process anyway.
	if err != nil && removesOnlyClosedFiles {
		_ = os.Remove(l.path)
	}
}
