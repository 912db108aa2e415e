package gitignore

import (
	"cmp"
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/gitcmd"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// A Folder knows the rules that hold for its entries.
type Folder struct {
	repository *repository // nil outside of one
	rules      []rule      // the weakest first
	prefix     string      // its path from the top, with a slash at the end, or ""
	isIgnored  bool        // It is only entered for the files in it that git tracks.
}

// Open returns the folder that a walk starts in. Since the user has named it, it is not ignored itself.
func Open(dir string) *Folder {
	dir = safefile.Resolve(dir)
	top := dir
	for gitFolder(top) == "" {
		if top == filepath.Dir(top) {
			return new(Folder).withRulesOf(dir)
		}
		top = filepath.Dir(top)
	}
	f := openRepository(top)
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
		return openRepository(dir)
	}
	inner := &Folder{f.repository, slices.Clip(f.rules), f.prefix + name + "/", f.rulesIgnore(name, true)}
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
	return f.rulesIgnore(name, isFolder) && (f.repository == nil || !f.repository.tracked()[f.prefix+name])
}

func (f *Folder) rulesIgnore(name string, isFolder bool) bool {
	return f.isIgnored || ignores(f.rules, f.prefix+name, isFolder, f.repository != nil && f.repository.ignoreCase)
}

type repository struct {
	ignoreCase bool
	// tracked returns the files that a rule names and that git tracks all the same, and the folders above them.
	tracked func() map[string]bool
}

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
	return cmp.Or(readPath(filepath.Join(own, "commondir"), ""), own)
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
func openRepository(top string) *Folder {
	home, _ := os.UserHomeDir()
	global := filepath.Join(cmp.Or(os.Getenv("XDG_CONFIG_HOME"), filepath.Join(home, ".config")), "git", "ignore")
	r := &repository{tracked: sync.OnceValue(func() map[string]bool { return trackedThoughIgnored(top) })}
	for _, setting := range git(top, "config", "-z", "--type=path", "--get-regexp",
		`^core\.(excludesfile|ignorecase)$`) {
		key, value, _ := strings.Cut(setting, "\n")
		if key == "core.excludesfile" {
			global = from(top, value)
		} else {
			r.ignoreCase = slices.Contains([]string{"true", "yes", "on", "1"}, strings.ToLower(value))
		}
	}
	rules := append(readRules(global, ""), readRules(filepath.Join(gitFolder(top), "info", "exclude"), "")...)
	return (&Folder{repository: r, rules: rules}).withRulesOf(top)
}

func trackedThoughIgnored(top string) map[string]bool {
	tracked := map[string]bool{}
	for _, name := range git(top, "ls-files", "-z", "--cached", "--ignored", "--exclude-standard") {
		for ; name != "."; name = path.Dir(name) {
			tracked[name] = true
		}
	}
	return tracked
}

// git returns the records that a command prints, or none if it fails.
func git(dir string, arguments ...string) []string {
	out, _ := gitcmd.Command(context.Background(), dir, arguments...).Output()
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == 0 })
}
