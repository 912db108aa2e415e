package input

import (
	"cmp"
	"context"
	"sync"
)

// A Sized batch tells its memory. ReadParallel then pauses while too much of it waits to be joined, as when the
// reader of the output has stalled.
type Sized interface{ Bytes() int }

const usualBacklog = 32 << 20

// A backlog counts the bytes of the results that wait to be joined.
type backlog struct {
	ctx          context.Context
	changed      sync.Cond
	total, limit int
}

func newBacklog(ctx context.Context, limit int) *backlog {
	b := &backlog{ctx: ctx, limit: cmp.Or(limit, usualBacklog)}
	b.changed.L = new(sync.Mutex)
	context.AfterFunc(ctx, func() { b.add(new(int), 0) })
	return b
}

// add counts some bytes in the total, and in the share of one unit.
func (b *backlog) add(share *int, bytes int) {
	b.changed.L.Lock()
	defer b.changed.L.Unlock()
	b.total += bytes
	*share += bytes
	b.changed.Broadcast()
}

// wait returns when there is room. A unit with no share goes on anyway, as the joining may be waiting for it.
// Share is nil before a new unit.
func (b *backlog) wait(share *int) {
	b.changed.L.Lock()
	defer b.changed.L.Unlock()
	for b.total > b.limit && (share == nil || *share > 0) && b.ctx.Err() == nil {
		b.changed.Wait()
	}
}

// count changes a number that workers may be waiting on.
func (b *backlog) count(number *int, by int) {
	b.changed.L.Lock()
	defer b.changed.L.Unlock()
	*number += by
	b.changed.Broadcast()
}

func (b *backlog) waitForZero(number *int) {
	b.changed.L.Lock()
	defer b.changed.L.Unlock()
	for *number > 0 && b.ctx.Err() == nil {
		b.changed.Wait()
	}
}
