package history

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Options say which history to read.
type Options struct {
	AllRefs          bool
	Include, Exclude []string // globs for paths
	MaxDocument      int64
	SkipBad          bool
}

// A Reader knows all commits and changes of a repository, and reads the versions' contents.
type Reader struct {
	Table
	note.Summary
	NewCommits int // those that git was asked for the changes of

	options Options
	git     repository
	numbers map[Version]int32
	isTaken map[string]bool // by path
	known   *Table
}

// Open lists the commits of the repository in a folder. It takes from a known table, which may be empty, the changes
// of the commits that are still there. That must have been read with the same globs.
func Open(ctx context.Context, dir string, options Options, known *Table) (r *Reader, err error) {
	r = &Reader{
		options: options, git: repository{ctx, dir}, numbers: map[Version]int32{}, isTaken: map[string]bool{},
		known: known,
	}
	if err := walk.CheckGlobs(slices.Concat(options.Include, options.Exclude)); err != nil {
		return nil, err
	}
	var firstParents map[string]string
	if r.Commits, firstParents, err = r.git.commits(options.AllRefs); err != nil {
		return nil, err
	}
	old := make(map[commitKey][]Change, len(known.Commits))
	rest := known.Changes
	for i, c := range known.Commits {
		count := 0
		for count < len(rest) && int(rest[count].Commit) == i {
			count++
		}
		old[c.key()], rest = rest[:count], rest[count:]
	}
	fresh := slices.DeleteFunc(slices.Clone(r.Commits), func(c Commit) bool {
		_, isKnown := old[c.key()]
		return isKnown
	})
	differences, err := r.git.differences(hashLines(len(fresh), func(i int) string { return fresh[i].Hash }))
	if err != nil {
		return nil, err
	}
	for i, c := range r.Commits {
		for _, change := range old[c.key()] {
			r.Changes = append(r.Changes, Change{int32(i), r.knownVersion(change.Before), r.knownVersion(change.After)})
		}
		r.addDifferences(int32(i), differences[c.Hash])
	}
	r.NewCommits = len(fresh)
	if err := r.readTrunk(firstParents); err != nil {
		return nil, err
	}
	unseen, err := Survey(ctx, dir, options.AllRefs, &r.Table)
	if err != nil {
		return nil, err
	}
	r.Absorb(&unseen.Summary)
	return r, nil
}

func (r *Reader) knownVersion(number int32) int32 {
	if number == None {
		return None
	}
	return r.number(r.known.Versions[number])
}

// number numbers the versions in the order in which they appear.
func (r *Reader) number(v Version) int32 {
	number, seen := r.numbers[v]
	if !seen {
		number = int32(len(r.Versions))
		r.numbers[v], r.Versions = number, append(r.Versions, v)
	}
	return number
}

// fileMode starts the mode of every file.
const fileMode = "100"

func (r *Reader) addDifferences(commit int32, differences []difference) {
	const link, submodule = "120000", "160000"
	for _, d := range differences {
		if !r.takes(d.path) {
			continue
		}
		c := Change{commit, r.versionAt(d.path, d.before), None}
		switch {
		case strings.HasPrefix(d.after.mode, fileMode):
			c.After = r.number(Version{d.path, d.after.blob})
		case d.after.mode == link:
			r.Note(note.LinkVersion, d.path)
		case d.after.mode == submodule:
			r.Note(note.SubmoduleVersion, d.path)
		}
		if c.Before != c.After {
			r.Changes = append(r.Changes, c)
		}
	}
}

func (r *Reader) takes(path string) bool {
	taken, seen := r.isTaken[path]
	if seen {
		return taken
	}
	fits := func(glob string) bool { return Fits(glob, path) }
	switch {
	case slices.ContainsFunc(r.options.Exclude, fits):
		r.Note(note.Excluded, path)
	case r.options.Include != nil && !slices.ContainsFunc(r.options.Include, fits):
		r.Note(note.NotIncluded, path)
	default:
		taken = true
	}
	r.isTaken[path] = taken
	return taken
}

// Fits reports whether a glob matches a path of a repository.
func Fits(glob, path string) bool { return walk.Fits(glob, path, []string{"."}) }

// Extends reports whether all known versions are still there, under the same names.
func (r *Reader) Extends() bool {
	names := r.names()
	for i, name := range r.known.names() {
		if number, seen := r.numbers[r.known.Versions[i]]; !seen || names[number] != name {
			return false
		}
	}
	return true
}

// Read passes use the versions, by path and then by age, and leaves the table in that order. With onlyNew, which needs
// Extends, the known versions keep their places and are not read. The text is valid during the call.
func (r *Reader) Read(onlyNew bool, use func(name, path string, text []byte, done float64) error) error {
	var kept, wanted []int32
	isKept := make([]bool, len(r.Versions))
	for i := 0; onlyNew && i < len(r.known.Versions); i++ {
		kept = append(kept, r.numbers[r.known.Versions[i]])
		isKept[kept[i]] = true
	}
	for number := range r.Versions {
		if !isKept[number] {
			wanted = append(wanted, int32(number))
		}
	}
	slices.SortStableFunc(wanted, func(a, b int32) int { return cmp.Compare(r.Versions[a].Path, r.Versions[b].Path) })
	versions := make([]Version, len(wanted))
	for i, number := range wanted {
		versions[i] = r.Versions[number]
	}
	names := r.names()
	var text []byte
	err := r.git.blobs(versions, func(i int, size int64, content *bufio.Reader) (int64, error) {
		name := names[wanted[i]]
		if isText, err := r.admit(name, size, content); !isText {
			return 0, err
		}
		text = slices.Grow(text[:0], int(size))[:size]
		if _, err := io.ReadFull(content, text); err != nil {
			return 0, err
		}
		kept = append(kept, wanted[i])
		r.Documents++
		r.TextBytes += size
		return size, use(name, versions[i].Path, text, float64(i)/float64(len(wanted)))
	})
	r.reorder(kept)
	return err
}

// admit looks at the start of a version. Like git, it takes one for binary if that has a NUL byte.
func (r *Reader) admit(name string, size int64, content *bufio.Reader) (bool, error) {
	const gitLooksAt = 8000
	start, err := content.Peek(int(min(size, gitLooksAt)))
	switch {
	case err != nil:
	case bytes.IndexByte(start, 0) >= 0:
		r.Note(note.BinaryVersion, name)
	case size <= r.options.MaxDocument:
		if isLargeFilePointer(start) {
			r.Note(note.LargeFilePointer, name)
		}
		return true, nil
	case r.options.SkipBad:
		r.Note(note.BadRecord, name)
	default:
		err = option.Errorf("%s: %s has %d bytes, over the limit of %d; "+
			"raise {max-document} or {memory}, or {exclude} it", r.git.dir, name, size, r.options.MaxDocument)
	}
	return false, err
}

// isLargeFilePointer follows the specification of Git LFS, by which a pointer is short and starts with its version.
func isLargeFilePointer(text []byte) bool {
	const longest = 1024
	hasVersion := bytes.HasPrefix(text, []byte("version https://git-lfs.github.com/spec/")) ||
		bytes.HasPrefix(text, []byte("version https://hawser.github.com/spec/"))
	return hasVersion && len(text) < longest
}

// Lasting returns those notes of an earlier reading that this one has not made again, as it passed over the commits
// that were known. With onlyNew it passed over their versions too.
func Lasting(earlier note.Account, onlyNew bool) note.Account {
	renewed := []note.Kind{note.ShallowEnd, note.OtherRef, note.RefToNoCommit, note.UnbornHead}
	if !onlyNew {
		renewed = append(renewed, note.LargeFilePointer)
	}
	return slices.DeleteFunc(slices.Clone(earlier), func(n note.Note) bool { return slices.Contains(renewed, n.Kind) })
}
