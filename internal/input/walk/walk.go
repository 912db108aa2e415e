// Package walk lists the files under a folder, by globs and git's ignore rules.
package walk

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/input/gitignore"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A File is one that is to be read.
type File struct {
	Path     string
	Size     int64  // 0 if unknown
	Estimate int64  // in place of the size, for a file that has not been measured
	Named    bool   // by the user, not found in a folder or an archive
	Below    string // its path under the input that it was found in
	Target   string // where it leads, if a walk came to it by a link

	Sample string // its ID, from a file list
	More   []File // the sample's other files

	// These follow from the files around it.
	AmongRecords bool // Most of them hold records, so it must too if it is named so.
	InSequences  bool // They hold sequences.
	IsDerived    bool // It repeats a genome that lies beside it.
}

// Weight returns the bytes of the file, and of the others of its sample.
func (f *File) Weight() int64 {
	size := f.Size + f.Estimate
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
	// These two pick out the folders of indexes, which are left out. Either may be nil.
	Output  fs.FileInfo
	IsIndex func(dir string, entries []os.DirEntry) bool
	// Use gets each file, without its size.
	Use func(File)
	// Unreadable returns nil if the walk may go on without a folder inside the root.
	Unreadable func(err error) error
	Notes      *note.Summary
	// Linked gets the folders that were reached by a link.
	Linked []string

	ahead chan func() *listing // for other cores to read meanwhile
	above []fs.FileInfo        // the folders that the walk is in
}

// List goes through the files under a folder, in the order of their names.
func (w *Walker) List(ctx context.Context, root string) error {
	var ignores *gitignore.Folder
	if w.GitIgnore {
		ignores = gitignore.Open(w.Resolve(root), w.Notes)
	}
	defer w.listAhead(work.Cores(ctx) - 1)()
	root = filepath.Clean(root)
	return w.folder(ctx, root, "", w.list(root, ""), ignores)
}

// folder lists a folder. Within is its path below the walk's root, and ignores may be nil.
func (w *Walker) folder(ctx context.Context, dir, within string, l *listing, ignores *gitignore.Folder) error {
	info, entries, err := l.info, l.entries, l.err
	if slices.ContainsFunc(w.above, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }) {
		w.Notes.Note(note.LinkLoop, dir)
		return nil
	}
	if err != nil && within == "" {
		return note.Bad(dir, err)
	} else if err != nil {
		return w.Unreadable(note.Bad(dir, err))
	}
	if os.SameFile(info, w.Output) || w.IsIndex != nil && w.IsIndex(w.Resolve(dir), entries) {
		w.Notes.Note(note.OwnOutput, dir)
		return nil
	}
	w.above = append(w.above, info)
	defer func() { w.above = w.above[:len(w.above)-1] }()
	for i, entry := range entries {
		if err := w.entry(ctx, l.file(entry.Name()), entry, l.below[i], ignores); err != nil {
			return err
		}
		l.below[i] = nil
	}
	return ctx.Err()
}

// entry takes one of a folder. List is nil unless it is known to be a folder that is wanted.
func (w *Walker) entry(ctx context.Context, f File, entry fs.DirEntry, list func() *listing,
	ignores *gitignore.Folder) error {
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
		if list == nil {
			list = func() *listing { return w.list(f.Path, f.Below) }
		}
		if f.Target != "" {
			w.Linked = append(w.Linked, f.Path)
		}
		if ignores != nil {
			ignores = ignores.Enter(w.Resolve(f.Path), entry.Name())
		}
		return w.folder(ctx, f.Path, f.Below, list(), ignores)
	case strings.HasSuffix(f.Path, safefile.PartialSuffix):
		w.Notes.Note(note.Unfinished, f.Path)
	default:
		w.Use(f)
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
