package source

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
	"github.com/docfreq/docfreq/internal/job"
)

// A Task is what each part of a cluster does, on a source that is opened as its job's was. Each result that it sends
// goes to that job. Its type must be registered with package gob, on both sides.
type Task interface {
	Run(s *Source, send func(result any) error) error
}

// A plan is all that a task is given.
type plan struct {
	Input     Input
	Selection Selection
	Needs     Needs
	Task      Task
}

// ExtentOf lists the files of a corpus, or looks at its index.
func ExtentOf(j *job.Job, c *Corpus) (job.Extent, error) {
	s := &Source{Job: j, Corpus: c, selector: new(selector)}
	if !c.IsIndex() {
		if err := s.listFiles(s.readingOptions()); err != nil {
			return job.Extent{}, err
		}
	}
	return s.Extent()
}

// Extent says how much there is to split, as the corpus is now.
func (s *Source) Extent() (e job.Extent, err error) {
	if c := s.Corpus; c.IsIndex() {
		if len(c.Paths) == 0 {
			return e, errors.New("the index has no path, so its state is not known")
		}
		e.Pieces = len(c.Info().Shards)
		e.State, err = store.State(c.Paths[0])
		return e, err
	}
	if err := s.files.CheckSplit(); err != nil {
		return e, err
	}
	e.Pieces, e.Bytes = len(s.files.Listed()), s.files.BytesListed
	e.State, err = s.files.Fingerprint()
	return e, err
}

func (s *Source) planOf(t Task) plan { return plan{s.Corpus.Input, s.selector.Selection, s.needs, t} }

// Key returns a name for some work on the corpus as it is now. Gob writes maps in any order, so it comes from JSON.
func (s *Source) Key(name string, work any) (string, error) {
	extent, err := s.Extent()
	if err != nil {
		return "", err
	}
	described := []any{name, s.planOf(nil), work, extent.State}
	if s.selector.table != nil {
		described = append(described, s.selector.table.Table)
	}
	key := sha256.New()
	err = json.NewEncoder(key).Encode(described)
	return fmt.Sprintf("%x", key.Sum(nil)[:8]), err
}

// OnCluster runs a task on each part of the corpus, and passes use their results in order.
func OnCluster[Result any](s *Source, name string, t Task, use func(*Result) error) (err error) {
	work := job.Work{Name: name}
	if work.Extent, err = s.Extent(); err != nil {
		return err
	}
	if work.Key, err = s.Key(name, t); err != nil {
		return err
	}
	gob.Register(t)
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(s.planOf(t)); err != nil {
		return err
	}
	work.Plan = encoded.Bytes()
	checkInput := sync.OnceValue(func() error {
		if now, err := s.Extent(); err != nil || now != work.Extent {
			return cmp.Or(err, fmt.Errorf("%s changed while the tasks ran; run the command again", s.Corpus))
		}
		return nil
	})
	work.Use = func(output io.Reader) error {
		if err := checkInput(); err != nil {
			return err
		}
		return readResults(output, use)
	}
	if s.files != nil {
		s.SayNotes(s.files.Notes)
		s.files.Notes = nil
	}
	return s.Cluster(s.Ctx, work)
}

// readResults reads a task's output, in which each result follows a true, and a false ends all.
func readResults[Result any](output io.Reader, use func(*Result) error) error {
	decoder := gob.NewDecoder(bufio.NewReader(output))
	for {
		var hasMore bool
		if decoder.Decode(&hasMore) != nil {
			return job.ErrCutOff
		}
		if !hasMore {
			return nil
		}
		result := new(Result)
		if decoder.Decode(result) != nil {
			return job.ErrCutOff
		}
		if err := use(result); err != nil {
			return err
		}
	}
}

// RunTask does one part of a plan, counted from 1. Its task is this package's own, or of one of some types.
func RunTask(ctx context.Context, encoded []byte, part, parts int, output io.Writer, options job.Options,
	types ...Task) error {
	for _, t := range append(types, countTask{}) {
		gob.Register(t)
	}
	var p plan
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&p); err != nil || p.Task == nil {
		return fmt.Errorf("the plan is damaged, or another release wrote it: %w", cmp.Or(err, io.ErrUnexpectedEOF))
	}
	p.Input.Part, p.Input.Parts, options.Cluster = part, parts, nil
	c, err := OpenCorpus(p.Input)
	if err != nil {
		return err
	}
	defer c.Close()
	j := c.NewJob(ctx, options)
	defer j.End()
	j.IsTask = true
	s, err := Open(j, c, p.Selection, p.Needs)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(output)
	encoder := gob.NewEncoder(buffered)
	err = p.Task.Run(s, func(result any) error {
		if err := encoder.Encode(true); err != nil {
			return err
		}
		return encoder.Encode(result)
	})
	if err != nil {
		return err
	}
	if err := encoder.Encode(false); err != nil {
		return err
	}
	return buffered.Flush()
}
