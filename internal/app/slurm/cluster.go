package slurm

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/filelock"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Settings say whether a job runs on Slurm, and how.
type Settings struct {
	Slurm, DryRun   bool
	Tasks, Throttle int `max:"65535"`
	Sbatch          []string
	WorkDir         string
}

// SetPart gives an input the part that a text of the form K/N names.
func SetPart(in *corpus.Input, text string) error {
	first, second, _ := strings.Cut(text, "/")
	in.Part, _ = strconv.Atoi(first) // What is no number counts as 0.
	in.Parts, _ = strconv.Atoi(second)
	if in.Part < 1 || in.Part > in.Parts {
		return option.Errorf("write {part} as K/N, such as 3/8, with K from 1 to N")
	}
	return nil
}

// A Cluster is the corpus.Cluster whose tasks are runs of this program on Slurm.
type Cluster struct {
	Settings
	Threads int       // of each task, or 0
	Stdout  io.Writer // gets the scripts of a dry run
	// Options take its notices and its progress.
	Options corpus.Options
}

// An attempt is one run of a command on Slurm.
type attempt struct {
	Plan
	cluster       *Cluster
	limit         int    // of an array
	program, from string // docfreq and the working folder, as shell words
}

func (cluster *Cluster) newAttempt(ctx context.Context, parent, name string) (c *attempt, err error) {
	for _, given := range cluster.Sbatch {
		if !strings.HasPrefix(given, "-") {
			return nil, option.Errorf("%q is no option of sbatch; give {sbatch} each like --time=1:00:00", given)
		}
	}
	c = &attempt{cluster: cluster, Plan: Plan{Options: cluster.Sbatch, Throttle: cluster.Throttle}}
	if c.limit, err = c.ArrayLimit(ctx); err != nil && !c.cluster.DryRun {
		return nil, err
	} else if err != nil {
		c.limit = DefaultArrayLimit
	}
	program, programErr := os.Executable()
	from, fromErr := os.Getwd()
	c.Dir, err = filepath.Abs(filepath.Join(cmp.Or(c.cluster.WorkDir, parent),
		"."+name+".slurm"+safefile.PartialSuffix))
	c.program = words.ShellWord(program)
	c.from = words.ShellWord(from)
	return c, errors.Join(programErr, fromErr, err)
}

func (c *attempt) say(format string, args ...any) {
	c.cluster.Options.Notify(corpus.Notice{Kind: corpus.Warning, Text: fmt.Sprintf(format, args...)})
}

// partPath returns the path of a task's result, for the shell.
func (c *attempt) partPath() string {
	return words.ShellWord(filepath.Join(c.Dir, "part-")) + PartVariable
}

func partName(part int) string { return "part-" + strconv.Itoa(part) }

func digest(texts ...string) string {
	sum := sha256.New()
	for _, text := range texts {
		_, _ = fmt.Fprintf(sum, "%d:%s", len(text), text) // A hash takes everything.
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:8])
}

// run takes the plan through Slurm. Results of an earlier run count only if it had the same key.
// The folder is removed once finish has succeeded.
func (c *attempt) run(ctx context.Context, key string, prepare, finish func() error) error {
	keyPath := filepath.Join(c.Dir, "key")
	earlier, _ := os.ReadFile(keyPath) // A first run has none.
	if c.cluster.DryRun {
		if string(earlier) != key {
			c.Done = func(int) bool { return false }
		}
		_, err := io.WriteString(c.cluster.Stdout, c.Scripts(c.limit))
		return err
	}
	lock, err := c.claim()
	if err != nil {
		return err
	}
	defer func() { _ = lock.Unlock() }() // The lock ends with the process anyway.
	if string(earlier) != key {
		if earlier != nil {
			c.say("the input or the options have changed since the last run, so every part is made anew")
		}
		if err := c.clear(ctx); err != nil {
			return err
		}
		if err := errors.Join(prepare(), os.WriteFile(keyPath, []byte(key), 0o666)); err != nil {
			return err
		}
	}
	if err := c.watch(ctx); err != nil {
		return err
	}
	if err := finish(); err != nil {
		return err
	}
	// NFS keeps a file that is open, and with it the folder. Without its key, the folder is of no use to another run.
	_ = os.Remove(keyPath)
	_ = lock.Unlock()
	if err := safefile.RemoveFolder(c.Dir); err != nil { // The results are in hand, so this is no failure.
		c.say("%s could not be removed (%v); nothing needs it any more", c.Dir, fserr.Cause(err))
	}
	return nil
}

const clusterLock = "lock"

func (c *attempt) claim() (*filelock.Lock, error) {
	lock, locked := filelock.New(filepath.Join(c.Dir, clusterLock)), false
	err := os.MkdirAll(c.Dir, 0o777)
	if err == nil {
		locked, err = lock.TryLock()
	}
	if err != nil {
		return nil, option.Errorf("%s: %w; choose another place with {work-dir}", c.Dir, fserr.Cause(err))
	} else if !locked {
		return nil, fmt.Errorf("%s: another process is running this; wait for it to end", c.Dir)
	}
	return lock, nil
}

func (c *attempt) clear(ctx context.Context) error {
	entries, err := os.ReadDir(c.Dir)
	if err == nil && len(entries) > 1 {
		err = c.Cancel(ctx)
	}
	for _, e := range entries {
		if err == nil && e.Name() != clusterLock && !safefile.IsGhost(e.Name()) {
			err = os.RemoveAll(filepath.Join(c.Dir, e.Name()))
		}
	}
	return err
}

// watch runs the plan with a bar, or without one a line whenever a task is done.
func (c *attempt) watch(ctx context.Context) error {
	progress, done := c.cluster.Options.Progress, 0
	if progress != nil {
		defer progress("", 0)
	}
	for part := 1; part <= c.Tasks; part++ {
		if c.Done(part) {
			done++
		}
	}
	c.say("%d of %s to run on Slurm, with logs in %s", c.Tasks-done, words.Plural(c.Tasks, "task"), c.Dir)
	told := map[string]bool{}
	return c.Run(ctx, c.limit, func(s Status) {
		for _, reason := range s.Reasons {
			if !told[reason] {
				told[reason] = true
				c.say("tasks are waiting, for Slurm's reason %s", reason)
			}
		}
		if progress != nil {
			progress(fmt.Sprintf("%d running, %d waiting", s.Running, s.Waiting), float64(s.Done)/float64(c.Tasks))
		} else if s.Done > done {
			done = s.Done
			c.say("%d of %d tasks done", done, c.Tasks)
		}
	})
}

// relayLogs says what the tasks said, but for their summaries.
func (c *attempt) relayLogs() {
	var notes []string
	for _, line := range c.Logs(c.limit) {
		if note, ours := strings.CutPrefix(line, "docfreq: "); ours && !strings.HasPrefix(note, "indexed ") {
			notes = append(notes, note)
		}
	}
	for _, note := range words.FirstOfEachKind(notes) {
		c.say("%s", note)
	}
}

// By default a task reads about taskBytes of files, which takes minutes, and there are at least a few.
const taskBytes, fewTasks = 1 << 30, 4

// tasksFor returns into how many parts to split a corpus. An index has no bytes to read, and a task for each shard.
func (c *attempt) tasksFor(extent corpus.Extent, most int) int {
	usual := max(fewTasks, int(extent.Bytes/taskBytes))
	if extent.Bytes == 0 {
		usual = extent.Pieces
	}
	return max(1, min(extent.Pieces, cmp.Or(c.cluster.Tasks, min(usual, most))))
}
