package mine

import (
	"math"
	"sync"

	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
)

const (
	// A piece has up to this many rows, and a small collection still has many pieces.
	pieceRows, fewPieces = 1 << 15, 16
	// A core runs ahead of the caller by at most this many batches of about this many entries.
	batchesAhead, batchEntries = 16, 1 << 14
)

// A batch carries repeats from the core that found them to the caller's.
type batch struct {
	repeats []Repeat
	holders []listing.Entry
}

var batches = sync.Pool{New: func() any { return new(batch) }}

// add reports whether the batch is full.
func (b *batch) add(r Repeat) bool {
	b.holders = append(b.holders, r.Holders...)
	r.Holders = b.holders[len(b.holders)-len(r.Holders):]
	b.repeats = append(b.repeats, r)
	return 8*len(b.repeats)+len(b.holders) >= batchEntries
}

// A pipeline hands out pieces of the rows, and queues their results in the same order.
type pipeline struct {
	job    *work.Job
	sorted *suffix.Sorted
	queue  chan chan *batch
	quit   chan struct{}

	mu   sync.Mutex
	next int
}

// Repeats passes use each substring that occurs at least twice, and that no byte extends on
// either side without losing an occurrence. It ends when use returns false. The order does not
// depend on the cores.
func Repeats(job *work.Job, sorted *suffix.Sorted, bounds Bounds, use func(Repeat) bool) error {
	bounds.MaxLength = min(bounds.MaxLength, math.MaxInt32-1)
	job.Begin(work.Mine, sorted.Len())
	cores := work.Workers(sorted.Len() / pieceRows)
	p := &pipeline{job: job, sorted: sorted, queue: make(chan chan *batch, 2*cores), quit: make(chan struct{})}
	var workers sync.WaitGroup
	defer workers.Wait() // The caller frees the rows.
	defer close(p.quit)
	for range cores {
		workers.Go(func() { p.work(bounds) })
	}
	for lo := 0; lo < sorted.Len(); lo += p.size() {
		for b := range <-p.queue {
			for _, r := range b.repeats {
				if !use(r) {
					return nil
				}
			}
			b.repeats, b.holders = b.repeats[:0], b.holders[:0]
			batches.Put(b)
		}
		if err := job.Advance(p.size()); err != nil {
			return err
		}
	}
	return nil
}

func (p *pipeline) size() int { return min(pieceRows, p.sorted.Len()/fewPieces+1) }

// take returns the first row of the next piece, and where its results go, or nil at the end.
func (p *pipeline) take() (lo int, out chan *batch) {
	p.mu.Lock()
	defer p.mu.Unlock()
	lo, out = p.next, make(chan *batch, batchesAhead)
	if lo >= p.sorted.Len() || !send(p, p.queue, out) {
		return 0, nil
	}
	p.next += p.size()
	return lo, out
}

func send[T any](p *pipeline, to chan T, value T) bool {
	select {
	case to <- value:
		return true
	case <-p.quit:
		return false
	}
}

func (p *pipeline) work(bounds Bounds) {
	m := &miner{Bounds: bounds, sorted: p.sorted, latest: make([]int32, p.sorted.Documents())}
	for lo, out := p.take(); out != nil; lo, out = p.take() {
		b := batches.Get().(*batch)
		flush := func() bool {
			full := b
			b = batches.Get().(*batch)
			return send(p, out, full)
		}
		m.use = func(r Repeat) bool { return !b.add(r) || flush() }
		m.piece(p.job, lo, lo+p.size())
		send(p, out, b)
		close(out)
	}
}
