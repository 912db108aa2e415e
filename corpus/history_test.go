package corpus_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// A repository is written through git fast-import, which takes any bytes in a path on any system.
type repository struct {
	t       *testing.T
	dir     string
	trees   []map[string]string // of each commit
	pending bytes.Buffer
	marks   string
}

func newRepository(t *testing.T, flags ...string) *repository {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	r := &repository{t: t, dir: t.TempDir(), marks: filepath.Join(t.TempDir(), "marks")}
	r.git("", append([]string{"init", "-q", "--bare", "-b", "main"}, flags...)...)
	return r
}

func (r *repository) git(stdin string, arguments ...string) string {
	cmd := exec.Command("git", arguments...)
	cmd.Dir, cmd.Stdin = r.dir, strings.NewReader(stdin)
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	out, err := cmd.Output()
	if err != nil {
		r.t.Fatalf("git %v: %v", arguments, err)
	}
	return string(out)
}

// commit makes a tree the new tip of main. A content may start with a mode and a space.
func (r *repository) commit(tree map[string]string, parents ...int) int {
	r.trees = append(r.trees, tree)
	mark := len(r.trees)
	fmt.Fprintf(&r.pending, "reset refs/heads/main\ncommit refs/heads/main\nmark :%d\n", mark)
	fmt.Fprintf(&r.pending, "author Zoë %d <z@example.com> 1000000000 +0000\n", mark)
	fmt.Fprintf(&r.pending, "committer A <a@example.com> %d -0330\n", 1e9+int64(mark)*3600)
	fmt.Fprintf(&r.pending, "data <<END\nStep %d,\ton\ntwo lines\n\nA body.\nEND\n", mark)
	for i, parent := range parents {
		fmt.Fprintf(&r.pending, "%s :%d\n", []string{"from", "merge"}[min(i, 1)], parent+1)
	}
	r.pending.WriteString("deleteall\n")
	for path, content := range tree {
		mode := "100644"
		if strings.HasPrefix(content, "120000 ") {
			mode, content, _ = strings.Cut(content, " ")
		}
		fmt.Fprintf(&r.pending, "M %s inline \"", mode)
		for _, b := range []byte(path) {
			fmt.Fprintf(&r.pending, "\\%03o", b)
		}
		fmt.Fprintf(&r.pending, "\"\ndata %d\n%s\n", len(content), content)
	}
	return mark - 1
}

func (r *repository) flush() {
	r.git(r.pending.String(), "fast-import", "--quiet", "--force", "--import-marks-if-exists="+r.marks,
		"--export-marks="+r.marks)
	r.pending.Reset()
}

// grow adds edits, deletions, renames, reverts and merges. A commit on an older one is a branch, or a forced push.
func (r *repository) grow(rng *rand.Rand, commits int) {
	paths := []string{"a.go", "dir/b.go", "dir/a b:c", "tab\t\"é\xff\n", ":colon"}
	for range commits {
		if len(r.trees) == 0 {
			r.commit(map[string]string{"a.go": "one two"})
		}
		parents := []int{len(r.trees) - 1}
		switch other := rng.IntN(len(r.trees)); rng.IntN(6) {
		case 0:
			parents[0] = max(other, parents[0]-3)
		case 1, 2:
			parents = slices.Compact(append(parents, other))
		}
		tree := maps.Clone(r.trees[parents[0]])
		for range 1 + rng.IntN(2) {
			path, other := paths[rng.IntN(len(paths))], paths[rng.IntN(len(paths))]
			switch rng.IntN(7) {
			case 0:
				delete(tree, path)
			case 1:
				tree[other] = tree[path]
				delete(tree, path)
			case 2:
				tree[path] = r.trees[rng.IntN(len(r.trees))][path]
			default:
				tree[path] = ""
				for range rng.IntN(4) {
					tree[path] += []string{"one ", "two\n", "three "}[rng.IntN(3)]
				}
			}
		}
		r.commit(tree, parents...)
	}
	r.flush()
}

// pickaxe returns what git says, with the counts from git show.
func (r *repository) pickaxe(pattern string) (rows []string) {
	log := r.git("", "log", "--reverse", "--date-order", "--no-renames", "-S"+pattern, "-z", "--raw", "--no-abbrev",
		"--format=%x01%H %cI")
	count := func(blob string) int {
		if strings.Trim(blob, "0") == "" {
			return 0
		}
		return strings.Count(r.git("", "show", blob), pattern)
	}
	for _, commit := range strings.Split(log, "\x01")[1:] {
		fields := strings.Split(commit, "\x00")
		for i := 1; i+1 < len(fields); i += 2 {
			raw := strings.Fields(fields[i])
			rows = append(rows, fmt.Sprintf("%s %q %d %d", fields[0], fields[i+1], count(raw[2]), count(raw[3])))
		}
	}
	return rows
}

func (r *repository) build(in corpus.Input) (dir, said string) {
	in.Paths, in.GitHistory, dir = []string{r.dir}, true, filepath.Join(r.t.TempDir(), "index")
	c, err := corpus.Open(in, corpus.Options{Notify: func(n corpus.Notice) { said += n.Text + "\n" }})
	if err == nil {
		err = c.Build(r.t.Context(), dir, docfreq.Options{})
	}
	if err != nil {
		r.t.Fatal(err)
	}
	return dir, said
}

func changesIn(t *testing.T, index, pattern string) (rows []string) {
	c := open(t, corpus.Options{}, index)
	defer c.Close()
	for _, change := range collect(t, c.History(t.Context(), corpus.Request{Query: docfreq.Pattern([]byte(pattern))})) {
		rows = append(rows, fmt.Sprintf("%s %s %q %d %d", change.Commit, change.Date.Format(words.CommitDate),
			change.Path, change.Before, change.After))
	}
	return rows
}

func namesIn(t *testing.T, index string) (names []string) {
	x, err := docfreq.Open(index)
	if err != nil {
		t.Fatal(err)
	}
	defer x.Close()
	for _, d := range collect(t, x.Documents(t.Context())) {
		names = append(names, d.Name)
	}
	slices.Sort(names)
	return names
}

func TestHistoryEqualsGitAfterBuildsAndUpdates(t *testing.T) {
	for seed := range fixture.Seeds(4) {
		rng := rand.New(rand.NewPCG(seed, 24))
		r := newRepository(t, "--object-format="+[]string{"sha1", "sha256"}[seed%2])
		index, _ := r.build(corpus.Input{})
		for round := range 12 {
			r.grow(rng, 2)
			if err := open(t, corpus.Options{}).Update(t.Context(), index, docfreq.EditOptions{}); err != nil {
				t.Fatal(err)
			}
			if round == 7 {
				if err := docfreq.Compact(t.Context(), index, docfreq.EditOptions{}); err != nil {
					t.Fatal(err)
				}
			}
			if round%4 != 3 {
				continue
			}
			fresh, _ := r.build(corpus.Input{})
			if got, want := namesIn(t, index), namesIn(t, fresh); !slices.Equal(got, want) {
				t.Fatalf("seed %d: updates give the versions %q, and a build %q", seed, got, want)
			}
			pattern := []string{"one", "two\n", "e t"}[round/4]
			want := r.pickaxe(pattern)
			for _, dir := range []string{index, fresh} {
				if got := changesIn(t, dir, pattern); !slices.Equal(got, want) {
					t.Fatalf("seed %d, %q:\n%s\nnot\n%s", seed, pattern,
						strings.Join(got, "\n"), strings.Join(want, "\n"))
				}
			}
		}
	}
}

func TestHistoryLeavesOutAndIgnoresSettings(t *testing.T) {
	r := newRepository(t)
	first := r.commit(map[string]string{"a.go": "key", "logo": "key\x00", "link": "120000 key", "vendor/b.go": "key"})
	r.commit(map[string]string{"a.go": "keykey"}, first)
	r.flush()
	hashes := strings.Fields(r.git("", "rev-list", "--reverse", "HEAD"))
	trap := filepath.Join(t.TempDir(), "ran")
	for key := range strings.FieldsSeq("core.pager core.fsmonitor diff.external diff.all.textconv filter.all.smudge") {
		r.git("", "config", key, "touch "+trap)
	}
	attributes := filepath.Join(r.dir, "info", "attributes")
	if err := os.WriteFile(attributes, []byte("* diff=all filter=all\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	r.git("", "config", "i18n.logOutputEncoding", "UTF-16")
	r.git("", "update-ref", "refs/replace/"+hashes[1], hashes[0])

	index, said := r.build(corpus.Input{Exclude: []string{"vendor"}})
	want := []string{hashes[0] + ":a.go", hashes[1] + ":a.go"}
	slices.Sort(want)
	if got := namesIn(t, index); !slices.Equal(got, want) {
		t.Errorf("the versions are %q, not %q", got, want)
	}
	for _, kind := range []string{"1 binary version", "1 version of a symbolic link", "matches (vendor/b.go)"} {
		if !strings.Contains(said, kind) {
			t.Errorf("%q is not in %q", kind, said)
		}
	}
	if _, err := os.Stat(trap); err == nil {
		t.Error("a setting has run a program")
	}
}

func TestShallowCloneIsRightAfterDeepening(t *testing.T) {
	origin := newRepository(t)
	for i, text := range []string{"one", "one one", "one one two"} {
		origin.commit(map[string]string{"a": text}, []int{i - 1}[:min(i, 1)]...)
	}
	origin.flush()
	r := &repository{t: t, dir: t.TempDir()}
	r.git("", "clone", "-q", "--bare", "--depth=1", "file://"+filepath.ToSlash(origin.dir), ".")
	index, _ := r.build(corpus.Input{})
	if got := changesIn(t, index, "one"); len(got) != 1 || !slices.Equal(got, r.pickaxe("one")) {
		t.Errorf("the shallow clone has the changes %q", got)
	}
	r.git("", "fetch", "-q", "--unshallow", "origin", "main")
	if err := open(t, corpus.Options{}).Update(t.Context(), index, docfreq.EditOptions{}); err != nil {
		t.Fatal(err)
	}
	if got := changesIn(t, index, "one"); len(got) != 2 || !slices.Equal(got, origin.pickaxe("one")) {
		t.Errorf("the deepened clone has the changes %q", got)
	}
}

func TestFixtureWithHistoryAndOriginals(t *testing.T) {
	const dir = "../testdata/stored/history"
	rows := changesIn(t, dir, "TO BE")
	if len(rows) != 2 || !strings.HasSuffix(rows[1], ` 2020-01-02T03:04:05+05:30 "a.txt" 2 1`) {
		t.Errorf("the changes are %q", rows)
	}
	index, err := docfreq.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer index.Close()
	for number, want := range []string{"To Be, or NOT to be\n", "To Be\n", "plain\n"} {
		written, writtenErr := index.Original(t.Context(), int64(number), 0)
		folded, foldedErr := index.Extract(t.Context(), int64(number), 0, 0, 100)
		if string(written) != want || string(folded) != strings.ToLower(want) {
			t.Errorf("version %d is %q (%v), and folded %q (%v)", number, written, writtenErr, folded, foldedErr)
		}
	}
}
