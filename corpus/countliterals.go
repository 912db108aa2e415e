package corpus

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
	"github.com/docfreq/docfreq/internal/platform/work"
)

// countLiterals is the fast way for literal patterns on an index.
func (q *inquiry) countLiterals(prepare func(Counts) func() error) error {
	q.batchFactor = min(max(1, len(q.index.Info().Shards)), index.MostBatches)
	var given Counts
	flush := func() error {
		if len(given.Patterns) == 0 {
			return nil
		}
		if err := q.countHere(&given); err != nil {
			return err
		}
		finish := prepare(given)
		given = Counts{}
		return finish()
	}
	for i, source := range q.sources {
		if source.reader == nil {
			given.Patterns = append(given.Patterns, source.text)
			continue
		}
		if err := flush(); err != nil {
			return err
		}
		if err := q.countFile(source.reader, prepare); err != nil {
			q.sources[i].reader = nil // A worker may still wait in it, for input that never comes.
			return err
		}
	}
	return flush()
}

// countHere fills in the counts of some patterns, on the calling goroutine.
func (q *inquiry) countHere(c *Counts) error {
	for q.named && len(c.Names) < len(c.Patterns) {
		c.Names = append(c.Names, "")
	}
	c.Counts = slices.Grow(c.Counts[:0], len(c.Patterns))[:len(c.Patterns)]
	size, ctx := shard.Batch*q.batchFactor, work.OnOneCore(q.ctx)
	for lo := 0; lo < len(c.Patterns); lo += size {
		hi := min(len(c.Patterns), lo+size)
		if err := q.index.CountBatch(ctx, c.Patterns[lo:hi], c.Counts[lo:hi]); err != nil {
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
func (q *inquiry) countFile(reader *input.PatternReader, prepare func(Counts) func() error) error {
	var reading, finishing sync.Mutex
	handedOut := 0 // bytes
	previous := make(chan struct{})
	close(previous)
	ctx, stop := context.WithCancelCause(q.ctx)
	defer stop(nil)
	worker := func() {
		buffer := make([]byte, chunkBytes*max(1, q.batchFactor/3))
		var own Counts
		for {
			reading.Lock()
			// Chunks start small, so that the last one of a short file does not leave the other cores idle.
			size := min(len(buffer), max(chunkBytes/2, handedOut/(4*runtime.GOMAXPROCS(0))))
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
	q.sayNotes(reader.Notes())
	return nil
}
