package history

import (
	"bufio"
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/gitcmd"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// A repository is asked only through git's plumbing, which the user's settings for logs and diffs do not reach.
type repository struct {
	ctx context.Context
	dir string
}

// ownView turns replacements off twice, as older gits let the setting overrule the option.
var ownView = []string{"--no-replace-objects", "-c", "core.useReplaceRefs=false"}

// run passes git's output to read. Replacements and grafts are off, as they are one clone's view of the history.
func (r repository) run(stdin []byte, read func(*bufio.Reader) error, arguments ...string) error {
	ctx, stop := context.WithCancel(r.ctx)
	defer stop()
	cmd := gitcmd.Command(ctx, r.dir, append(slices.Clone(ownView), arguments...)...)
	var complaint bytes.Buffer
	cmd.Env = append(cmd.Env, "GIT_GRAFT_FILE="+os.DevNull, "GIT_FLUSH=0")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), &complaint
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		return option.Errorf("{git-history} runs git, which is not on the PATH; install it")
	} else if err != nil {
		return err
	}
	err = read(bufio.NewReaderSize(out, 1<<16))
	hasEnded := err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	if !hasEnded {
		stop()
	}
	failure := cmd.Wait()
	switch {
	case r.ctx.Err() != nil:
		return r.ctx.Err()
	case failure != nil && hasEnded:
		return fmt.Errorf("%s: git %s: %s", r.dir, arguments[0], reasonIn(complaint.String(), failure))
	}
	return err
}

// reasonIn returns what git has said, without its hints.
func reasonIn(complaint string, failure error) string {
	var kept []string
	for line := range strings.Lines(complaint) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "hint:") {
			kept = append(kept, strings.TrimPrefix(line, "fatal: "))
		}
	}
	if strings.Contains(complaint, "promisor") {
		kept = append(kept, partialAdvice)
	}
	if kept == nil {
		return failure.Error()
	}
	return strings.Join(kept, "; ")
}

const partialAdvice = "docfreq fetches nothing, so clone it again without --filter"

func (r repository) output(arguments ...string) (text string, err error) {
	err = r.run(nil, func(out *bufio.Reader) error {
		data, err := io.ReadAll(out)
		text = string(data)
		return err
	}, arguments...)
	return text, err
}

// commits returns those of HEAD, or of all refs: the oldest first, and none before its parents. It also returns the
// first parent of each that has one.
func (r repository) commits(allRefs bool) (commits []Commit, firstParents map[string]string, err error) {
	// Git looks upwards for a repository, and would take the whole of one for any folder in it.
	prefix, err := r.output("rev-parse", "--show-prefix")
	if err != nil {
		return nil, nil, err
	}
	if prefix = strings.TrimSuffix(prefix, "\n"); prefix != "" {
		return nil, nil, option.Errorf("%s is a folder inside a repository; name the repository, with %s",
			r.dir, option.Setting{Name: "include", Value: prefix + "**"})
	}
	arguments := []string{"rev-list", "--reverse", "--date-order", "--parents", "--encoding=UTF-8", "--date=raw",
		"--format=%x00%cd%x00%an%x00%s"}
	if allRefs {
		arguments = append(arguments, "--all")
	}
	if !r.isUnborn() {
		arguments = append(arguments, "HEAD")
	} else if !allRefs {
		return nil, nil, nil
	}
	text, err := r.output(append(arguments, "--")...)
	if err != nil {
		return nil, nil, err
	}
	commits, firstParents = parseCommits(text)
	return commits, firstParents, nil
}

// parseCommits reads two lines for each. The second starts with a NUL, so no subject can pass for the first.
func parseCommits(text string) (commits []Commit, firstParents map[string]string) {
	firstParents = map[string]string{}
	for line := range strings.Lines(text) {
		hashes, isHead := strings.CutPrefix(line, "commit ")
		switch own, about := strings.Fields(hashes), strings.Split(strings.TrimSuffix(line, "\n"), "\x00"); {
		case isHead && len(own) > 0:
			commits = append(commits, Commit{Hash: rawHash(own[0]), Parents: int64(len(own) - 1)})
			if len(own) > 1 {
				firstParents[rawHash(own[0])] = rawHash(own[1])
			}
		case len(about) >= 4 && commits != nil:
			c := &commits[len(commits)-1]
			seconds, offset, _ := strings.Cut(about[1], " ")
			c.Seconds, _ = strconv.ParseInt(seconds, 10, 62) // A date that git cannot read stays at 1970.
			zone, _ := strconv.ParseInt(offset, 10, 32)
			c.Zone, c.Author, c.Subject = zone/100*60+zone%100, about[2], about[3]
		}
	}
	return commits, firstParents
}

// head returns the raw hash of HEAD, or "" if that has no commit.
func (r repository) head() string {
	hash, _ := r.output("rev-parse", "--verify", "--quiet", "HEAD^{commit}")
	return rawHash(strings.TrimSpace(hash))
}

// isUnborn reports whether HEAD names a branch that has no commit yet. One that is broken is left to fail later.
func (r repository) isUnborn() bool {
	if _, err := r.output("rev-parse", "--verify", "--quiet", "HEAD"); err == nil {
		return false
	}
	_, err := r.output("symbolic-ref", "--quiet", "HEAD")
	return err == nil
}

func rawHash(text string) string {
	hash, _ := hex.DecodeString(text) // A wrong hash is found to be missing when it is asked for.
	return string(hash)
}

func hashLines(count int, hash func(i int) string) (lines []byte) {
	for i := range count {
		lines = append(hex.AppendEncode(lines, []byte(hash(i))), '\n')
	}
	return lines
}

// An entry is one side of a change. Its mode is all zeros where there is no file.
type entry struct{ mode, blob string }

// A difference is what a commit does to a path. For a merge it has no side before.
type difference struct {
	path          string
	before, after entry
}

// differences returns those of each of some commits, by their hashes. It takes a line with each one's hash, and
// perhaps with that of the one parent to compare it with.
func (r repository) differences(lines []byte) (map[string][]difference, error) {
	found := map[string][]difference{}
	read := func(out *bufio.Reader) error {
		for commit := ""; ; {
			head, err := out.ReadString(0)
			if errors.Is(err, io.EOF) && head == "" {
				return nil
			} else if err != nil {
				return err
			}
			if head[0] != ':' {
				commit = rawHash(head[:len(head)-1])
				continue
			}
			// A line has a colon for each parent, then the modes of all sides, their hashes, and a status.
			fields := strings.Fields(strings.TrimLeft(head, ":"))
			sides := len(fields) / 2
			path, err := out.ReadString(0)
			if err != nil || sides < 2 {
				return io.ErrUnexpectedEOF
			}
			d := difference{path: path[:len(path)-1], after: entry{fields[sides-1], rawHash(fields[2*sides-1])}}
			if sides == 2 {
				d.before = entry{fields[0], rawHash(fields[2])}
			}
			found[commit] = append(found[commit], d)
		}
	}
	return found, r.run(lines, read,
		"diff-tree", "--stdin", "-r", "-z", "--raw", "--root", "-c", "--no-renames", "--no-abbrev",
		"--ignore-submodules=none", "--no-ext-diff", "--no-textconv")
}

// blobs passes use the size and the content of each of some versions. It need not read all of one.
func (r repository) blobs(versions []Version, use func(i int, size int64, content *bufio.Reader) (int64, error)) error {
	read := func(out *bufio.Reader) error {
		for i, v := range versions {
			head, err := out.ReadString('\n')
			if err != nil {
				return err
			}
			_, number, _ := strings.Cut(strings.TrimSpace(head), " blob ")
			size, err := strconv.ParseInt(number, 10, 64)
			if err != nil {
				return fmt.Errorf("%s: a version of %s is missing (%x); run git fsck, "+
					"or if this is a partial clone: %s",
					r.dir, v.Path, v.Blob, partialAdvice)
			}
			used, err := use(i, size, out)
			if err != nil {
				return err
			}
			if _, err := io.CopyN(io.Discard, out, size-used+1); err != nil {
				return err
			}
		}
		return nil
	}
	return r.run(hashLines(len(versions), func(i int) string { return versions[i].Blob }), read,
		"cat-file", "--batch", "--buffer")
}
