package spool

import (
	"bufio"
	"bytes"
	"container/heap"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/radix"
	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A Sorter puts any number of records in the order of their keys, by an external merge sort. Its [Batch]es each sort
// what fits their memory into a run of a spool, and the runs are merged as they are read.
type Sorter struct {
	ctx    context.Context
	space  *Space
	memory int // for reading runs

	mu    sync.Mutex
	spool *Spool
	runs  [][2]int64 // where each starts and ends
}

// NewSorter returns an empty sorter, whose merging takes about some bytes. The space may not have a prefix.
func NewSorter(ctx context.Context, space *Space, memory int) *Sorter {
	return &Sorter{ctx: ctx, space: space, memory: memory, spool: space.New("")}
}

// Release gives back its memory and its file.
func (s *Sorter) Release() { s.spool.Release() }

// A Batch adds records to a sorter for one goroutine. The caller must Flush it.
type Batch struct {
	sorter *Sorter
	memory int
	// records has each as the lengths of its key and its value, and then those.
	records []byte
	// order has the first four bytes of each key, above its record's offset.
	order, spare []uint64
	err          error
}

// NewBatch returns one that holds about some bytes at most.
func (s *Sorter) NewBatch(memory int) *Batch {
	const longestRun = 32 << 20 // Longer ones sort no faster.
	return &Batch{sorter: s, memory: min(memory/2, longestRun)}
}

// Add copies a record. Keys whose first four bytes are well spread sort fastest. An error comes from Flush.
func (b *Batch) Add(key, value []byte) {
	var head [4]byte
	copy(head[:], key)
	b.order = append(b.order, uint64(binary.BigEndian.Uint32(head[:]))<<32|uint64(len(b.records)))
	b.records = appendRecord(b.records, key, value)
	if len(b.records)+16*len(b.order) >= b.memory {
		b.writeRun()
	}
}

func appendRecord(out, key, value []byte) []byte {
	out = binary.AppendUvarint(out, uint64(len(key)))
	out = binary.AppendUvarint(out, uint64(len(value)))
	return append(append(out, key...), value...)
}

// recordAt takes an entry of the order.
func (b *Batch) recordAt(entry uint64) (key, whole []byte) {
	rest := b.records[uint32(entry):]
	keyLength, n := binary.Uvarint(rest)
	valueLength, m := binary.Uvarint(rest[n:])
	return rest[n+m:][:keyLength], rest[:n+m+int(keyLength+valueLength)]
}

func (b *Batch) sort() {
	b.spare = slices.Grow(b.spare[:0], len(b.order))
	radix.Sort(b.order, b.spare[:len(b.order)], 32, 32)
	byKey := func(one, other uint64) int {
		oneKey, _ := b.recordAt(one)
		otherKey, _ := b.recordAt(other)
		return bytes.Compare(oneKey, otherKey)
	}
	for lo, hi := 0, 1; lo < len(b.order); hi++ {
		if hi == len(b.order) || b.order[hi]>>32 != b.order[lo]>>32 {
			slices.SortFunc(b.order[lo:hi], byKey)
			lo = hi
		}
	}
}

func (b *Batch) writeRun() {
	if len(b.order) == 0 {
		return
	}
	b.sort()
	s := b.sorter
	s.mu.Lock()
	defer s.mu.Unlock()
	start := s.spool.Size
	var offsets [256]uint32
	for some := range slices.Chunk(b.order, len(offsets)) { // The records lie anywhere, so their misses must overlap.
		for i, entry := range some {
			offsets[i] = uint32(entry)
		}
		raw.EachPrefetched(b.records, offsets[:len(some)], func(lo, hi int) {
			for _, entry := range some[lo:hi] {
				_, whole := b.recordAt(entry)
				_, b.err = s.spool.Write(whole) // The spool keeps its first error.
			}
		})
	}
	s.runs = append(s.runs, [2]int64{start, s.spool.Size})
	b.records, b.order = b.records[:0], b.order[:0]
}

// Flush hands the sorter all that has been added, and frees the batch's memory.
func (b *Batch) Flush() error {
	b.writeRun()
	b.records, b.order, b.spare = nil, nil, nil
	return b.err
}

// Each passes use the records in order, each valid during that call. It may be called again.
func (s *Sorter) Each(use func(key, value []byte) error) error {
	const bytesOfRun = 1 << 16
	widest := max(2, s.memory/bytesOfRun)
	for len(s.runs) > widest {
		if err := s.joinRuns(widest); err != nil {
			return err
		}
	}
	return s.merge(s.runs, use)
}

// joinRuns makes one run of every so many, as there are too many to read at once.
func (s *Sorter) joinRuns(width int) error {
	joined := s.space.New("")
	var runs [][2]int64
	var record []byte
	for some := range slices.Chunk(s.runs, width) {
		start := joined.Size
		err := s.merge(some, func(key, value []byte) error {
			record = appendRecord(record[:0], key, value)
			_, err := joined.Write(record)
			return err
		})
		if err != nil {
			return err
		}
		runs = append(runs, [2]int64{start, joined.Size})
	}
	s.spool.Release()
	s.spool, s.runs = joined, runs
	return nil
}

func (s *Sorter) merge(runs [][2]int64, use func(key, value []byte) error) error {
	if err := s.spool.Flush(); err != nil {
		return err
	}
	var open cursors
	for _, run := range runs {
		c := &cursor{from: s.spool.Reader(run[0], run[1])}
		if err := c.next(); err != nil { // No run is empty.
			return err
		}
		open = append(open, c)
	}
	heap.Init(&open)
	for count := 0; len(open) > 0; count++ {
		if count%1024 == 0 && s.ctx.Err() != nil {
			return s.ctx.Err()
		}
		least := open[0]
		if err := use(least.key, least.value); err != nil {
			return err
		}
		switch err := least.next(); {
		case err == nil:
			heap.Fix(&open, 0)
		case errors.Is(err, io.EOF):
			heap.Pop(&open)
		default:
			return err
		}
	}
	return nil
}

// A cursor is at a record of a run.
type cursor struct {
	from       *bufio.Reader
	key, value []byte
	buffer     []byte
}

func (c *cursor) next() error {
	keyLength, err := binary.ReadUvarint(c.from)
	if err != nil {
		return err
	}
	valueLength, err := binary.ReadUvarint(c.from)
	if err != nil {
		return err
	}
	length := int(keyLength + valueLength)
	c.buffer = slices.Grow(c.buffer[:0], length)[:length]
	c.key, c.value = c.buffer[:keyLength], c.buffer[keyLength:]
	_, err = io.ReadFull(c.from, c.buffer)
	return err
}

// cursors are a heap, with the least key first.
type cursors []*cursor

func (h cursors) Len() int           { return len(h) }
func (h cursors) Less(i, k int) bool { return bytes.Compare(h[i].key, h[k].key) < 0 }
func (h cursors) Swap(i, k int)      { h[i], h[k] = h[k], h[i] }
func (h *cursors) Push(c any)        { *h = append(*h, c.(*cursor)) }

func (h *cursors) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
