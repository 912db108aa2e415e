package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/docfreq/docfreq/internal/platform/filelock"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A Writer makes a new state of an index, which appears whole at Commit or not at all.
//
// A folder that does not exist yet is filled under a hidden name beside its own, and renamed.
// In one that exists, the new shards get fresh names and the manifest is renamed over the old.
// Either way a killed writer leaves files that no reader looks at, and the next one clears them.
type Writer struct {
	// Version is the format to commit, or 0 for the newest. An index keeps its own while it has older shards.
	Version int

	target, dir string
	lock        *filelock.Lock
	shards      []ShardFile // of the new state
	made        []string    // the files that only the new state needs
	salvaged    int         // the shards taken over from an interrupted writer
	marked      bool        // whether the pending name stands in for a manifest
	committed   bool
	// Lingering is why a shard that Commit replaced may still be on disk, or nil.
	Lingering error
}

func (w *Writer) failure(err error) error {
	mend := "check the disk or choose another place"
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		mend = "free some space or choose another place"
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		mend = "make the folder writable or choose another place"
	case errors.Is(err, filelock.ErrNoLocks):
		mend = "mount it with locks (on Lustre, -o flock), or build on another disk and copy the index here"
	}
	return fmt.Errorf("%s: cannot write the index: %w; %s", w.target, fserr.Cause(err), mend)
}

// list adds a shard under a fresh name.
func (w *Writer) list(head header) (name string) {
	name = fmt.Sprintf("%0*x%s", shardIDLength, rand.Uint64(), shardSuffix)
	w.shards = append(w.shards, ShardFile{name, head.FileSize, head.Checksum})
	w.made = append(w.made, name)
	return name
}

// Add writes one shard.
func (w *Writer) Add(s section.Set) error {
	pieces, head := layOut(s)
	return w.writeSynced(w.list(head), pieces, head.FileSize)
}

// Keep adds a shard that is in the folder already.
func (w *Writer) Keep(shard ShardFile) { w.shards = append(w.shards, shard) }

// Take returns the shards added so far, and empties the list, so that they can be kept in another order or not at all.
func (w *Writer) Take() []ShardFile {
	defer func() { w.shards = nil }()
	return w.shards
}

// Map opens a shard that this writer has written. It stays open until the folder is closed.
func (w *Writer) Map(file ShardFile, into *Folder) (*Shard, error) {
	shard, err := mapListed(filepath.Join(w.dir, file.Name), file, false)
	if err == nil {
		into.Shards = append(into.Shards, shard)
	}
	return shard, err
}

// Adopt adds a shard of another index. Shards never change, so where it can it shares the file.
func (w *Writer) Adopt(shard *Shard) error {
	name := w.list(shard.head)
	path := filepath.Join(w.dir, name)
	if resolved, err := filepath.EvalSymlinks(shard.Path); err != nil || System.Link(resolved, path) != nil {
		return w.writeSynced(name, [][]byte{shard.data}, shard.head.FileSize)
	}
	if err := System.Sync(path); err != nil {
		return w.failure(err)
	}
	return nil
}

func (w *Writer) writeSynced(name string, pieces [][]byte, size uint64) error {
	file, err := System.Create(filepath.Join(w.dir, name))
	if err != nil {
		return w.failure(err)
	}
	if err = writePieces(file, pieces, size); err == nil {
		err = file.Sync()
	}
	if err = cmp.Or(err, file.Close()); err != nil {
		return w.failure(err)
	}
	return nil
}

// Commit makes the shards added so far the index, with settings that are single words.
func (w *Writer) Commit(settings ...string) error {
	text := manifest{uint64(cmp.Or(w.Version, Version)), settings, w.shards}.encode()
	if err := w.writeSynced(pendingName, [][]byte{text}, uint64(len(text))); err != nil {
		return err
	}
	err := w.publish()
	if err != nil && w.committed {
		return fmt.Errorf("%s: the change is made, but may not outlast a power cut: %w; check the disk",
			w.target, fserr.Cause(err))
	} else if err != nil {
		return w.failure(err)
	}
	if w.dir == w.target {
		if old := w.shardsBut(w.shards); len(old) > 0 {
			w.Lingering = cmp.Or(w.remove(old), System.Sync(w.dir))
		}
	}
	return nil
}

// publish syncs a folder before a rename, so that the files it names are there after a power
// cut, and after it, so that the rename is.
func (w *Writer) publish() error {
	if err := System.Sync(w.dir); err != nil {
		return err
	}
	if err := System.Rename(filepath.Join(w.dir, pendingName), filepath.Join(w.dir, manifestName)); err != nil {
		return err
	}
	w.committed = w.dir == w.target
	if err := System.Sync(w.dir); err != nil || w.committed {
		return err
	}
	if runtime.GOOS == "windows" { // It does not rename a folder that holds an open file.
		if err := w.lock.Unlock(); err != nil {
			return err
		}
	}
	if err := System.Rename(w.dir, w.target); err != nil {
		return err
	}
	w.committed = true
	return System.Sync(filepath.Dir(w.target))
}

// Suspend is Close, but leaves the new shards for Salvage. It returns how many there are.
func (w *Writer) Suspend() (int, error) {
	if kept := len(w.made) + w.salvaged; kept > 0 && !w.committed {
		return kept, w.lock.Unlock()
	}
	return 0, w.Close()
}

// Close releases the lock and, unless the index was committed, removes what this writer wrote.
// The next writer clears what resists.
func (w *Writer) Close() error {
	if w.committed {
		return w.lock.Unlock()
	}
	_ = w.remove(w.made)
	if w.dir != w.target {
		_ = w.remove([]string{manifestName})
	}
	if !w.marked || len(w.shardsBut(nil)) == 0 && System.Sync(w.dir) == nil {
		_ = w.remove([]string{pendingName})
	}
	err := w.lock.Unlock()
	if w.dir != w.target {
		_ = os.Remove(filepath.Join(w.dir, lockName))
		_ = System.Remove(w.dir)
	}
	return err
}
