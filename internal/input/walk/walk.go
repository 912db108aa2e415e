// Package walk lists the files under a folder, by globs and git's ignore rules.
package walk

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/input/gitignore"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A File is one that is to be read.
type File struct {
	Path   string
	Size   int64  // 0 if unknown
	Named  bool   // by the user, not found in a folder or an archive
	Below  string // its path under the input that it was found in
	Target string // where it leads, if a walk came to it by a link

	Sample string // its ID, from a file list
	More   []File // the sample's other files

	// These follow from the files around it.
	AmongRecords bool // Most of them hold records, so it must too if it is named so.
	InSequences  bool // They hold sequences.
	IsDerived    bool // It repeats a genome that lies beside it.
}

// Weight returns the bytes of the file, and of the others of its sample.
func (f *File) Weight() int64 {
	size := f.Size
	for _, other := range f.More {
		size += other.Size
	}
	return size
}

// Failure names the file in an error about its content.
func (f *File) Failure(err error) error { return note.Bad(f.Path, err) }

// FailureAt also names a line, or in a file without lines a record.
func (f *File) FailureAt(number int, err error) error {
	return note.Bad(f.Path+":"+strconv.Itoa(number), err)
}

// A Base is the folder that relative paths start from. The empty one is the working folder.
type Base string

// Resolve returns the path to give to the system.
func (b Base) Resolve(name string) string {
	if b == "" || filepath.IsAbs(name) {
		return name
	}
	return string(b) + string(filepath.Separator) + name
}

// A Walker lists folders.
type Walker struct {
	Filter
	Base
	Follow    bool // all symbolic links
	FileLinks bool // only those to files
	GitIgnore bool
	// LeavesOut picks out the folders of indexes.
	LeavesOut func(dir string, info fs.FileInfo, entries []os.DirEntry) bool
	// Unreadable returns nil if the walk may go on without a folder inside the root.
	Unreadable func(err error) error
	Notes      *note.Summary
	// Linked gets the folders that were reached by a link.
	Linked []string

	found [][]File // in batches, so that those which are full can be measured meanwhile
	full  chan []File
	above []fs.FileInfo // the folders that the walk is in
}

// List returns the files under a folder, in the order of their names.
func (w *Walker) List(ctx context.Context, root string, info fs.FileInfo) ([]File, error) {
	var ignores *gitignore.Folder
	if w.GitIgnore {
		ignores = gitignore.Open(w.Resolve(root), w.Notes)
	}
	w.full = make(chan []File, 1<<10)
	var helpers sync.WaitGroup
	for range work.Cores(ctx) - 1 {
		helpers.Go(w.addSizes)
	}
	err := w.folder(ctx, filepath.Clean(root), "", info, ignores)
	if last := len(w.found) - 1; last >= 0 && len(w.found[last]) < batchFiles {
		w.measure(w.found[last])
	}
	close(w.full)
	w.addSizes()
	helpers.Wait()
	if err != nil {
		return nil, err
	}
	return slices.Concat(w.found...), nil
}

// folder lists a folder. Within is its path below the walk's root, and ignores may be nil.
func (w *Walker) folder(ctx context.Context, dir, within string, info fs.FileInfo, ignores *gitignore.Folder) error {
	if slices.ContainsFunc(w.above, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }) {
		w.Notes.Note(note.LinkLoop, dir)
		return nil
	}
	entries, err := os.ReadDir(w.Resolve(dir))
	if err != nil && within == "" {
		return note.Bad(dir, err)
	} else if err != nil {
		return w.Unreadable(note.Bad(dir, err))
	}
	if w.LeavesOut(w.Resolve(dir), info, entries) {
		w.Notes.Note(note.OwnOutput, dir)
		return nil
	}
	w.above = append(w.above, info)
	defer func() { w.above = w.above[:len(w.above)-1] }()
	// Joining cleans the path, so that is done once for the folder.
	prefix, inner := strings.TrimSuffix(filepath.Join(dir, "x"), "x"), strings.TrimSuffix(path.Join(within, "x"), "x")
	for _, entry := range entries {
		f := File{Path: prefix + entry.Name(), Below: inner + entry.Name()}
		if err := w.entry(ctx, f, entry, ignores); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (w *Walker) entry(ctx context.Context, f File, entry fs.DirEntry, ignores *gitignore.Folder) error {
	mode := entry.Type()
	if mode&fs.ModeSymlink != 0 && (w.Follow || w.FileLinks) {
		f.Target, mode = w.followLink(f.Path)
	}
	switch {
	case !w.Admits(f.Path, f.Below, mode, w.Notes):
	case w.isMacOSFile(f.Path, entry.Name()):
		w.Notes.Note(note.MacOSFork, f.Path)
	case ignores != nil && ignores.Ignores(entry.Name(), entry.IsDir()):
		w.Notes.Note(note.Ignored, f.Path)
	case mode.IsDir():
		info, err := os.Stat(w.Resolve(f.Path))
		if err != nil {
			return w.Unreadable(f.Failure(err))
		}
		if f.Target != "" {
			w.Linked = append(w.Linked, f.Path)
		}
		if ignores != nil {
			ignores = ignores.Enter(w.Resolve(f.Path), entry.Name())
		}
		return w.folder(ctx, f.Path, f.Below, info, ignores)
	case strings.HasSuffix(f.Path, safefile.PartialSuffix):
		w.Notes.Note(note.Unfinished, f.Path)
	default:
		w.add(f)
	}
	return nil
}

// followLink takes a broken link for a file, so that reading it fails by name if it is wanted.
func (w *Walker) followLink(name string) (target string, mode fs.FileMode) {
	if info, err := os.Stat(w.Resolve(name)); err == nil {
		mode = info.Mode().Type()
	}
	if mode.IsDir() && !w.Follow {
		mode = fs.ModeSymlink
	}
	return safefile.Resolve(w.Resolve(name)), mode
}

// MacOSMagic starts the files that macOS leaves beside others, whose names start with "._".
const MacOSMagic = "\x00\x05\x16\x07"

func (w *Walker) isMacOSFile(name, base string) bool {
	if !strings.HasPrefix(base, "._") {
		return base == ".DS_Store" && w.FileLinks
	}
	opened, err := os.Open(w.Resolve(name))
	if err != nil {
		return false
	}
	defer opened.Close()
	var magic [len(MacOSMagic)]byte
	_, _ = io.ReadFull(opened, magic[:]) // A shorter file is no such file.
	return string(magic[:]) == MacOSMagic
}
