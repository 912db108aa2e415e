package slurm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/indexer"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Build has each task index a part of some files, and a last one join those in a folder.
func (cluster *Cluster) Build(ctx context.Context, in corpus.Input, dir string, options docfreq.Options,
	timings bool) error {
	extent, err := checkBuild(ctx, in, dir, options)
	if err != nil {
		return err
	}
	target, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	c, err := cluster.newAttempt(ctx, filepath.Dir(target), filepath.Base(target))
	if err != nil {
		return err
	}
	if _, err := os.Lstat(target); err == nil && !c.Joined() {
		if err := store.CheckTarget(target, options.Replace); err != nil {
			return job.Advise(target, err)
		}
	}
	c.Tasks = c.tasksFor(extent, c.limit)
	c.Done = func(part int) bool { return store.IsIndex(filepath.Join(c.Dir, partName(part))) }

	// A second run may well change the means, such as the memory, which change no answer.
	binding := docfreq.Options{CountOnly: options.CountOnly, Counter: options.Counter,
		SamplePeriod: options.SamplePeriod}
	means := struct {
		Memory, ShardBytes int64
		Threads            int
		Timings            bool
	}{options.Memory, options.ShardBytes, c.cluster.Threads, timings}
	bindingFlags := strings.Join(append(in.Flags(), flagsOf(&binding)...), " ")
	c.Task = fmt.Sprintf("cd %s\nexec %s build -o %s --part %s/%d --expect-input %s --force --resume %s %s -- %s",
		c.from, c.program, c.partPath(), PartVariable, c.Tasks, extent.State, bindingFlags,
		strings.Join(flagsOf(&means), " "), words.ShellWords(in.Paths...))
	c.Join = c.joinCode(target, in.Format, options.Replace)
	key := digest(target, extent.State, strconv.Itoa(c.Tasks), bindingFlags)
	return c.run(ctx, key, func() error { return nil }, func() error {
		c.relayLogs()
		return c.sayBuilt(dir)
	})
}

// checkBuild finds here what would otherwise fail in every task.
func checkBuild(ctx context.Context, in corpus.Input, dir string, options docfreq.Options) (e corpus.Extent, _ error) {
	if in.Parts > 0 {
		return e, option.Errorf("{slurm} chooses the parts itself, so leave out {part}")
	}
	if dir == "" {
		return e, option.Errorf("name the folder for the index with {output}")
	}
	if err := options.Validate(); err != nil {
		return e, err
	}
	if err := indexer.CheckApart(&source.Corpus{Input: source.Input(in)}, dir); err != nil {
		return e, err
	}
	files, err := corpus.Open(in, corpus.Options{})
	if err != nil {
		return e, err
	}
	defer files.Close()
	return files.Extent(ctx)
}

func flagsOf(request any) []string {
	return lists.Map(option.Of(request).Given(), option.Command.Setting)
}

func (c *attempt) joinCode(target, format string, replace bool) string {
	all := []string{"merge", "-o", target}
	if replace {
		all = append(all, "--force")
	}
	if strings.EqualFold(format, "lines") || strings.EqualFold(format, "nul") {
		all = append(all, "--renumber")
	}
	for part := 1; part <= c.Tasks; part++ {
		all = append(all, partName(part))
	}
	return c.program + " " + words.ShellWords(all...)
}

func (c *attempt) sayBuilt(dir string) error {
	index, err := docfreq.Open(dir)
	if err != nil {
		return err
	}
	c.say("built: %s", indexer.State(dir, index.Info()))
	return index.Close()
}
