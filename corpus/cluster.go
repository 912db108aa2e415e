package corpus

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/docfreq/docfreq/internal/index/store"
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
var ErrCutOff = errors.New("a task's results are cut off or damaged")

// Extent lists the files, or looks at the index.
func (c *Corpus) Extent(ctx context.Context) (Extent, error) {
	j := c.newJob(ctx)
	if c.index != nil {
		return j.extentOf(nil)
	}
	f, err := j.listFiles(j.readingOptions())
	if err != nil {
		return Extent{}, err
	}
	return j.extentOf(f)
}

func (j *job) extentOf(f *files) (e Extent, err error) {
	if f == nil {
		e.Pieces = len(j.index.Info().Shards)
		e.State, err = store.State(j.in.Paths[0])
		return e, err
	}
	if err := f.CheckSplit(); err != nil {
		return e, err
	}
	e.Pieces, e.Bytes = len(f.Listed()), f.BytesListed
	e.State, err = f.Fingerprint()
	return e, err
}

// A task is what a part of a cluster does. Each result that it sends goes to the job that planned it.
type task interface {
	run(j *job, send func(result any) error) error
}

// onCluster runs a task on each part of the corpus, and passes use their results in order.
func onCluster[Result any](j *job, name string, f *files, t task, use func(*Result) error) error {
	extent, err := j.extentOf(f)
	if err != nil {
		return err
	}
	registerTasks()
	var encoded bytes.Buffer
	encoder := gob.NewEncoder(&encoded)
	if err := cmp.Or(encoder.Encode(j.in), encoder.Encode(&t)); err != nil {
		return err
	}
	key, err := j.keyOf(name, t, extent)
	if err != nil {
		return err
	}
	checkInput := sync.OnceValue(func() error {
		if now, err := j.extentOf(f); err != nil || now != extent {
			return cmp.Or(err, fmt.Errorf("%s changed while the tasks ran; run the command again", j.String()))
		}
		return nil
	})
	return j.options.Cluster.Run(j.ctx, Work{
		Name: name, Plan: encoded.Bytes(), Key: key, Extent: extent,
		Use: func(output io.Reader) error {
			if err := checkInput(); err != nil {
				return err
			}
			return readResults(output, use)
		},
	})
}

// keyOf returns a name for a task on the corpus as it is now. Gob writes maps in any order, so it comes from JSON.
func (j *job) keyOf(name string, t task, extent Extent) (string, error) {
	key := sha256.New()
	err := json.NewEncoder(key).Encode([]any{name, j.in, t, extent.State})
	return fmt.Sprintf("%x", key.Sum(nil)[:8]), err
}

// readResults reads a task's output, in which each result follows a true, and a false ends all.
func readResults[Result any](output io.Reader, use func(*Result) error) error {
	decoder := gob.NewDecoder(bufio.NewReader(output))
	for {
		var hasMore bool
		if decoder.Decode(&hasMore) != nil {
			return ErrCutOff
		}
		if !hasMore {
			return nil
		}
		result := new(Result)
		if decoder.Decode(result) != nil {
			return ErrCutOff
		}
		if err := use(result); err != nil {
			return err
		}
	}
}

// RunTask does one part of the work that a cluster was given, counted from 1.
func RunTask(ctx context.Context, plan []byte, part, parts int, output io.Writer, options Options) error {
	registerTasks()
	var in Input
	var t task
	decoder := gob.NewDecoder(bytes.NewReader(plan))
	if err := cmp.Or(decoder.Decode(&in), decoder.Decode(&t)); err != nil {
		return fmt.Errorf("the plan is damaged, or another release wrote it: %w", err)
	}
	in.Part, in.Parts, options.Cluster = part, parts, nil
	c, err := Open(in, options)
	if err != nil {
		return err
	}
	defer c.Close()
	buffered := bufio.NewWriter(output)
	encoder, j := gob.NewEncoder(buffered), c.newJob(ctx)
	j.isTask = true
	err = t.run(j, func(result any) error { return cmp.Or(encoder.Encode(true), encoder.Encode(result)) })
	if err := j.result(err); err != nil {
		return err
	}
	return cmp.Or(encoder.Encode(false), buffered.Flush())
}

// registerTasks waits until it is needed, as it would slow the start of every command.
var registerTasks = sync.OnceFunc(func() {
	for _, t := range []task{countTask{}, overlapTask{}, leakTask{}, collectTask{}, judgeTask{}, writeTask{}} {
		gob.Register(t)
	}
})
