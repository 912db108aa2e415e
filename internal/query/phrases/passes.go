package phrases

import (
	"context"
	"errors"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Document is what a [Cutter] has kept of one.
type Document struct {
	Pieces []byte
	Number int64  // No two of one pass have the same.
	Group  int    // from 0
	Salt   uint64 // a hash of the group's value, or 0 without groups
}

// A Reader passes each document once to one of some functions, each of which runs on a core of its own.
type Reader func(workers []func(Document)) error

// Means are the memory and the disk of one process.
type Means struct {
	Ctx   context.Context
	Space *spool.Space
	// Memory is for the tables of one pass, or for sorting. The spools of the space have their own.
	Memory int
}

func (m Means) newSorter() *spool.Sorter { return spool.NewSorter(m.Ctx, m.Space, m.Memory/8) }

// NewSums returns empty ones.
func (m Means) NewSums() Sums { return Sums{m.newSorter()} }

// Local makes the passes of a search in this process.
type Local struct {
	Means
	Rule *Rule
	Read Reader
}

// A consumer is what one core does with the phrases of one pass.
type consumer interface {
	begin(Document)
	add(*block)
	end()
	finish() error
}

// workers returns how many cores can each have some bytes.
func (l Local) workers(bytes int) int { return max(1, min(work.Cores(l.Ctx), l.Memory/bytes)) }

func (l Local) pass(workers int, newConsumer func() consumer) error {
	consumers, takers := make([]consumer, workers), make([]func(Document), workers)
	for i := range consumers {
		c := newConsumer()
		phrases := &lister{Rule: l.Rule, use: c.add}
		consumers[i], takers[i] = c, func(d Document) {
			c.begin(d)
			phrases.list(d.Pieces)
			c.end()
		}
	}
	if err := l.Read(takers); err != nil {
		return err
	}
	return work.Share(l.Ctx, workers, func(i int) error { return consumers[i].finish() })
}

// Sketch is the pass of a [Census].
func (l Local) Sketch(cells int) (Sketch, error) {
	sum, mu := raw.NewTable[uint32](cells), new(sync.Mutex)
	return sum, l.pass(l.workers(2*4*cells), func() consumer {
		return &sketcher{cells: raw.NewTable[uint32](cells), sum: sum, mu: mu}
	})
}

// Mark is the pass of a [Census].
func (l Local) Mark(sketch Sketch, bars []int64) (Filter, error) {
	sum, mu := sketch.NewMarks(), new(sync.Mutex)
	return sum, l.pass(l.workers(2*8*len(sum)), func() consumer {
		return &marker{sketch: sketch, bars: bars, own: sketch.NewMarks(), sum: sum, mu: mu}
	})
}

// Count is the pass of a [Census].
func (l Local) Count(filter Filter) (Sums, error) {
	const leastBytes = 4 << 20
	sums, workers := l.NewSums(), l.workers(leastBytes)
	share := l.Memory / workers / 2
	return sums, l.pass(workers, func() consumer { return newTally(filter, share, sums.NewBatch(share)) })
}

// ErrChanged means that two passes did not meet the same documents.
var ErrChanged = errors.New("the input changed while it was read; run the job again")
