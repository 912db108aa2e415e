package corpus

import (
	"context"
	"errors"
	"iter"
	"strings"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Each job has a file of its own, with its request, its checks and its rows. A request's fields hold their defaults
// and bounds in tags, which package option applies here and the front ends apply to what users give. A job opens one
// source, and leaves to that whether the documents come from files, an index or a cluster.

func (o Options) internal() job.Options {
	options := job.Options{Stdin: o.Stdin, Progress: o.Progress, Outputs: o.Outputs}
	if o.Notify != nil {
		options.Notify = func(kind job.Kind, text string) { o.Notify(Notice{NoticeKind(kind), text}) }
	}
	if o.Cluster != nil {
		options.Cluster = func(ctx context.Context, w job.Work) error {
			return o.Cluster.Run(ctx, Work{Name: w.Name, Plan: w.Plan, Key: w.Key, Extent: Extent(w.Extent),
				Use: w.Use})
		}
	}
	return options
}

func (c *Corpus) newJob(ctx context.Context) *job.Job {
	return c.corpus.NewJob(ctx, c.options.internal())
}

// run runs one job to its end.
func (c *Corpus) run(ctx context.Context, work func(*job.Job) error) error {
	return c.runFor(ctx, strings.Join(c.corpus.Paths, " "), work)
}

// runFor is run for a job that writes the index in a folder.
func (c *Corpus) runFor(ctx context.Context, dir string, work func(*job.Job) error) error {
	j := c.newJob(ctx)
	defer j.End()
	return job.Advise(dir, j.Result(work(j)))
}

func (c *Corpus) open(j *job.Job, selection Selection, needs source.Needs) (*source.Source, error) {
	return source.Open(j, c.corpus, selection.internal(), needs)
}

// errStopped ends a job whose rows are no longer wanted.
var errStopped = errors.New("no more rows are wanted")

// rowsOf makes an iterator of a job that passes on rows. Its error comes last, after the job's end, so whoever gets it
// may start the job again at once.
func rowsOf[Row any](ctx context.Context, c *Corpus, work func(j *job.Job, use func(Row) error) error) iter.Seq2[Row,
	error] {
	return func(yield func(Row, error) bool) {
		isWanted := true
		err := c.run(ctx, func(j *job.Job) error {
			return work(j, func(row Row) error {
				isWanted = isWanted && yield(row, nil)
				if !isWanted {
					return errStopped
				}
				return nil
			})
		})
		if err != nil && isWanted {
			yield(*new(Row), err)
		}
	}
}

// errNoGroups refuses a job on groups that has no label for them.
var errNoGroups = option.Errorf("name the label to group by, with {by}")
