package input

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/work"
)

type file struct {
	path  string
	size  int64 // 0 if unknown
	named bool  // by the user, not found in a folder or an archive

	number int     // in the Reader's list
	below  string  // its path under the input that it was found in
	pipe   *replay // not nil if it can be opened only once

	id   string // of its sample, from a file list
	more []file // the sample's other files

	target      string // where it leads, if a walk came to it by a link
	inSequences bool   // It lies in an archive of sequences.
	isDerived   bool   // It repeats a genome that lies beside it.
}

// weight returns the bytes of the file, and of the others of its sample.
func (f *file) weight() int64 {
	size := f.size
	for _, other := range f.more {
		size += other.size
	}
	return size
}

// whole reports whether a file of sequences is one document.
func (f *file) whole(r *Reader) bool { return r.options.PerFile || f.id != "" }

// list adds what the user named, which may be a link or a pipe, unlike what a folder holds.
func (r *Reader) list(name string) error {
	if name == Stdin {
		r.add(file{path: name, named: true, pipe: new(replay)})
		return nil
	}
	info, err := os.Stat(name)
	if err != nil {
		return fmt.Errorf("%s: %w", name, fserr.Cause(err))
	}
	if !info.IsDir() {
		f := file{path: name, below: filepath.Base(name), size: info.Size(), named: true}
		if !info.Mode().IsRegular() {
			f.pipe = new(replay)
		}
		r.add(f)
		return nil
	}
	r.folders = append(r.folders, name)
	w, notes := walk{Reader: r}, slices.Clone(r.Notes)
	w.output, _ = os.Stat(r.options.Output) // nil if there is none yet
	if r.options.GitIgnore {
		w.ignores = ignoresAbove(name)
	}
	if err := w.folder(filepath.Clean(name), "", info); err != nil {
		return err
	}
	found := withSizes(w.found)
	if r.options.PreferRecords && r.format == nil && !r.readsRecords() && censusOf(found).isMostlyRecords() {
		r.foundRecords, r.Notes = true, notes
		return r.list(name) // A walk for records takes other links and side files.
	}
	r.add(r.sift(name, found)...)
	return nil
}

func (r *Reader) add(files ...file) {
	r.files = slices.Grow(r.files, len(files))
	for _, f := range files {
		f.number = len(r.files)
		r.files = append(r.files, f)
		r.BytesListed += f.weight()
	}
}

type walk struct {
	*Reader
	output  fs.FileInfo
	found   []file
	ignores []ignoreRule
	above   []fs.FileInfo // the folders that the walk is in
}

// folder lists a folder in the order of its names. Within is its path below the walk's root.
func (w *walk) folder(dir, within string, info fs.FileInfo) error {
	if w.output != nil && os.SameFile(info, w.output) {
		w.note(ownOutput, dir)
		return nil
	}
	if slices.ContainsFunc(w.above, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }) {
		w.note(linkLoop, dir)
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return w.unreadable(dir, err)
	}
	if w.options.IsIndex != nil && w.options.IsIndex(dir, entries) {
		w.note(ownOutput, dir)
		return nil
	}
	if w.options.GitIgnore {
		outer := w.ignores
		w.ignores = append(slices.Clip(outer), readIgnores(filepath.Join(dir, ".gitignore"), "", within)...)
		defer func() { w.ignores = outer }()
	}
	w.above = append(w.above, info)
	defer func() { w.above = w.above[:len(w.above)-1] }()
	w.found = slices.Grow(w.found, len(entries))
	// Joining cleans the path, so that is done once for the folder.
	prefix, inner := strings.TrimSuffix(filepath.Join(dir, "x"), "x"), strings.TrimSuffix(path.Join(within, "x"), "x")
	for _, entry := range entries {
		if err := w.entry(prefix+entry.Name(), inner+entry.Name(), entry); err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

func (w *walk) unreadable(name string, err error) error {
	err = w.tolerate((&file{path: name}).failure(err), badFile)
	if len(w.above) > 0 && w.noteFailure(err) {
		return nil
	}
	return err
}

// withSizes looks at the files on all cores, as that is half of a walk's time. One that cannot be looked
// at fails later, when it is read.
func withSizes(files []file) []file {
	const taskFiles = 256
	_ = work.Each((len(files)+taskFiles-1)/taskFiles, func(_, task int) error {
		for i := task * taskFiles; i < min(len(files), (task+1)*taskFiles); i++ {
			if info, err := os.Stat(files[i].path); err == nil {
				files[i].size = info.Size()
			}
		}
		return nil
	})
	return files
}

func (w *walk) entry(name, within string, entry fs.DirEntry) error {
	f, mode := file{path: name, below: within}, entry.Type()
	if mode&fs.ModeSymlink != 0 && (w.options.Follow || w.readsRecords()) {
		// A broken link counts as a file, so that reading it fails by name if it is wanted.
		mode = 0
		f.target, _ = filepath.EvalSymlinks(name)
		if info, err := os.Stat(name); err == nil {
			mode = info.Mode().Type()
		}
		if mode.IsDir() && !w.options.Follow {
			mode = fs.ModeSymlink
		}
	}
	if !w.admits(name, within, mode) {
		return nil
	}
	if w.isMacOSFile(name, entry.Name()) {
		w.note(macOSFork, name)
		return nil
	}
	if isIgnored(w.ignores, within, mode.IsDir()) {
		w.note(ignored, name)
		return nil
	}
	if !mode.IsDir() {
		w.found = append(w.found, f)
		return nil
	}
	info, err := os.Stat(name)
	if err != nil {
		return w.unreadable(name, err)
	}
	if f.target != "" {
		w.folders = append(w.folders, name)
	}
	return w.folder(name, within, info)
}

// isMacOSFile knows the files that macOS leaves beside others.
func (w *walk) isMacOSFile(name, base string) bool {
	if !strings.HasPrefix(base, "._") {
		return base == ".DS_Store" && w.readsRecords()
	}
	opened, err := os.Open(name)
	if err != nil {
		return false
	}
	defer opened.Close()
	var magic [4]byte
	_, _ = io.ReadFull(opened, magic[:]) // A shorter file is no such file.
	return string(magic[:]) == "\x00\x05\x16\x07" || w.readsRecords()
}

var versionControl = []string{".git", ".hg", ".svn", ".bzr", ".jj", "CVS", "_darcs"}

func isVersionControl(within string) bool {
	for step := range strings.SplitSeq(within, "/") {
		if slices.Contains(versionControl, step) {
			return true
		}
	}
	return false
}

// CheckGlobs refuses a malformed glob.
func CheckGlobs(globs []string) error {
	for _, glob := range globs {
		if !doublestar.ValidatePattern(glob) {
			return fmt.Errorf("bad glob %q; close its brackets, or put a backslash before them", glob)
		}
	}
	return nil
}

// matches reports whether a glob fits a path or a folder above it. As in .gitignore, a glob
// without a slash fits at any depth. One with a slash may also start with the input's own path.
func matches(globs []string, name, within string) bool {
	return slices.ContainsFunc(globs, func(glob string) bool {
		glob = strings.TrimSuffix(glob, "/")
		if !strings.Contains(glob, "/") {
			return slices.ContainsFunc(strings.Split(within, "/"), func(step string) bool {
				return doublestar.MatchUnvalidated(glob, step)
			})
		}
		glob = path.Clean(glob) + "{,/**}"
		return doublestar.MatchUnvalidated(strings.TrimPrefix(glob, "/"), within) ||
			doublestar.MatchUnvalidated(glob, filepath.ToSlash(name))
	})
}

// admits decides on an entry of a folder or an archive, and notes why it leaves one out.
func (r *Reader) admits(name, within string, mode fs.FileMode) bool {
	reason := specialFile
	switch {
	case !r.options.VCS && isVersionControl(within):
		reason = versioned
	case matches(r.options.Exclude, name, within):
		reason = excluded
	case mode.IsDir():
		return true
	case len(r.options.Include) > 0 && !matches(r.options.Include, name, within) && !isArchiveName(name):
		reason = notIncluded
	case mode.IsRegular():
		return true
	case mode&fs.ModeSymlink != 0:
		reason = symbolicLink
	}
	r.note(reason, name)
	return false
}

// Admits reports whether some globs keep a document's name, as they would keep a file of that path.
func Admits(include, exclude []string, name string) bool {
	within := filepath.ToSlash(name)
	fits := func(globs []string) bool {
		for rest, more := within, len(globs) > 0; more; _, rest, more = strings.Cut(rest, "/") {
			if matches(globs, name, rest) {
				return true
			}
		}
		return false
	}
	return !fits(exclude) && (len(include) == 0 || fits(include))
}
