package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (a *app) buildOnSlurm(ctx context.Context, files *corpus.Corpus, at *place, j *buildJob) error {
	extent, err := files.Extent(ctx)
	if err := cmp.Or(err, j.options().Validate()); err != nil { // A wrong option shows here, not in every task.
		return err
	}
	target, err := filepath.Abs(j.Output)
	if err != nil {
		return err
	}
	c, err := a.newCluster(ctx, &at.Cluster, filepath.Dir(target), filepath.Base(target))
	if err != nil {
		return err
	}
	if _, err := os.Lstat(target); err == nil && !c.Joined() {
		for _, path := range append([]string{at.FileList}, at.Paths...) {
			if path != "" && safefile.Within(path, target) != "" {
				return fmt.Errorf("%s: the index %s would take the place of this input; choose another name for it",
					path, j.Output)
			}
		}
		if err := facts.CheckTarget(target, j.Force); err != nil {
			return adviseOn(target, err)
		}
	}
	c.Tasks = c.tasksFor(extent, c.limit)
	c.Done = func(part int) bool { return facts.IsIndex(filepath.Join(c.Dir, partName(part))) }
	binding, others := j.taskFlags(at)
	if a.threads > 0 {
		others += " --threads " + strconv.Itoa(a.threads)
	}
	c.Task = fmt.Sprintf("cd %s\nexec %s build -o %s --part %s/%d --expect-input %s --force --resume %s %s -- %s",
		c.from, c.program, c.partPath(), slurm.PartVariable, c.Tasks, extent.State, binding, others,
		words.ShellWords(at.Paths...))
	c.Join = c.joinCode(target, at, j)
	key := digest(target, extent.State, strconv.Itoa(c.Tasks), binding)
	return c.run(ctx, key, func() error { return nil }, func() error {
		c.relayLogs()
		return a.sayState("built", j.Output)
	})
}

// taskFlags returns the flags of a task, as shell words. A second run may well change the others, such as the
// memory, which changes no answer.
func (j *buildJob) taskFlags(at *place) (binding, others string) {
	all := at.Flags()
	if j.CountOnly {
		all = append(all, "--count-only")
	}
	all = append(all, "--counter "+words.ShellWord(j.Counter), "--sample-period "+strconv.Itoa(j.SamplePeriod))
	if j.Memory > 0 {
		others += fmt.Sprintf("--memory %d ", j.Memory)
	}
	if j.ShardSize > 0 {
		others += fmt.Sprintf("--shard-size %d ", j.ShardSize)
	}
	return strings.Join(all, " "), fmt.Sprintf("%s--timings=%v", others, j.Timings)
}

func (c *cluster) joinCode(target string, at *place, j *buildJob) string {
	all := []string{"merge", "-o", target}
	if j.Force {
		all = append(all, "--force")
	}
	if format := strings.ToLower(at.Format); format == "lines" || format == "nul" {
		all = append(all, "--renumber")
	}
	for part := 1; part <= c.Tasks; part++ {
		all = append(all, partName(part))
	}
	return c.program + " " + words.ShellWords(all...)
}
