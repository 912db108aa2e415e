package cli

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/platform/memory"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// A job is a command that works on a corpus.
type job interface {
	run(ctx context.Context, a *app, c *corpus.Corpus) error
}

// A writingJob writes files of its own, such as a report.
type writingJob interface {
	// outputs checks and returns their paths. One that was not asked for is empty.
	outputs() ([]string, error)
}

// runJob opens a corpus for the time of a job.
func (a *app) runJob(ctx context.Context, at *place, j job) error {
	options := a.corpusOptions()
	if writing, ok := j.(writingJob); ok {
		paths, err := writing.outputs()
		if err != nil {
			return err
		}
		options.Outputs = slices.DeleteFunc(paths, func(path string) bool { return path == "" || path == "-" })
	}
	if at.cluster.Slurm {
		var stop func()
		ctx, stop = interruptible(ctx)
		defer stop()
		options.Cluster = a.newCluster(at)
	}
	memory.CollectSeldom()
	c, err := corpus.Open(at.Input, options)
	if err != nil {
		return err
	}
	defer c.Close()
	if err := j.run(ctx, a, c); !errors.Is(err, slurm.ErrDryRun) {
		return err
	}
	return nil
}

func (a *app) corpusOptions() corpus.Options {
	options := corpus.Options{Stdin: a.stdin, Notify: func(n corpus.Notice) {
		a.hasFinding = a.hasFinding || n.Kind == corpus.Finding
		a.say("%s", n.Text)
	}}
	if a.stderrTerm {
		options.Progress = a.progress
	}
	return options
}

// A jobFunc is a job that writes no file.
type jobFunc func(ctx context.Context, c *corpus.Corpus) error

func (j jobFunc) run(ctx context.Context, _ *app, c *corpus.Corpus) error { return j(ctx, c) }

// checkApart refuses an output that is one of the files which the command itself reads.
func checkApart(output string, inputs ...string) error {
	if output == "" || output == "-" {
		return nil
	}
	reads := safefile.Inputs{Stdin: os.Stdin}
	reads.Add(inputs...)
	return reads.Check(output)
}
