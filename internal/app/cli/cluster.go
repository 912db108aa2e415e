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

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// partFlag is a flag of the form K/N. Its zero value is the whole.
type partFlag struct{ part, parts int }

func (p *partFlag) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	p.part, _ = strconv.Atoi(first) // What is no number counts as 0.
	if p.parts, _ = strconv.Atoi(second); p.part < 1 || p.part > p.parts {
		return errors.New("write K/N, such as 3/8, with K from 1 to N")
	}
	return nil
}

func (p *partFlag) String() string {
	if p.parts == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", p.part, p.parts)
}

func (*partFlag) Type() string { return "K/N" }

// clusterFlags are what build and count share to run on Slurm.
type clusterFlags struct {
	slurm, dryRun   bool
	tasks, throttle uint16
	options         []string
	workDir         string
	part            partFlag
}

var clusterFlagNames = []string{"slurm", "dry-run", "tasks", "throttle", "sbatch", "work-dir"}

func (f *clusterFlags) add(cmd *cobra.Command, partOf, workDir string) {
	flags := cmd.Flags()
	flags.Var(&f.part, "part", "take only one of N parts of the "+partOf+", for a workflow engine")
	flags.BoolVar(&f.slurm, "slurm", false, "run the parts as a Slurm job array")
	flags.BoolVar(&f.dryRun, "dry-run", false, "with --slurm, print the scripts and submit nothing")
	flags.Uint16Var(&f.tasks, "tasks", 0, "with --slurm, make `N` parts")
	flags.Uint16Var(&f.throttle, "throttle", 0, "with --slurm, run at most `N` tasks of an array at once")
	flags.StringArrayVar(&f.options, "sbatch", nil, "with --slurm, pass `OPTION` to sbatch, as in --sbatch=--mem=8G")
	flags.StringVar(&f.workDir, "work-dir", "",
		"with --slurm, keep parts and logs under `FOLDER`, which all nodes reach (default: "+workDir+")")
}

func (f *clusterFlags) check(cmd *cobra.Command) error {
	for _, name := range clusterFlagNames[1:] {
		if !f.slurm && cmd.Flags().Changed(name) {
			return usageError(cmd, "--%s needs --slurm", name)
		}
	}
	if f.slurm && f.part.parts > 0 {
		return usageError(cmd, "--slurm chooses the parts itself, so leave out --part")
	}
	for _, option := range f.options {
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
	c = &cluster{app: a, flags: f, Plan: slurm.Plan{Options: f.options, Throttle: int(f.throttle)}}
	if c.limit, err = c.ArrayLimit(ctx); err != nil && !f.dryRun {
		return nil, err
	} else if err != nil {
		c.limit = slurm.DefaultArrayLimit
	}
	if f.workDir != "" {
		parent = f.workDir
	}
	program, programErr := os.Executable()
	from, fromErr := os.Getwd()
	c.Dir, err = filepath.Abs(filepath.Join(parent, "."+name+".slurm"+store.PartialSuffix))
	c.program = output.ShellWord(program)
	c.from = output.ShellWord(from)
	return c, errors.Join(programErr, fromErr, err)
}

// partPath returns the path of a task's result, for the shell.
func (c *cluster) partPath() string {
	return output.ShellWord(filepath.Join(c.Dir, "part-")) + slurm.PartVariable
}

func partName(part int) string { return "part-" + strconv.Itoa(part) }

// passedFlags returns the flags of this run that a task gets, as shell words.
func passedFlags(cmd *cobra.Command, but ...string) string {
	return strings.Join(givenFlags(cmd, func(name string, _ bool) bool {
		return !slices.Contains(clusterFlagNames, name) && !slices.Contains(but, name)
	}), " ")
}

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
	if c.flags.dryRun {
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
	return os.RemoveAll(c.Dir)
}

const clusterLock = "lock"

func (c *cluster) claim() (*store.Lock, error) {
	lock, locked := store.NewLock(filepath.Join(c.Dir, clusterLock)), false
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
		if err == nil && e.Name() != clusterLock {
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
	c.say("%d of %s to run on Slurm, with logs in %s", c.Tasks-done, plural(c.Tasks, "task"), c.Dir)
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

// hasResult reports whether a task that writes to standard output has ended well.
func (c *cluster) hasResult(part int) bool {
	_, err := os.Stat(filepath.Join(c.Dir, partName(part)))
	return err == nil
}

// setTask makes each task run docfreq on its part, and keep what that prints.
func (c *cluster) setTask(tasks int, command, flags string, paths []string) {
	c.Tasks, c.Done = tasks, c.hasResult
	c.Task = fmt.Sprintf("cd %s\n%s %s --part %s/%d %s -- %s > %[8]s.new || [ $? = 1 ]\nmv %[8]s.new %[8]s",
		c.from, c.program, command, slurm.PartVariable, tasks, flags, output.ShellWords(paths...), c.partPath())
}

// relayLogs says what the tasks said, but for their summaries.
func (c *cluster) relayLogs() {
	for _, line := range c.Logs(c.limit) {
		if note, ours := strings.CutPrefix(line, "docfreq: "); ours && !strings.HasPrefix(note, "indexed ") {
			c.say("%s", note)
		}
	}
}

// tasksFor returns into how many parts to split some files, and a text that changes with them.
func (f *clusterFlags) tasksFor(from source, limit int) (tasks int, state string, err error) {
	files, err := len(from.Listed()), from.CheckSplit()
	if err == nil {
		state, err = from.Fingerprint()
	}
	usual := min(limit, max(fewTasks, int(from.BytesListed/taskBytes)))
	return max(1, min(files, cmp.Or(int(f.tasks), usual))), state, err
}
