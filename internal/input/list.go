package input

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// A File is an entry in a Reader's list.
type File struct {
	walk.File
	Number int // its place in the list

	pipe    *replay // not nil if it can be opened only once
	isStdin bool    // A file in a folder may be called "-" too.
}

// IsPipe reports whether the file can be read only once.
func (f *File) IsPipe() bool { return f.pipe != nil }

// Listed returns the files that the reader reads. It may wait for the walk.
func (r *Reader) Listed() []File {
	if r.ahead == nil || r.files != nil {
		return r.files
	}
	next := r.nextFiles()
	for files := next(); len(files) > 0; files = next() {
		r.files = append(r.files, files...)
	}
	return r.files
}

// Folders returns those that were named, or reached by a link.
func (r *Reader) Folders() []string { return r.folders }

// list adds what the user named, which may be a link or a pipe, unlike what a folder holds.
func (r *Reader) list(name string) error {
	f := File{File: walk.File{Path: name, Below: filepath.Base(name), Named: true}}
	if name == Stdin {
		f.pipe, f.isStdin = new(replay), true
		r.add(f)
		return nil
	}
	info, err := os.Stat(r.base.Resolve(name))
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", name, fserr.Cause(err))
	case info.IsDir():
		return r.listFolder(name)
	case !info.Mode().IsRegular():
		f.pipe = new(replay)
	}
	f.Size = info.Size()
	r.add(f)
	return nil
}

func (r *Reader) listFolder(name string) error {
	var found []walk.File
	if err := r.walk(name, func(f walk.File) { found = append(found, f) }); err != nil {
		return r.Tolerate(err, note.BadFile)
	}
	r.weigh(found)
	found = r.selectDataFiles(name, found)
	r.files = slices.Grow(r.files, len(found))
	for _, f := range found {
		r.add(File{File: f})
	}
	return nil
}

// walk passes use the files under a folder, and notes what it leaves out.
func (r *Reader) walk(name string, use func(walk.File)) error {
	output, _ := os.Stat(r.options.Output) // nil if there is none yet
	w := walk.Walker{
		Filter: r.filter, Base: r.base, Follow: r.options.Follow, GitIgnore: r.options.GitIgnore, Notes: &r.Summary,
		FileLinks: r.ReadsRecords() || r.choosesFormats(), Output: output, IsIndex: r.options.IsIndex, Use: use,
		Unreadable: func(err error) error {
			if err = r.Tolerate(err, note.BadFile); r.noteFailure(err) {
				return nil
			}
			return err
		},
	}
	if err := w.List(r.Ctx, name); err != nil {
		return err
	}
	r.folders = append(append(r.folders, name), w.Linked...)
	return nil
}

func (r *Reader) add(f File) {
	f.Number = len(r.files)
	r.files = append(r.files, f)
	r.BytesListed += f.Weight()
}

// SideFiles returns a reader of the files that came with the records, such as a README. It notes one that it
// cannot read among its Failures.
func (r *Reader) SideFiles() *Reader {
	side, _ := Open(r.Ctx, nil, Options{OwnFormats: true, KeepGoing: true, Dir: r.options.Dir}) // These are valid.
	side.folders = r.folders
	for _, f := range r.sideFiles {
		side.add(File{File: walk.File{Path: f.Path, Size: f.Size, Estimate: f.Estimate, Below: f.Below}})
	}
	return side
}

// Paths returns every file that the reader opens, or leaves out as a side file.
func (r *Reader) Paths() (paths []string) {
	if r.options.FileList != "" {
		paths = append(paths, r.base.Resolve(r.options.FileList))
	}
	for _, f := range r.Listed() {
		if f.isStdin {
			paths = append(paths, Stdin)
			continue
		}
		for _, one := range append([]walk.File{f.File}, f.More...) {
			paths = append(paths, r.base.Resolve(notStdin(one.Path)))
		}
	}
	for _, f := range r.sideFiles {
		paths = append(paths, r.base.Resolve(f.Path))
	}
	return paths
}

func notStdin(path string) string {
	if path == Stdin {
		return "./" + path
	}
	return path
}
