// Package job holds what one call of a job keeps beside its work: its notices, its progress, and the files that it
// reads and writes. The packages below it are the machinery that the jobs of package corpus share.
package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// Options join a job to the program that runs it. They are those of package corpus.
type Options struct {
	Stdin    io.Reader
	Notify   func(Kind, string)
	Progress func(stage string, fraction float64)
	Outputs  []string
	Cluster  Cluster
}

// A Job is one call.
type Job struct {
	Options
	Ctx context.Context
	// Encoding and NoQuotes are the corpus's, and hold for the other files that the job reads too.
	Encoding string
	NoQuotes bool
	// StdinIsTaken says that the corpus is read from there.
	StdinIsTaken bool
	// IsTask says that this is a part of another job, on a cluster.
	IsTask bool

	reads     safefile.Inputs
	targets   []string // the files that it, or its caller, will write
	hasUnread bool
	cleanups  []func()

	owesAccount bool
	heldBack    []input.Note
}

// New begins a job. The caller must End it.
func New(ctx context.Context, options Options) *Job {
	j := &Job{Options: options, Ctx: ctx, targets: slices.Clone(options.Outputs)}
	j.reads.Stdin, _ = options.Stdin.(*os.File)
	return j
}

// AtEnd has End call a function.
func (j *Job) AtEnd(cleanup func()) { j.cleanups = append(j.cleanups, cleanup) }

// End releases what the job holds.
func (j *Job) End() {
	for _, cleanup := range slices.Backward(j.cleanups) {
		cleanup()
	}
	j.cleanups = nil
}

// Advance tells how far a stage has come.
func (j *Job) Advance(stage string, fraction float64) {
	if j.Progress != nil {
		j.Progress(stage, fraction)
	}
}

// EndStage tells that the stage under way has ended.
func (j *Job) EndStage() { j.Advance("", 0) }

// WillWrite notes some targets. The next WillRead checks them.
func (j *Job) WillWrite(paths ...string) { j.targets = append(j.targets, paths...) }

// Writes reports whether there are any targets.
func (j *Job) Writes() bool { return len(j.targets) > 0 }

// WillRead notes some inputs, and refuses one that would be written over. Every input is opened before any work,
// so that is when a refusal comes.
func (j *Job) WillRead(paths ...string) error {
	j.reads.Add(paths...)
	return j.reads.Check(j.targets...)
}

// WillReadFolder is WillRead for all files of a folder.
func (j *Job) WillReadFolder(dir string) error {
	if j.Writes() {
		j.reads.AddFolder(dir)
	}
	return j.WillRead()
}

// ErrUnread ends a job that has answered for all but some files.
var ErrUnread = errors.New("some files could not be read")

// PassOver names some files that could not be read, and makes the job's result ErrUnread.
func (j *Job) PassOver(failures []error) {
	j.SayEach(LeftOut, lists.Map(failures, j.Spelling().Message))
	j.hasUnread = j.hasUnread || len(failures) > 0
}

// Result is what a job returns, once its work has had some outcome.
func (j *Job) Result(err error) error {
	if err == nil && j.hasUnread {
		return ErrUnread
	}
	return err
}

// ReadingOptions returns those for a file beside the corpus, such as a table.
func (j *Job) ReadingOptions() input.Options {
	stdin := &cancellable{ctx: j.Ctx, from: cmp.Or[io.Reader](j.Stdin, strings.NewReader(""))}
	return input.Options{Encoding: j.Encoding, NoQuotes: j.NoQuotes, Stdin: stdin}
}

// A cancellable reader lets the job's end stop a wait for a pipe or a terminal.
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
