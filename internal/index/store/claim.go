package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/filelock"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

const (
	lockName    = "lock"
	pendingName = manifestName + ".new"
	// PartialSuffix ends the name of a folder of work in progress.
	PartialSuffix = safefile.PartialSuffix
)

// IsIndexOrPartial reports whether a folder with these entries is an index, or one being written.
func IsIndexOrPartial(dir string, entries []os.DirEntry) bool {
	hasShard := slices.ContainsFunc(entries, func(e os.DirEntry) bool { return IsShardName(e.Name()) })
	return strings.HasSuffix(dir, PartialSuffix) || hasShard && IsIndex(dir)
}

// Create starts an index at target. It takes the place of another only if replace is set, and
// never that of other files. The caller must Close the writer.
func Create(target string, replace bool) (*Writer, error) {
	target = filepath.Clean(target)
	w := &Writer{target: target, dir: target}
	if _, err := os.Lstat(target); errors.Is(err, os.ErrNotExist) {
		w.dir = filepath.Join(filepath.Dir(target), "."+filepath.Base(target)+PartialSuffix)
		if err := makeFolders(w.dir); err != nil {
			_ = System.Remove(w.dir) // It may be there, but not synced.
			return nil, w.failure(err)
		}
		return w, w.claim(func() error { return nil })
	}
	if err := CheckTarget(target, replace); err != nil {
		return nil, err
	}
	return w, w.claim(func() error { return CheckTarget(target, replace) })
}

// Edit starts the next state of the index at target, which no other writer can change from now
// on. The caller must Close the writer.
func Edit(target string) (*Writer, error) {
	target = filepath.Clean(target)
	if _, err := readManifest(target); err != nil {
		return nil, err
	}
	w := &Writer{target: target, dir: target}
	return w, w.claim(func() error { return nil })
}

// claim takes the lock, and under it checks again what another writer may have changed.
func (w *Writer) claim(check func() error) error {
	w.lock = filelock.New(filepath.Join(w.dir, lockName))
	if locked, err := w.lock.TryLock(); err != nil {
		return w.failure(err)
	} else if !locked {
		return fmt.Errorf("%s: %w; wait for it to end", w.target, ErrLocked)
	}
	if err := check(); err != nil {
		return errors.Join(err, w.lock.Unlock())
	}
	return nil
}

// CheckTarget reports what keeps Create from writing to a path that exists.
func CheckTarget(target string, replace bool) error {
	if info, err := os.Stat(target); err == nil && !info.IsDir() {
		return fmt.Errorf("%s: a file is in the way; an index is a folder, so choose another name", target)
	}
	entries, err := os.ReadDir(target)
	if err != nil {
		return fmt.Errorf("%s: %w", target, fserr.Cause(err))
	}
	hasManifest := false
	for _, e := range entries {
		name := e.Name()
		switch {
		case name == manifestName && IsIndex(target):
			hasManifest = true
		case name == lockName && isEmptyFile(e), name == pendingName, IsShardName(name), safefile.IsGhost(name):
		default:
			return fmt.Errorf("%s: the folder holds %q, which is no part of an index; choose a new or empty folder",
				target, name)
		}
	}
	if hasManifest && !replace {
		return fmt.Errorf("%s: %w", target, ErrExists)
	}
	return nil
}

func isEmptyFile(e os.DirEntry) bool {
	info, err := e.Info()
	return err == nil && info.Mode().IsRegular() && info.Size() == 0
}
