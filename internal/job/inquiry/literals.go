package inquiry

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job/request"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// countLiterals is the fast way for literal patterns on an index.
func (q *Inquiry) countLiterals(prepare func(Counts) func() error) error {
	q.batchFactor = min(max(1, len(q.Index().Info().Shards)), index.MostBatches)
	var listed Counts
	flush := func() error {
		if len(listed.Patterns) == 0 {
			return nil
		}
		if err := q.countHere(&listed); err != nil {
			return err
		}
		finish := prepare(listed)
		listed = Counts{}
		return finish()
	}
	for i, given := range q.patterns {
		if given.Reader == nil {
			listed.Patterns = append(listed.Patterns, given.Text)
			continue
		}
		if err := flush(); err != nil {
			return err
		}
		if err := q.countFile(given.Reader, prepare); err != nil {
			q.patterns[i].Reader = nil // A worker may still wait in it, for input that never comes.
			return err
		}
	}
	return flush()
}

// countHere fills in the counts of some patterns, on the calling goroutine.
func (q *Inquiry) countHere(c *Counts) error {
	for q.Named && len(c.Names) < len(c.Patterns) {
		c.Names = append(c.Names, "")
	}
	c.Counts = slices.Grow(c.Counts[:0], len(c.Patterns))[:len(c.Patterns)]
	size, ctx := shard.Batch*q.batchFactor, work.OnOneCore(q.Ctx)
	for lo := 0; lo < len(c.Patterns); lo += size {
		hi := min(len(c.Patterns), lo+size)
		if err := q.Index().CountBatch(ctx, c.Patterns[lo:hi], c.Counts[lo:hi]); err != nil {
			return err
		}
	}
	for i := 0; i < len(c.Counts) && !q.zeros.isFull.Load(); i++ {
		if c.Counts[i].Documents == 0 {
			q.zeros.add(c.Patterns[i])
		}
	}
	return nil
}

// countFile gives each core a chunk of the file to split, count and prepare, so that only reading and finishing
// are serial. Each chunk is finished when the one before it has been.
func (q *Inquiry) countFile(reader *input.PatternReader, prepare func(Counts) func() error) error {
	var reading, finishing sync.Mutex
	handedOut := 0 // bytes
	previous := make(chan struct{})
	close(previous)
	ctx, stop := context.WithCancelCause(q.Ctx)
	defer stop(nil)
	worker := func() {
		buffer := make([]byte, request.ChunkBytes*max(1, q.batchFactor/3))
		var own Counts
		for {
			reading.Lock()
			// Chunks start small, so that the last one of a short file does not leave the other cores idle.
			size := min(len(buffer), max(request.ChunkBytes/2, handedOut/(4*runtime.GOMAXPROCS(0))))
			handedOut += size
			chunk, fault := reader.Next(buffer[:size:size])
			turn, done := previous, make(chan struct{})
			previous = done
			reading.Unlock()

			finish := func() error { return nil }
			if fault == nil {
				own.Patterns, own.Names, fault = chunk.Split(own.Patterns[:0], nil)
				if err := q.countHere(&own); err != nil {
					fault = err
				} else {
					finish = prepare(own)
				}
			}
			select {
			case <-turn:
			case <-ctx.Done():
				return
			}
			finishing.Lock()
			err := ctx.Err()
			if err == nil {
				err = cmp.Or(finish(), fault)
			}
			finishing.Unlock()
			if err != nil {
				stop(err)
				return
			}
			close(done)
		}
	}
	for range runtime.GOMAXPROCS(0) {
		go worker()
	}
	<-ctx.Done()
	finishing.Lock() // The caller must get no call after this returns.
	defer finishing.Unlock()
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		return err
	}
	q.SayNotes(reader.Notes())
	return nil
}
