package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// A job is a command that works on a corpus. Its flags fill its exported fields, and so does a message from Python.
type job interface {
	run(ctx context.Context, a *app, c *corpus.Corpus) error
}

// A writingJob writes files of its own, such as a report.
type writingJob interface {
	// outputs checks and returns their paths. One that was not asked for is empty.
	outputs() ([]string, error)
}

// A place says where a job's corpus is, and where the job runs.
type place struct {
	corpus.Input
	Cluster clusterFlags
}

// runJob opens a corpus for the time of a job.
func (a *app) runJob(ctx context.Context, at *place, j job) error {
	c, err := a.open(at, j)
	if err == nil {
		err = cmp.Or(j.run(ctx, a, c), c.Close())
	}
	if errors.Is(err, errDryRun) {
		return nil
	}
	return adviseOn(strings.Join(at.Paths, " "), err)
}

func (a *app) open(at *place, j job) (*corpus.Corpus, error) {
	options := a.corpusOptions()
	if writing, ok := j.(writingJob); ok {
		paths, err := writing.outputs()
		if err != nil {
			return nil, err
		}
		options.Outputs = slices.DeleteFunc(paths, func(path string) bool { return path == "" || path == "-" })
	}
	if at.Cluster.Slurm {
		options.Cluster = &slurmCluster{a, &at.Cluster}
	}
	collectSeldom()
	if a.opened != nil && at.Parts == 0 {
		return corpus.OnIndex(a.opened, at.Input, options)
	}
	return corpus.Open(at.Input, options)
}

// collectSeldom suits a scan, which allocates little that lasts. Most end before their first collection, at 32 MB.
func collectSeldom() {
	const atFirst, later = 800, 200
	if hasRunAJob.Swap(true) {
		debug.SetGCPercent(later)
		return
	}
	debug.SetGCPercent(atFirst)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		if other := debug.SetGCPercent(later); other != atFirst { // A command has set its own since.
			debug.SetGCPercent(other)
		}
	}, struct{}{})
}

var hasRunAJob atomic.Bool

func (a *app) corpusOptions() corpus.Options {
	options := corpus.Options{Stdin: a.stdin, Notify: func(n corpus.Notice) {
		a.hasFinding = a.hasFinding || n.Kind == corpus.Finding
		if n.Kind == corpus.Summary {
			a.sum("%s", n.Text)
		} else {
			a.say("%s", n.Text)
		}
	}}
	if a.stderrTerm || a.watcher != nil {
		options.Progress = a.progress
	}
	return options
}

// An indexJob is a job that needs an index, which for files is built in memory.
type indexJob struct {
	use           func(index *docfreq.Index) error
	output        string
	furtherInputs []string
}

func (j indexJob) outputs() ([]string, error) {
	return []string{j.output}, checkApart(j.output, j.furtherInputs...)
}

func (j indexJob) run(ctx context.Context, _ *app, c *corpus.Corpus) error {
	index, err := c.Index(ctx)
	if err != nil {
		return err
	}
	return j.use(index)
}

// checkApart refuses an output that is one of the files which the command itself reads.
func checkApart(output string, inputs ...string) error {
	if output == "" || output == "-" {
		return nil
	}
	reads := safefile.Inputs{Stdin: os.Stdin}
	reads.Add(inputs...)
	return reads.Check(output)
}
