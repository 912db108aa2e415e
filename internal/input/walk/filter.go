package walk

import (
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/docfreq/docfreq/internal/input/note"
)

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

// A Filter chooses among the entries of folders and archives.
type Filter struct {
	Include, Exclude []string
	VCS              bool // read version-control folders too
}

// Admits decides on an entry, and notes why it leaves one out. Within is its path below the input.
func (f *Filter) Admits(name, within string, mode fs.FileMode, notes *note.Summary) bool {
	reason := note.SpecialFile
	switch {
	case !f.VCS && isVersionControl(within):
		reason = note.Versioned
	case matches(f.Exclude, name, within):
		reason = note.Excluded
	case mode.IsDir():
		return true
	case len(f.Include) > 0 && !matches(f.Include, name, within) && !IsArchiveName(name):
		reason = note.NotIncluded
	case mode.IsRegular():
		return true
	case mode&fs.ModeSymlink != 0:
		reason = note.SymbolicLink
	}
	notes.Note(reason, name)
	return false
}

// Fits reports whether a glob fits a document's name, as it would fit the file that the document came from.
// Roots are the inputs of the index. Where they are unknown, any folder of the name may have been one.
func Fits(glob, name string, roots []string) bool {
	name = filepath.ToSlash(name)
	if colon := strings.LastIndexByte(name, ':'); colon > 0 && strings.Trim(name[colon+1:], "0123456789") == "" &&
		Fits(glob, name[:colon], roots) { // A record without a name is called FILE:NUMBER.
		return true
	}
	globs, within := []string{glob}, below(name, roots)
	for more := true; more; {
		if matches(globs, name, within) {
			return true
		}
		var step string
		step, within, more = strings.Cut(within, "/")
		for more && roots != nil && !IsArchiveName(step) { // Paths start anew in an archive.
			step, within, more = strings.Cut(within, "/")
		}
	}
	return false
}

// below returns a name's path under the first root that it lies in, or else all of it.
func below(name string, roots []string) string {
	for _, root := range roots {
		prefix := strings.TrimSuffix(filepath.ToSlash(filepath.Join(root, "x")), "x")
		if rest, found := strings.CutPrefix(name, prefix); found {
			return rest
		}
	}
	return name
}
