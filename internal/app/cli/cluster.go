package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/platform/filelock"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// partFlag is a flag of the form K/N.
type partFlag corpus.Input

func (p *partFlag) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	p.Part, _ = strconv.Atoi(first) // What is no number counts as 0.
	if p.Parts, _ = strconv.Atoi(second); p.Part < 1 || p.Part > p.Parts {
		return errors.New("write K/N, such as 3/8, with K from 1 to N")
	}
	return nil
}

func (p *partFlag) String() string {
	if p.Parts == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", p.Part, p.Parts)
}

func (*partFlag) Type() string { return "K/N" }

// clusterFlags say how a job runs on Slurm.
type clusterFlags struct {
	Slurm, DryRun   bool
	Tasks, Throttle uint16
	Sbatch          []string
	WorkDir         string
}

var clusterFlagNames = []string{"slurm", "dry-run", "tasks", "throttle", "sbatch", "work-dir"}

func (at *place) addClusterFlags(cmd *cobra.Command, partOf, workDir string) {
	f := &at.Cluster
	flags := cmd.Flags()
	flags.Var((*partFlag)(&at.Input), "part", "take only one of N parts of the "+partOf+", for a workflow engine")
	flags.BoolVar(&f.Slurm, "slurm", false, "run the parts as a Slurm job array")
	flags.BoolVar(&f.DryRun, "dry-run", false, "with --slurm, print the scripts and submit nothing")
	flags.Uint16Var(&f.Tasks, "tasks", 0, "with --slurm, make `N` parts")
	flags.Uint16Var(&f.Throttle, "throttle", 0, "with --slurm, run at most `N` tasks of an array at once")
	flags.StringArrayVar(&f.Sbatch, "sbatch", nil, "with --slurm, pass `OPTION` to sbatch, as in --sbatch=--mem=8G")
	flags.StringVar(&f.WorkDir, "work-dir", "",
		"with --slurm, keep parts and logs under `FOLDER`, which all nodes reach (default: "+workDir+")")
}

func (f *clusterFlags) check(cmd *cobra.Command, usedAlone ...string) error {
	for _, name := range clusterFlagNames[1:] {
		if !f.Slurm && cmd.Flags().Changed(name) && !slices.Contains(usedAlone, name) {
			return usageError(cmd, "--%s needs --slurm", name)
		}
	}
	if f.Slurm && cmd.Flags().Changed("part") {
		return usageError(cmd, "--slurm chooses the parts itself, so leave out --part")
	}
	for _, option := range f.Sbatch {
		if !strings.HasPrefix(option, "-") {
			return usageError(cmd, "%q is no option of sbatch; write each like --sbatch=--time=1:00:00", option)
		}
	}
	return nil
}

// A cluster is one run of a command on Slurm.
type cluster struct {
	*app
	slurm.Plan
	flags         *clusterFlags
	limit         int    // of an array
	program, from string // docfreq and the working folder, as shell words
}

func (a *app) newCluster(ctx context.Context, f *clusterFlags, parent, name string) (c *cluster, err error) {
	c = &cluster{app: a, flags: f, Plan: slurm.Plan{Options: f.Sbatch, Throttle: int(f.Throttle)}}
	if c.limit, err = c.ArrayLimit(ctx); err != nil && !f.DryRun {
		return nil, err
	} else if err != nil {
		c.limit = slurm.DefaultArrayLimit
	}
	if f.WorkDir != "" {
		parent = f.WorkDir
	}
	program, programErr := os.Executable()
	from, fromErr := os.Getwd()
	c.Dir, err = filepath.Abs(filepath.Join(parent, "."+name+".slurm"+safefile.PartialSuffix))
	c.program = words.ShellWord(program)
	c.from = words.ShellWord(from)
	return c, errors.Join(programErr, fromErr, err)
}

// partPath returns the path of a task's result, for the shell.
func (c *cluster) partPath() string {
	return words.ShellWord(filepath.Join(c.Dir, "part-")) + slurm.PartVariable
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
func (c *cluster) run(ctx context.Context, key string, prepare, finish func() error) error {
	keyPath := filepath.Join(c.Dir, "key")
	earlier, _ := os.ReadFile(keyPath) // A first run has none.
	if c.flags.DryRun {
		if string(earlier) != key {
			c.Done = func(int) bool { return false }
		}
		return c.write([]byte(c.Scripts(c.limit)))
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

func (c *cluster) claim() (*filelock.Lock, error) {
	lock, locked := filelock.New(filepath.Join(c.Dir, clusterLock)), false
	err := os.MkdirAll(c.Dir, 0o777)
	if err == nil {
		locked, err = lock.TryLock()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; choose another place with --work-dir", c.Dir, fserr.Cause(err))
	} else if !locked {
		return nil, fmt.Errorf("%s: another process is running this; wait for it to end", c.Dir)
	}
	return lock, nil
}

func (c *cluster) clear(ctx context.Context) error {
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

// watch runs the plan with a bar, or without a terminal a line whenever a task is done.
func (c *cluster) watch(ctx context.Context) error {
	bar, done := c.newMeter(), 0
	defer bar.stop()
	for part := 1; part <= c.Tasks; part++ {
		if c.Done(part) {
			done++
		}
	}
	c.say("%d of %s to run on Slurm, with logs in %s", c.Tasks-done, words.Plural(c.Tasks, "task"), c.Dir)
	told := map[string]bool{}
	return c.Run(ctx, c.limit, func(s slurm.Status) {
		for _, reason := range s.Reasons {
			if !told[reason] {
				told[reason] = true
				c.say("tasks are waiting, for Slurm's reason %s", reason)
			}
		}
		bar.show(fmt.Sprintf("%d running, %d waiting", s.Running, s.Waiting), float64(s.Done)/float64(c.Tasks))
		if !c.stderrTerm && s.Done > done {
			done = s.Done
			c.say("%d of %d tasks done", done, c.Tasks)
		}
	})
}

// relayLogs says what the tasks said, but for their summaries.
func (c *cluster) relayLogs() {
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
func (c *cluster) tasksFor(extent corpus.Extent, most int) int {
	usual := max(fewTasks, int(extent.Bytes/taskBytes))
	if extent.Bytes == 0 {
		usual = extent.Pieces
	}
	return max(1, min(extent.Pieces, cmp.Or(int(c.flags.Tasks), min(usual, most))))
}
