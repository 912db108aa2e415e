package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/index/store"
)

// By default a task reads about taskBytes of files, which takes minutes, and there are at least a few.
const taskBytes, fewTasks = 1 << 30, 4

func (a *app) buildOnSlurm(ctx context.Context, cmd *cobra.Command, paths []string, f *buildFlags) error {
	from, err := a.openSource(ctx, paths, f.reading)
	if err != nil {
		return err
	}
	// This shows a wrong option here, not in every task.
	builder, err := docfreq.Create("", from.optionsFor(f.options, false))
	if err != nil {
		return err
	}
	builder.Close()
	target, err := filepath.Abs(f.reading.Output)
	if err != nil {
		return err
	}
	c, err := a.newCluster(ctx, &f.cluster, filepath.Dir(target), filepath.Base(target))
	if err != nil {
		return err
	}
	if _, err := os.Lstat(target); err == nil && !c.Joined() {
		if err := store.CheckTarget(target, f.options.Replace); err != nil {
			return adviseOn(target, err)
		}
	}
	var listing string
	if c.Tasks, listing, err = f.cluster.tasksFor(from, c.limit); err != nil {
		return err
	}
	c.Done = func(part int) bool { return store.IsIndex(filepath.Join(c.Dir, partName(part))) }
	c.Task = fmt.Sprintf("cd %s\nexec %s build -o %s --part %s/%d --expect-input %s --force --resume %s -- %s",
		c.from, c.program,
		c.partPath(), slurm.PartVariable, c.Tasks, listing, passedFlags(cmd, "output", "force", "resume"),
		output.ShellWords(paths...))
	c.Join = c.joinCode(target, f)
	// A second run may well come with more memory, which changes no answer.
	key := digest(target, listing, strconv.Itoa(c.Tasks),
		passedFlags(cmd, "output", "force", "resume", "memory", "shard-size", "threads", "timings"))
	return c.run(ctx, key, func() error { return nil }, func() error {
		c.relayLogs()
		return a.sayState("built", f.reading.Output)
	})
}

func (c *cluster) joinCode(target string, f *buildFlags) string {
	words := []string{"merge", "-o", target}
	if f.options.Replace {
		words = append(words, "--force")
	}
	if format := strings.ToLower(f.reading.Format); format == "lines" || format == "nul" {
		words = append(words, "--renumber")
	}
	for part := 1; part <= c.Tasks; part++ {
		words = append(words, partName(part))
	}
	return c.program + " " + output.ShellWords(words...)
}
