package corpus

import (
	"context"
	"io"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/census"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/job/repeats"
	"github.com/docfreq/docfreq/internal/job/source"
)

// A Cluster runs the parts of a job on other machines, which must see the same files from the same working folder.
type Cluster interface {
	// Run has [RunTask] called for each of some parts, and passes their outputs to work.Use, in order.
	Run(ctx context.Context, work Work) error
}

// Work is a job that a cluster can split.
type Work struct {
	Name string // of the job
	Plan []byte // for RunTask
	// Key changes with the plan and with the input. An output that an earlier run with the same key made is still good.
	Key string
	Extent
	// Use gives ErrCutOff for an output that must be made again.
	Use func(output io.Reader) error
}

// An Extent says how much of a corpus there is to split.
type Extent struct {
	Pieces int   // files, or shards
	Bytes  int64 // of the files
	// State changes when the corpus does.
	State string
}

// ErrCutOff means that the output of a task is not whole.
var ErrCutOff = job.ErrCutOff

// Extent lists the files, or looks at the index.
func (c *Corpus) Extent(ctx context.Context) (Extent, error) {
	extent, err := source.ExtentOf(c.newJob(ctx), c.corpus)
	return Extent(extent), err
}

// RunTask does one part of the work that a cluster was given, counted from 1.
func RunTask(ctx context.Context, plan []byte, part, parts int, output io.Writer, options Options) error {
	tasks := append(repeats.Tasks(), copier.WriteTask{}, overlapTask{}, leakTask{}, census.Task{})
	return source.RunTask(ctx, plan, part, parts, output, options.internal(), tasks...)
}
