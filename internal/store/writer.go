package store

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/gofrs/flock"
)

const (
	lockName    = "lock"
	pendingName = manifestName + ".new"
	stageSuffix = ".docfreq-partial"
)

// A Writer makes a new index, which appears whole at Commit or not at all.
//
// A folder that does not exist yet is filled under a hidden name beside its own, and renamed.
// In one that exists, the new shards get fresh names and the manifest is renamed over the old.
// Either way a killed writer leaves files that no reader looks at, and the next one clears them.
type Writer struct {
	target, dir string
	lock        *flock.Flock
	written     []ShardFile
	committed   bool
	// wrap stands between the writer and each file, so that tests can fill the disk.
	wrap func(io.Writer) io.Writer
}

// IsPartial reports whether a folder's name is that of an index being written.
func IsPartial(name string) bool { return strings.HasSuffix(name, stageSuffix) }

// Create starts an index at target. It takes the place of another only if replace is set, and
// never that of other files.
func Create(target string, replace bool) (*Writer, error) {
	target = filepath.Clean(target)
	w := &Writer{target: target, dir: target, wrap: func(w io.Writer) io.Writer { return w }}
	if _, err := os.Lstat(target); errors.Is(err, os.ErrNotExist) {
		w.dir = filepath.Join(filepath.Dir(target), "."+filepath.Base(target)+stageSuffix)
		if err := os.MkdirAll(w.dir, 0o777); err != nil {
			return nil, w.failure(err)
		}
	} else if err := checkTarget(target, replace); err != nil {
		return nil, err
	}
	w.lock = flock.New(filepath.Join(w.dir, lockName), flock.SetPermissions(0o666))
	if locked, err := w.lock.TryLock(); err != nil {
		return nil, w.failure(err)
	} else if !locked {
		return nil, fmt.Errorf("%s: another process is writing this index; wait for it to end", target)
	}
	if err := w.clearLeftovers(replace); err != nil {
		return nil, errors.Join(err, w.lock.Unlock())
	}
	return w, nil
}

func checkTarget(target string, replace bool) error {
	if info, err := os.Stat(target); err == nil && !info.IsDir() {
		return fmt.Errorf("%s: a file is in the way; an index is a folder, so choose another name", target)
	}
	entries, err := os.ReadDir(target)
	if err != nil {
		return fmt.Errorf("%s: %w", target, Cause(err))
	}
	hasManifest := false
	for _, e := range entries {
		name := e.Name()
		switch {
		case name == manifestName && IsIndex(target):
			hasManifest = true
		case name == lockName && isEmptyFile(e), name == pendingName, IsShardName(name):
		default:
			return fmt.Errorf("%s: the folder holds %q, which is no part of an index; choose a new or empty folder", target, name)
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

// clearLeftovers runs under the lock, so it looks again at what another writer may have changed.
func (w *Writer) clearLeftovers(replace bool) error {
	if w.dir != w.target {
		w.removeAllBut(nil)
		return nil
	}
	if err := checkTarget(w.target, replace); err != nil {
		return err
	}
	text, err := readRegular(filepath.Join(w.dir, manifestName))
	if errors.Is(err, os.ErrNotExist) {
		w.removeAllBut(nil)
	} else if listed, err := decodeManifest("", text); err == nil {
		w.removeAllBut(listed.shards)
	}
	return nil
}

// removeAllBut removes what a writer made, except the given shards. What resists is harmless,
// and the next writer tries again.
func (w *Writer) removeAllBut(keep []ShardFile) {
	kept := map[string]bool{}
	for _, shard := range keep {
		kept[shard.Name] = true
	}
	entries, _ := os.ReadDir(w.dir)
	for _, e := range entries {
		if name := e.Name(); name == pendingName || IsShardName(name) && !kept[name] {
			_ = os.Remove(filepath.Join(w.dir, name))
		}
	}
}

func (w *Writer) failure(err error) error {
	return fmt.Errorf("%s: cannot write the index: %w; free some space or choose another place", w.target, Cause(err))
}

// Add writes one shard.
func (w *Writer) Add(s Sections) error {
	pieces, head := layOut(s)
	file := ShardFile{fmt.Sprintf("%0*x%s", shardIDLength, rand.Uint64(), shardSuffix), head.FileSize, head.Checksum}
	w.written = append(w.written, file)
	return w.writeSynced(file.Name, pieces, file.Size)
}

func (w *Writer) writeSynced(name string, pieces [][]byte, size uint64) error {
	file, err := os.OpenFile(filepath.Join(w.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return w.failure(err)
	}
	if err = writePieces(w.wrap(file), pieces, size); err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return w.failure(err)
	}
	return nil
}

// Commit makes the shards added so far the index, with settings that are single words.
func (w *Writer) Commit(settings ...string) error {
	text := manifest{settings, w.written}.encode()
	if err := w.writeSynced(pendingName, [][]byte{text}, uint64(len(text))); err != nil {
		return err
	}
	if err := w.publish(); err != nil {
		return w.failure(err)
	}
	return nil
}

// publish syncs a folder before a rename, so that the files it names are there after a power
// cut, and after it, so that the rename is.
func (w *Writer) publish() error {
	if err := syncFolder(w.dir); err != nil {
		return err
	}
	if err := os.Rename(filepath.Join(w.dir, pendingName), filepath.Join(w.dir, manifestName)); err != nil {
		return err
	}
	w.committed = w.dir == w.target
	if err := syncFolder(w.dir); err != nil {
		return err
	}
	if w.committed {
		w.removeAllBut(w.written)
		return nil
	}
	if runtime.GOOS == "windows" { // It does not rename a folder that holds an open file.
		if err := w.lock.Unlock(); err != nil {
			return err
		}
	}
	if err := os.Rename(w.dir, w.target); err != nil {
		return err
	}
	w.committed = true
	return syncFolder(filepath.Dir(w.target))
}

func syncFolder(dir string) error {
	if runtime.GOOS == "windows" { // It cannot sync a folder.
		return nil
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}

// Close releases the lock and, unless the index was committed, removes all that was written.
func (w *Writer) Close() error {
	if w.committed {
		return w.lock.Unlock()
	}
	names := []string{pendingName}
	for _, shard := range w.written {
		names = append(names, shard.Name)
	}
	if w.dir != w.target {
		names = append(names, manifestName)
	}
	for _, name := range names {
		_ = os.Remove(filepath.Join(w.dir, name)) // The next writer clears what resists.
	}
	err := w.lock.Unlock()
	if w.dir != w.target {
		_ = os.Remove(filepath.Join(w.dir, lockName))
		_ = os.Remove(w.dir)
	}
	return err
}
