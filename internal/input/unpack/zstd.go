package unpack

import (
	"bufio"
	"io"
	"runtime"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/memory"
)

// usualWindow is the most that the zstd program takes without --long. It needs no planning.
const usualWindow = 128 << 20

var errWindow = note.Refuse("its zstd window needs more memory than is free, or is over the limit of 2 GiB; " +
	"allow twice the window (see ulimit -v), or unpack it with zstd -d --long=31 FILE")

// Go ends the process when memory is refused, so a large window is planned before it is taken. The windows of
// all workers together get half of what was free.
var largeWindows = sync.OnceValue(func() *windowBudget {
	b := &windowBudget{total: uint64(memory.Available()) / 2}
	b.freed.L = new(sync.Mutex)
	return b
})

type windowBudget struct {
	total, taken uint64
	freed        sync.Cond
}

// take waits until a window fits beside the others.
func (b *windowBudget) take(window uint64) {
	b.freed.L.Lock()
	defer b.freed.L.Unlock()
	for b.taken+window > b.total {
		b.freed.Wait()
	}
	b.taken += window
}

func (b *windowBudget) give(window uint64) {
	b.freed.L.Lock()
	defer b.freed.L.Unlock()
	b.taken -= window
	b.freed.Broadcast()
}

// A zstdDecoder is kept from one stream to the next, unless its window is large.
type zstdDecoder struct {
	*zstd.Decoder
	planned uint64 // of the budget
}

func (d *zstdDecoder) open(from *bufio.Reader) (_ io.Reader, err error) {
	budget, window := largeWindows(), firstWindow(from)
	limit := max(usualWindow, min(maxWindow, budget.total))
	if window > limit {
		return nil, errWindow
	}
	if d.planned > 0 || window > usualWindow {
		d.close()
	}
	if window > usualWindow {
		budget.take(window)
		d.planned = window
	}
	if d.Decoder != nil {
		return d, d.Reset(from)
	}
	d.Decoder, err = zstd.NewReader(from, zstd.WithDecoderMaxWindow(limit), zstd.WithDecoderConcurrency(1),
		zstd.WithDecoderLowmem(true))
	return d, err
}

// firstWindow returns 0 if the stream does not start with the header of a frame of data.
func firstWindow(from *bufio.Reader) uint64 {
	start, _ := from.Peek(zstd.HeaderMaxSize) // An error comes again at the next read.
	var header zstd.Header
	if header.Decode(start) != nil {
		return 0
	}
	if header.SingleSegment {
		return header.FrameContentSize
	}
	return header.WindowSize
}

func (d *zstdDecoder) close() {
	if d.Decoder != nil {
		d.Close()
		d.Decoder = nil
	}
	if d.planned > 0 {
		runtime.GC() // The next window can then have this one's memory.
		largeWindows().give(d.planned)
		d.planned = 0
	}
}

// IsLarge reports whether the unpacker holds memory that other workers may be waiting for.
func (u *Unpacker) IsLarge() bool { return u.zstd.planned > 0 }
