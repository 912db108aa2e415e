package input

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
)

// Several workers read together like this. Each takes the next unit, which is one large file or a row of
// small ones, and uses its documents itself. A worker that finds no unit left becomes a helper, and
// from then on the others hand it blocks of records. Results gather in slots, which each unit lists in
// order, and one goroutine joins them unit by unit.

const (
	unitBytes, unitFiles = 1 << 20, 128
	slotDocuments        = 4096
	// A unit runs ahead of the joining by at most this many slots.
	slotsAhead = 1 << 12
)

type slot[B any] struct {
	result   B
	summary  note.Summary
	sequence bool
	badReads []Document
	backlog  *int  // of its unit
	bytes    int   // of the result
	file     *File // of the task that filled it, if that was shared
	err      error
	done     chan struct{}
}

type unit[B any] struct {
	files    []File
	slots    chan *slot[B]
	backlog  int // the bytes of its results that wait to be joined
	unjoined int // its slots that are listed, and one more until its turn has come
}

type sharedTask[B any] struct {
	slot *slot[B]
	run  func(*format.Parser) error
}

type team[B any] struct {
	ctx     context.Context
	units   chan *unit[B] // those that have been taken, in order
	tasks   chan sharedTask[B]
	helpers atomic.Int32
	reading sync.WaitGroup

	mu         sync.Mutex
	left       []File
	next       func() []File // gives more, when none are left
	backlog    *backlog
	largeBytes int
}

// A worker is one goroutine of a team.
type worker[B any] struct {
	*team[B]
	reader  *Reader
	consume func(*B, Document) error
	unit    *unit[B]
	current *slot[B]
	file    *File
	counted int64      // of the reader's BytesRead
	copies  []Document // waiting to be shared
	copied  int        // bytes
	// pending is how much has been read since the last document or block was passed on.
	pending int
	hasTurn bool // for that
	hadTurn bool // in this file, so its buffers are large
}

// ReadParallel is Read on all cores. Each worker gets a function from newWorker, which adds documents to a
// batch. Join gets the batches in the order of the input, each with the number of documents before it.
// The formats that number their documents leave the name empty: see NameOf.
func ReadParallel[B any](r *Reader, newWorker func() func(*B, Document) error,
	join func(batch *B, before int64) error) error {
	ctx, stop := context.WithCancel(r.Ctx)
	workers := r.Workers()
	t := &team[B]{
		ctx: ctx, next: r.nextFiles(),
		units: make(chan *unit[B], 16*workers), tasks: make(chan sharedTask[B], 2*workers),
	}
	t.backlog = newBacklog(ctx, r.MaxBacklog)
	t.largeBytes = cmp.Or(r.LargeBytes, math.MaxInt)
	defer stop()
	t.reading.Add(workers)
	for range workers {
		w := &worker[B]{team: t, reader: r.Again(), consume: newWorker()}
		w.reader.Ctx, w.reader.Crew, w.reader.Use = ctx, w, w.use
		if r.LargeBytes > 0 {
			w.reader.OnRead = w.watchSize
		}
		go w.work()
	}
	go func() {
		t.reading.Wait()
		close(t.units)
		close(t.tasks)
	}()
	for u := range t.units {
		if err := t.joinUnit(r, u, join); err != nil {
			return err
		}
	}
	return cmp.Or(r.Ctx.Err(), r.endReading())
}

func (t *team[B]) joinUnit(r *Reader, u *unit[B], join func(*B, int64) error) error {
	var failed *File
	for {
		t.backlog.count(&u.unjoined, -1)
		s, hasMore := <-u.slots
		if !hasMore {
			return nil
		}
		<-s.done
		t.backlog.add(s.backlog, -s.bytes)
		if s.file != nil && s.file == failed { // The rest of a file is left out after its first fault.
			continue
		}
		if s.summary.Documents > 0 && r.Documents > 0 && s.sequence != r.Sequence {
			return format.ErrMixed(u.files[0].Path)
		} else if s.summary.Documents > 0 {
			r.Sequence = s.sequence
		}
		before := int64(r.Documents)
		r.Absorb(&s.summary)
		r.BadReads = append(r.BadReads, s.badReads...)
		if err := join(&s.result, before); err != nil {
			return err
		}
		if s.err != nil && s.file != nil {
			failed = s.file
			s.err = r.afterFile(s.file, s.err)
		}
		if s.err != nil {
			return s.err
		}
	}
}

// take returns the next unit, or nil.
func (t *team[B]) take() *unit[B] {
	t.backlog.wait(nil)
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.left) == 0 {
		t.left = t.next()
	}
	count := 0
	for size := int64(0); count < min(len(t.left), unitFiles) && size < unitBytes; count++ {
		size += t.left[count].Weight()
	}
	if count == 0 {
		return nil
	}
	u := &unit[B]{files: t.left[:count], slots: make(chan *slot[B], slotsAhead), unjoined: 1}
	t.left = t.left[count:]
	select {
	case t.units <- u:
		return u
	case <-t.ctx.Done():
		return nil
	}
}

func (w *worker[B]) work() {
	defer w.reader.Close()
	for w.unit = w.take(); w.unit != nil; w.unit = w.take() {
		var err error
		for i := 0; err == nil && i < len(w.unit.files); i++ {
			w.file = &w.unit.files[i]
			err = w.reader.readEntry(w.file)
			err = w.reader.afterFile(w.file, cmp.Or(w.shareCopies(), err))
			w.passOn()
			if w.hadTurn {
				w.reader.Release()
				w.hadTurn = false
			}
		}
		w.open()
		w.finish(err)
		close(w.unit.slots)
	}
	w.helpers.Add(1)
	w.reading.Done()
	for task := range w.tasks {
		w.current = task.slot
		w.reader.Use = w.useHere
		w.finish(cmp.Or(w.ctx.Err(), task.run(&w.reader.Parser)))
	}
}

// list adds a slot to the unit.
func (w *worker[B]) list() *slot[B] {
	w.backlog.wait(&w.unit.backlog)
	w.backlog.count(&w.unit.unjoined, 1)
	s := &slot[B]{done: make(chan struct{}), backlog: &w.unit.backlog}
	select {
	case w.unit.slots <- s:
	case <-w.ctx.Done():
	}
	return s
}

func (w *worker[B]) open() {
	if w.current == nil {
		w.current = w.list()
	}
}

// finish hands over the slot being filled, with all that the reader has counted since the last.
func (w *worker[B]) finish(err error) {
	s, r := w.current, w.reader
	s.summary, s.sequence, s.err = r.Summary, r.Sequence, err
	s.summary.BytesRead -= w.counted
	w.counted, w.current = r.BytesRead, nil
	r.Summary = note.Summary{BytesRead: r.BytesRead}
	s.badReads, r.BadReads = r.BadReads, nil
	if result, isSized := any(&s.result).(Sized); isSized {
		s.bytes = result.Bytes()
		w.backlog.add(s.backlog, s.bytes)
	}
	close(s.done)
}

func (w *worker[B]) useHere(d Document) error { return w.consume(&w.current.result, d) }

// use takes a document of the worker's own unit. While helpers are idle, it gathers copies for them.
func (w *worker[B]) use(d Document) error {
	size := 0
	for _, part := range d.Parts {
		size += len(part.Text)
	}
	largestCopy := min(16<<20, w.largeBytes)
	w.passOn()
	r := w.reader
	r.Documents-- // It is counted again in the slot that it goes to.
	r.TextBytes -= int64(size)
	if w.helpers.Load() > 0 && size < largestCopy {
		w.copies, w.copied = append(w.copies, Clone(d)), w.copied+size
		if w.copied < format.BlockBytes && len(w.copies) < slotDocuments {
			return nil
		}
		return w.shareCopies()
	}
	if err := w.shareCopies(); err != nil {
		return err
	}
	r.Documents++
	r.TextBytes += int64(size)
	w.open()
	err := w.useHere(d)
	if r.Documents >= slotDocuments || r.TextBytes >= unitBytes {
		w.finish(nil)
	}
	return err
}

// Clone returns a document that stays valid.
func Clone(d Document) Document {
	d.Parts, d.Labels = slices.Clone(d.Parts), slices.Clone(d.Labels)
	d.Origins, d.Line.Text = slices.Clone(d.Origins), bytes.Clone(d.Line.Text)
	for i := range d.Parts {
		d.Parts[i].Text = bytes.Clone(d.Parts[i].Text)
	}
	return d
}

func (w *worker[B]) shareCopies() error {
	copies := w.copies
	if len(copies) == 0 {
		return nil
	}
	w.copies, w.copied = nil, 0
	return w.Share(func(r *format.Parser) error {
		for _, d := range copies {
			if err := r.Emit(d); err != nil {
				return err
			}
		}
		return nil
	})
}

// Share makes a worker a format.Crew.
func (w *worker[B]) Share(task func(*format.Parser) error) error {
	if err := w.shareCopies(); err != nil {
		return err
	}
	isLarge := w.passOn()
	w.open() // What the reader has noted so far comes first.
	w.finish(nil)
	s := w.list()
	s.file, w.reader.opening = w.file, nil // The task may refer to the source after its file is closed.
	if w.helpers.Load() > 0 && !isLarge {
		select {
		case w.tasks <- sharedTask[B]{s, task}:
			return w.ctx.Err()
		default:
		}
	}
	w.current, w.reader.Use = s, w.useHere
	w.finish(task(&w.reader.Parser))
	w.reader.Use = w.use
	return w.ctx.Err()
}
