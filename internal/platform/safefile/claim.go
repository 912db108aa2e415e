package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/filelock"
	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// ErrBusy means that another run is writing to the same place.
var ErrBusy = errors.New("another run is writing there")

// hold makes its caller the only writer of a place until it calls release, or dies. The lock file is gone afterwards.
func hold(place, lockPath string) (release func(), err error) {
	lock := filelock.New(lockPath)
	locked, err := lock.TryLock()
	switch {
	case errors.Is(err, filelock.ErrNoLocks):
		return holdWithoutLocks(place, lockPath)
	case err != nil:
		return nil, failure(place, err)
	case !locked:
		return nil, fmt.Errorf("%s: %w; wait for it to end, or choose another place", place, ErrBusy)
	}
	return lock.Remove, nil
}

// holdWithoutLocks makes a folder, which only one of two can do on any file system. That outlives a killed run.
func holdWithoutLocks(place, lockPath string) (release func(), err error) {
	_ = os.Remove(lockPath) // Trying the lock has made it.
	marker := strings.TrimSuffix(lockPath, PartialSuffix) + "ed" + PartialSuffix
	err = os.Mkdir(marker, 0o777)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s: %w, or one was killed; if none is running, remove %s", place, ErrBusy, marker)
	}
	if err != nil {
		return nil, failure(place, err)
	}
	return func() { _ = os.Remove(marker) }, nil
}

// A Claim makes one run the only writer of a folder.
//
// On a cluster the run's tasks do the writing, and they outlive a run that is killed. So they work under a ticket: a
// file that each of them locks together with the others. The next run is refused while such tasks write. Otherwise it
// takes their ticket away, which stops those that still wait in the queue. Only a run with the same ticket, which
// would write the same bytes, may go on beside them.
type Claim struct {
	folder  string
	made    []string // the folders that were made for it, innermost first
	ticket  string   // a path, or ""
	release func()
}

const ticketPrefix = ".tasks-"

func ticketPath(folder, key string) string {
	return filepath.Join(folder, ticketPrefix+key+PartialSuffix)
}

// ClaimFolder makes a folder if it is missing, and claims it. The caller must Release the claim.
func ClaimFolder(folder string) (*Claim, error) {
	c := &Claim{folder: folder, made: missingFolders(folder)}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("%s: %w", folder, fserr.Cause(err))
	}
	var err error
	if c.release, err = hold(folder, filepath.Join(folder, ".lock"+PartialSuffix)); err != nil {
		return nil, err
	}
	return c, nil
}

func missingFolders(folder string) (missing []string) {
	for dir := Resolve(folder); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = append(missing, dir)
	}
	return missing
}

// Begin comes before the first write. It ends the work of earlier runs, and removes what they left of some targets.
// If key is not empty, it issues that ticket.
func (c *Claim) Begin(key string, targets []string) error {
	c.made = nil // An output folder stays, even if no file is left for it.
	if key != "" {
		c.ticket = ticketPath(c.folder, key)
	}
	entries, err := os.ReadDir(c.folder)
	if err != nil {
		return fmt.Errorf("%s: %w", c.folder, fserr.Cause(err))
	}
	isAlone := true
	for _, entry := range entries {
		path := filepath.Join(c.folder, entry.Name())
		isTicket := strings.HasPrefix(entry.Name(), ticketPrefix) && strings.HasSuffix(path, PartialSuffix)
		if !isTicket || withdraw(path) {
			continue
		}
		if path != c.ticket {
			return fmt.Errorf("%s: %w, through its tasks on a cluster; wait for those, or cancel them",
				c.folder, ErrBusy)
		}
		isAlone = false
	}
	if isAlone {
		sweep(targets...)
	}
	if c.ticket == "" {
		return nil
	}
	return failure(c.folder, os.WriteFile(c.ticket, nil, 0o666))
}

// withdraw removes a ticket, unless a task holds it. It reports whether the ticket is gone.
func withdraw(ticket string) bool {
	lock := filelock.New(ticket)
	locked, err := lock.TryLock()
	if locked {
		lock.Remove()
		return true
	}
	return errors.Is(err, filelock.ErrNoLocks) && os.Remove(ticket) == nil
}

// Release ends the claim. It removes a folder that was made for a run that never began to write.
func (c *Claim) Release() {
	if c.ticket != "" {
		withdraw(c.ticket)
	}
	c.release()
	for _, dir := range c.made {
		_ = os.Remove(dir) // One that holds something stays.
	}
}

// JoinClaim lets a task write into a folder under the ticket of its run, until it calls leave.
func JoinClaim(folder, key string) (leave func(), err error) {
	lock := filelock.New(ticketPath(folder, key))
	shared, err := lock.TryShare()
	switch {
	case errors.Is(err, filelock.ErrNoLocks):
		return func() {}, nil // The ticket is there, and that is all that can be known.
	case shared:
		return func() { _ = lock.Unlock() }, nil
	case err == nil, errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: the run that this task belongs to no longer owns the folder; "+
			"run its command again", folder)
	}
	return nil, failure(folder, err)
}
