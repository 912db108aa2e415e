package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// ErrDryRun ends a job whose scripts have been printed.
var ErrDryRun = errors.New("nothing was submitted")

// Run gives each task the plan in a file, and keeps what the task prints.
func (cluster *Cluster) Run(ctx context.Context, work corpus.Work) error {
	c, err := cluster.newAttempt(ctx, ".", work.Name+"-"+work.Key)
	if err != nil {
		return err
	}
	c.Tasks = c.tasksFor(work.Extent, DefaultArrayLimit-1)
	outputOf := func(part int) string { return filepath.Join(c.Dir, partName(part)) }
	c.Done = func(part int) bool {
		_, err := os.Stat(outputOf(part))
		return err == nil
	}
	planPath := filepath.Join(c.Dir, "plan")
	// Slurm may run a task twice at once, after it has lost touch with a node. So each run has a file of its own.
	pending := c.partPath() + `."$(uname -n)".$$.new`
	c.Task = fmt.Sprintf("cd %s\n%s %s --part %s/%d --task %s > %[7]s\nmv %[7]s %[8]s",
		c.from, c.program, work.Name, PartVariable, c.Tasks, words.ShellWord(planPath), pending, c.partPath())
	if c.cluster.Threads > 0 {
		c.Task = fmt.Sprintf("export GOMAXPROCS=%d\n%s", c.cluster.Threads, c.Task)
	}
	prepare := func() error { return os.WriteFile(planPath, work.Plan, 0o666) }
	err = c.run(ctx, digest(work.Key, strconv.Itoa(c.Tasks)), prepare, func() (err error) {
		c.relayLogs()
		for part := 1; err == nil && part <= c.Tasks; part++ {
			err = useOutput(outputOf(part), work.Use)
		}
		return err
	})
	if err == nil && c.cluster.DryRun {
		return ErrDryRun
	}
	return err
}

// useOutput deletes an output that is not whole, to have it made again.
func useOutput(path string, use func(io.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	err = use(file)
	file.Close()
	if errors.Is(err, corpus.ErrCutOff) {
		os.Remove(path)
		return fmt.Errorf("%s: %w; run the same command again to redo it", path, err)
	}
	return err
}
