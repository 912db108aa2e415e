package input

import (
	"bytes"
	"errors"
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
)

type file struct {
	path  string
	size  int64  // 0 if unknown
	named bool   // by the user, not found in a folder or an archive
	id    string // from a file list
}

// whole reports whether a file of sequences is one document.
func (f *file) whole(r *Reader) bool { return r.options.PerFile || f.id != "" }

// list adds what the user named, which may be a link or a pipe, unlike what a folder holds.
func (r *Reader) list(name string) error {
	if name == Stdin {
		r.add(file{path: name, named: true})
		return nil
	}
	info, err := os.Stat(name)
	if err != nil {
		return fmt.Errorf("%s: %w", name, fserr.Cause(err))
	}
	if !info.IsDir() {
		r.add(file{path: name, size: info.Size(), named: true})
		return nil
	}
	w := walk{Reader: r}
	w.output, _ = os.Stat(r.options.Output) // nil if there is none yet
	if err := w.folder(filepath.Clean(name), "", info); err != nil {
		return err
	}
	r.add(r.sift(name, w.found)...)
	return nil
}

func (r *Reader) add(files ...file) {
	for _, f := range files {
		r.files = append(r.files, f)
		r.BytesListed = r.BytesListed + f.size
	}
}

type walk struct {
	*Reader
	output fs.FileInfo
	found  []file
}

// folder lists a folder in the order of its names. Within is its path below the walk's root.
func (w *walk) folder(dir, within string, info fs.FileInfo) error {
	if w.output != nil && os.SameFile(info, w.output) {
		w.note(ownOutput, dir)
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return w.tolerate(badInput{fmt.Errorf("%s: %w", dir, fserr.Cause(err))}, badFile)
	}
	if w.options.IsIndex != nil && w.options.IsIndex(dir, entries) {
		w.note(ownOutput, dir)
		return nil
	}
	for _, entry := range entries {
		name := filepath.Join(dir, entry.Name())
		below := path.Join(within, entry.Name())
		if !w.admits(name, below, entry.Type()) {
			continue
		}
		info, err := entry.Info()
		switch {
		case err != nil:
			err = w.tolerate(badInput{fmt.Errorf("%s: %w", name, fserr.Cause(err))}, badFile)
		case entry.IsDir():
			err = w.folder(name, below, info)
		default:
			w.found = append(w.found, file{path: name, size: info.Size()})
		}
		if err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

var versionControl = []string{".git", ".hg", ".svn", ".bzr", ".jj", "CVS", "_darcs"}

func checkGlobs(globs []string) error {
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
	case !r.options.VCS && slices.ContainsFunc(strings.Split(within, "/"), func(step string) bool {
		return slices.Contains(versionControl, step)
	}):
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

// sift looks at a folder's files together. A data set's records lie among a README and the like.
func (r *Reader) sift(dir string, files []file) []file {
	if r.format == nil && !r.options.PerFile && r.options.Text == "" {
		var census census
		for _, f := range files {
			census.add(f)
		}
		census.report(r, dir)
	}
	claimed := func(f file) bool { return r.format.claims(f.path) || isArchiveName(f.path) }
	if r.format == nil || len(r.format.endings) == 0 || len(r.options.Include) > 0 ||
		!slices.ContainsFunc(files, claimed) {
		return files
	}
	return slices.DeleteFunc(files, func(f file) bool {
		if !claimed(f) {
			r.note(otherEnding, f.path)
		}
		return !claimed(f)
	})
}

// A census tells whether files are mostly of one format of records, by their bytes.
type census struct {
	bytes map[*format]int64
	total int64
}

func (c *census) add(f file) {
	if c.bytes == nil {
		c.bytes = map[*format]int64{}
	}
	c.bytes[formatByName(f.path)] += f.size
	c.total += f.size
}

func (c *census) report(r *Reader, place string) {
	for f, size := range c.bytes {
		if f != nil && size > c.total/2 {
			r.note(looksLikeRecords(f), place)
		}
	}
}

// readFileList adds the files of a list whose lines are an ID, white space and a path. A
// relative path starts from the working folder or, failing that, from the list's.
func (r *Reader) readFileList(list string) error {
	opened, err := os.Open(list)
	if err != nil {
		return fmt.Errorf("%s: %w", list, fserr.Cause(err))
	}
	defer opened.Close()
	const longestLine = 1 << 16
	lines := splitter{from: decoder{}.stream(r.buffer(0, opened)), terminator: '\n', limit: longestLine}
	for {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		line = bytes.TrimSpace(line)
		if err == nil && len(line) > 0 {
			err = r.addListed(list, string(line))
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", list, lines.number, fserr.Cause(err))
		}
	}
}

func (r *Reader) addListed(list, line string) error {
	// With a tab between them, an ID may hold spaces.
	cut := strings.IndexByte(line, '\t')
	if cut < 0 {
		cut = strings.IndexByte(line, ' ')
	}
	if cut < 0 || strings.ContainsAny(line, "\r\x00") {
		return fmt.Errorf("%.60q is not an ID, white space and a path, on a line that ends with LF or CRLF", line)
	}
	f := file{id: strings.TrimSpace(line[:cut]), path: strings.TrimSpace(line[cut:]), named: true}
	info, err := os.Stat(f.path)
	beside := filepath.Join(filepath.Dir(list), f.path)
	if err != nil && !filepath.IsAbs(f.path) {
		if info, err = os.Stat(beside); err == nil {
			f.path = beside
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f.path, fserr.Cause(err))
	}
	f.size = info.Size()
	r.add(f)
	return nil
}
