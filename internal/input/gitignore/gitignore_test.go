package gitignore

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func FuzzRules(f *testing.F) {
	f.Add("build/\n!keep\n\\#x \n/a/**/[b-\n[[:alpha:]\n")
	f.Fuzz(func(t *testing.T, rules string) {
		if !ignores(parseRules("#\n"+rules+"\nlast\n", ""), "a/last", false, false) {
			t.Error("the last rule is lost")
		}
	})
}

var (
	globPieces = []string{
		"a", "b", "1", "*", "*", "**", "?", "/", "/", "/**/", "[a-b]", "[!a]", "[^b]", "[[:digit:]]", "[[:alpha:]1]",
		"[a/]", "[]a]", "[", `\*`, `\`, " ", `\ `, ".", "[[:bogus:]]", "A", "{a,b}",
		"[A]", "[A-B]", "[[:upper:]]", `\A`, "É", "é",
	}
	names = []string{"a", "b", "1", "ab", "a1", "A", "a.b", "*", "]", "a ", "{a,b}", "É", "B"}
)

func randomRules(random *rand.Rand) (text string) {
	for range 1 + random.IntN(4) {
		text += []string{"", "", "!", "/"}[random.IntN(4)]
		for range 1 + random.IntN(3) {
			text += globPieces[random.IntN(len(globPieces))]
		}
		text += []string{"\n", "\n", "/\n", "\r\n"}[random.IntN(4)]
	}
	return text
}

func runGit(t *testing.T, dir, stdin string, arguments ...string) string {
	command := exec.CommandContext(t.Context(), "git", arguments...)
	command.Dir, command.Stdin = dir, strings.NewReader(stdin)
	out, err := command.Output()
	if err != nil && (arguments[0] != "check-ignore" || command.ProcessState.ExitCode() != 1) {
		t.Fatalf("git %v: %v", arguments, err)
	}
	return string(out)
}

// plant fills a folder with files, folders and rules, and returns the files.
func plant(t *testing.T, random *rand.Rand, top, folder string, depth int) (files []string) {
	fixture.Must(t, os.MkdirAll(filepath.Join(top, folder), 0o777))
	fixture.Must(t, os.WriteFile(filepath.Join(top, folder, ".gitignore"), []byte(randomRules(random)), 0o666))
	if folder != "" { // An empty one makes no repository.
		fixture.Must(t, os.Mkdir(filepath.Join(top, folder, ".git"), 0o777))
	}
	for i, k := range random.Perm(len(names))[:6] {
		if i < depth {
			files = append(files, plant(t, random, top, folder+names[k]+"/", depth-1)...)
			continue
		}
		fixture.Must(t, os.WriteFile(filepath.Join(top, folder, names[k]), nil, 0o666))
		files = append(files, folder+names[k])
	}
	return files
}

// isIgnored goes down to a file as a walk does.
func isIgnored(f *Folder, dir, file string) bool {
	name, rest, isFolder := strings.Cut(file, "/")
	if f.Ignores(name, isFolder) {
		return true
	}
	return isFolder && isIgnored(f.Enter(filepath.Join(dir, name), name), filepath.Join(dir, name), rest)
}

func TestAgreesWithGit(t *testing.T) {
	_, err := exec.LookPath("git")
	fixture.Need(t, err == nil && runtime.GOOS == "linux", "git, and file names that tell case apart")
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("XDG_CONFIG_HOME", home)
	write := func(path, text string) {
		fixture.Must(t, os.MkdirAll(filepath.Dir(path), 0o777))
		fixture.Must(t, os.WriteFile(path, []byte(text), 0o666))
	}
	for seed := range uint64(120) {
		random, root := rand.New(rand.NewPCG(seed, 0)), t.TempDir()
		write(filepath.Join(home, "git/ignore"), randomRules(random))
		write(filepath.Join(root, ".gitignore"), randomRules(random))
		runGit(t, root, "", "init", "-q")
		write(filepath.Join(root, ".git/info/exclude"), randomRules(random))
		write(filepath.Join(home, "git/config"), []string{"", "[core]\nignoreCase\n"}[seed%2])
		top := filepath.Join(root, "inner")
		switch seed % 3 {
		case 0:
			top = root
		case 1:
			runGit(t, root, "", "-c", "user.name=n", "-c", "user.email=e", "commit", "-q", "--allow-empty", "-m", "m")
			runGit(t, root, "", "worktree", "add", "-q", top)
		case 2: // A submodule keeps its git folder inside that of its parent.
			fixture.Must(t, os.Mkdir(filepath.Join(root, ".git/modules"), 0o777))
			runGit(t, root, "", "init", "-q", "--separate-git-dir", ".git/modules/inner", top)
			write(filepath.Join(root, ".git/modules/inner/info/exclude"), randomRules(random))
		}
		files := plant(t, random, top, "", 3)
		ignored := strings.Split(runGit(t, top, strings.Join(files, "\x00"), "check-ignore", "--stdin", "-z"), "\x00")
		folder := Open(top, new(note.Summary))
		if top != root {
			folder = Open(root, new(note.Summary)).Enter(top, "inner")
		}
		for _, file := range files {
			if want := slices.Contains(ignored, file); isIgnored(folder, top, file) != want {
				t.Fatalf("seed %d: git ignores %q: %v", seed, file, want)
			}
		}
	}
}

func TestNothingIsIgnoredWhereGitRefusesToSay(t *testing.T) {
	_, err := exec.LookPath("git")
	fixture.Need(t, err == nil, "git")
	top, notes := t.TempDir(), new(note.Summary)
	runGit(t, top, "", "init", "-q")
	fixture.Must(t, os.WriteFile(filepath.Join(top, ".gitignore"), []byte("*.env\n"), 0o666))
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	t.Setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
	if Open(top, notes).Ignores("a.env", false) || len(notes.Notes) != 1 ||
		notes.Notes[0].Kind != note.ForeignRepository {
		t.Errorf("a file that may be tracked is ignored, with the notes %v", notes.Notes)
	}
}
