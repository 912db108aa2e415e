package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// A job is one call of a method of Corpus.
type job struct {
	*Corpus
	ctx       context.Context
	reads     safefile.Inputs
	targets   []string // the files that it, or its caller, will write
	hasUnread bool
	cleanups  []func() // for its end
	isTask    bool     // It is a part of another job, on a cluster.

	owesAccount bool
	heldBack    []input.Note
	table       *history.Table // of an index of history, once it is needed
}

// newJudgingJob is for a job whose every answer is also a "none" for all that it does not list.
func (c *Corpus) newJudgingJob(ctx context.Context) *job {
	j := c.newJob(ctx)
	j.giveAccount()
	return j
}

func (c *Corpus) newJob(ctx context.Context) *job {
	j := &job{Corpus: c, ctx: ctx, targets: slices.Clone(c.options.Outputs)}
	j.reads.Stdin, _ = c.options.Stdin.(*os.File)
	return j
}

// end releases what the job holds.
func (j *job) end() {
	for _, cleanup := range j.cleanups {
		cleanup()
	}
	j.cleanups = nil
}

func (j *job) notify(kind NoticeKind, format string, args ...any) {
	if j.options.Notify != nil {
		j.options.Notify(Notice{kind, fmt.Sprintf(format, args...)})
	}
}

// notifyEach sums up the messages of one kind after the first few.
func (j *job) notifyEach(kind NoticeKind, messages []string) {
	for _, message := range words.FirstOfEachKind(messages) {
		j.notify(kind, "%s", message)
	}
}

func (j *job) progress(stage string, fraction float64) {
	if j.options.Progress != nil {
		j.options.Progress(stage, fraction)
	}
}

func (j *job) endStage() { j.progress("", 0) }

// willRead notes some inputs, and refuses one that would be written over. Every input is opened before any work,
// so that is when a refusal comes.
func (j *job) willRead(paths ...string) error {
	j.reads.Add(paths...)
	return j.reads.Check(j.targets...)
}

func (j *job) beginOnIndex() error {
	if len(j.targets) > 0 && len(j.in.Paths) > 0 {
		j.reads.AddFolder(j.in.Paths[0])
	}
	if j.options.Notify != nil {
		for _, caveat := range j.index.Caveats() {
			j.notify(Warning, "%s: %s", j.String(), caveat)
		}
	}
	return j.willRead()
}

// result is what a job returns at its end.
func (j *job) result(err error) error {
	if err == nil && j.hasUnread {
		return ErrUnread
	}
	return err
}

// errStopped ends a job whose rows are no longer wanted.
var errStopped = errors.New("no more rows are wanted")

// rowsOf makes an iterator of a job that passes on rows. Its error comes last.
func rowsOf[Row any](ctx context.Context, c *Corpus, run func(j *job, use func(Row) error) error) iter.Seq2[Row,
	error] {
	return func(yield func(Row, error) bool) {
		j, isWanted := c.newJob(ctx), true
		defer j.end()
		err := j.result(run(j, func(row Row) error {
			isWanted = isWanted && yield(row, nil)
			if !isWanted {
				return errStopped
			}
			return nil
		}))
		j.end() // Whoever gets the error may start the job again at once.
		if err != nil && isWanted {
			yield(*new(Row), err)
		}
	}
}

// stdin returns a reader that lets the job's end stop a wait for a pipe or a terminal.
func (j *job) stdin() io.Reader {
	return &cancellable{ctx: j.ctx, from: cmp.Or[io.Reader](j.options.Stdin, strings.NewReader(""))}
}

type cancellable struct {
	ctx  context.Context
	from io.Reader
	pipe *io.PipeReader
}

func (c *cancellable) Read(p []byte) (int, error) {
	if c.pipe == nil {
		reader, writer := io.Pipe()
		c.pipe = reader
		context.AfterFunc(c.ctx, func() { writer.CloseWithError(c.ctx.Err()) })
		go func() {
			_, err := io.Copy(writer, c.from)
			writer.CloseWithError(err)
		}()
	}
	return c.pipe.Read(p)
}
