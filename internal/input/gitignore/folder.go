package gitignore

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/gitcmd"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// A Folder knows the rules that hold for its entries.
type Folder struct {
	repository *repository // nil outside of one
	rules      []rule      // the weakest first
	prefix     string      // its path from the top, with a slash at the end, or ""
	isIgnored  bool        // It is only entered for the files in it that git tracks.
	notes      *note.Summary
}

// Open returns the folder that a walk starts in. Since the user has named it, it is not ignored itself.
func Open(dir string, notes *note.Summary) *Folder {
	dir = safefile.Resolve(dir)
	top := dir
	for gitFolder(top) == "" {
		if top == filepath.Dir(top) {
			return (&Folder{notes: notes}).withRulesOf(dir)
		}
		top = filepath.Dir(top)
	}
	f := openRepository(top, notes)
	for step := range strings.FieldsFuncSeq(dir[len(top):], func(r rune) bool { return r == filepath.Separator }) {
		top = filepath.Join(top, step)
		f = f.Enter(top, step)
		f.isIgnored = false
	}
	return f
}

// Enter returns the folder with a name in this one. In a submodule or another repository, only its own rules hold.
func (f *Folder) Enter(dir, name string) *Folder {
	if gitFolder(dir) != "" {
		return openRepository(dir, f.notes)
	}
	inner := &Folder{f.repository, slices.Clip(f.rules), f.prefix + name + "/", f.rulesIgnore(name, true), f.notes}
	return inner.withRulesOf(dir)
}

func (f *Folder) withRulesOf(dir string) *Folder {
	file := filepath.Join(dir, ".gitignore")
	if info, err := os.Lstat(file); err == nil && info.Mode().IsRegular() { // Git follows no link here.
		f.rules = append(f.rules, readRules(file, f.prefix)...)
	}
	return f
}

// Ignores reports whether git ignores an entry. It ignores nothing that it tracks.
func (f *Folder) Ignores(name string, isFolder bool) bool {
	return f.rulesIgnore(name, isFolder) && (f.repository == nil || !f.repository.mayTrack(f.prefix+name))
}

func (f *Folder) rulesIgnore(name string, isFolder bool) bool {
	return f.isIgnored || ignores(f.rules, f.prefix+name, isFolder, f.repository != nil && f.repository.ignoreCase)
}

type repository struct {
	ignoreCase bool
	// tracked returns the files that a rule names and that git tracks all the same, and the folders above them.
	// It is nil if git cannot tell.
	tracked func() map[string]bool
}

func (r *repository) mayTrack(name string) bool { return r.tracked() == nil || r.tracked()[name] }

// gitFolder returns where the repository whose top is dir keeps its own files, or "" if dir is no top.
func gitFolder(dir string) string {
	own := filepath.Join(dir, ".git")
	info, err := os.Stat(own)
	if err != nil {
		return ""
	}
	if !info.IsDir() { // A worktree or a submodule has a file that points to the folder.
		own = readPath(own, "gitdir: ")
	}
	if own == "" {
		return ""
	}
	common := cmp.Or(readPath(filepath.Join(own, "commondir"), ""), own)
	// Without these, git takes the folder for an ordinary one.
	for _, needed := range []string{filepath.Join(own, "HEAD"), filepath.Join(common, "objects"),
		filepath.Join(common, "refs")} {
		if _, err := os.Lstat(needed); err != nil {
			return ""
		}
	}
	return common
}

// readPath returns the path that a file holds after a prefix, or "".
func readPath(file, prefix string) string {
	text, err := os.ReadFile(file)
	name, found := strings.CutPrefix(strings.TrimRight(string(text), "\r\n"), prefix)
	if err != nil || !found {
		return ""
	}
	return from(filepath.Dir(file), name)
}

func from(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// openRepository asks git for its settings and its index. Without git, the defaults hold and nothing is tracked.
func openRepository(top string, notes *note.Summary) *Folder {
	home, _ := os.UserHomeDir()
	global := filepath.Join(cmp.Or(os.Getenv("XDG_CONFIG_HOME"), filepath.Join(home, ".config")), "git", "ignore")
	if named, err := git(top, "config", "-z", "--type=path", "--get", "core.excludesFile"); err == nil {
		global = from(top, strings.Join(named, ""))
	}
	ignoreCase, _ := git(top, "config", "-z", "--type=bool", "--get", "core.ignoreCase") // It fails if that is not set.
	r := &repository{
		ignoreCase: slices.Contains(ignoreCase, "true"),
		tracked:    sync.OnceValue(func() map[string]bool { return trackedThoughIgnored(top, notes) }),
	}
	rules := append(readRules(global, ""), readRules(filepath.Join(gitFolder(top), "info", "exclude"), "")...)
	return (&Folder{repository: r, rules: rules, notes: notes}).withRulesOf(top)
}

func trackedThoughIgnored(top string, notes *note.Summary) map[string]bool {
	names, err := git(top, "ls-files", "-z", "--cached", "--ignored", "--exclude-standard")
	failure, hasRun := errors.AsType[*exec.ExitError](err)
	switch {
	case hasRun && bytes.Contains(failure.Stderr, []byte("safe.directory")):
		notes.Note(note.ForeignRepository, top)
		return nil
	case hasRun:
		notes.Note(note.BrokenRepository, top)
		return nil
	case err != nil:
		notes.Note(note.WithoutGit, top)
	}
	tracked := map[string]bool{}
	for _, name := range names {
		for ; name != "."; name = path.Dir(name) {
			tracked[name] = true
		}
	}
	return tracked
}

// git returns the records that a command prints.
func git(dir string, arguments ...string) ([]string, error) {
	out, err := gitcmd.Command(context.Background(), dir, arguments...).Output()
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == 0 }), err
}
