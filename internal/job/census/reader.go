package census

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/query/phrases"
)

// A reader gives the passes their documents. It keeps what the first has cut out of them, if that fits in memory, or if
// the input is a pipe. Otherwise each pass reads the source again.
type reader struct {
	*source.Source
	settings
	// places, if not nil, numbers the groups by their values, in place of this source's roster.
	places map[string]int

	passes   int
	mostKept int64
	kept     *spool.Spool // nil once it would be too large
	lengths  []int        // of its batches
}

// A batch has some documents in a row, each as a header and its pieces.
type batch struct{ data []byte }

// A header has a document's number, salt, group, and the length of its pieces.
const headerBytes = 8 + 8 + 4 + 4

const batchBytes, singleBytes = 256 << 10, 16 << 10

// Bytes makes reading pause while too many wait.
func (b *batch) Bytes() int { return cap(b.data) }

// Batches are recycled. Those of one document are kept apart, as very many of them may wait at once.
var batches, singles = sync.Pool{New: newBatch}, sync.Pool{New: newBatch}

func newBatch() any { return new(batch) }

// recycle drops a batch that is larger than some bytes, which would keep its memory for every later one.
func (b *batch) recycle(pool *sync.Pool, largest int) {
	if cap(b.data) <= largest {
		b.data = b.data[:0]
		pool.Put(b)
	}
}

func (b *batch) each(use func(phrases.Document)) {
	numbers := binary.LittleEndian
	for rest := b.data; len(rest) > 0; {
		end := headerBytes + int(numbers.Uint32(rest[20:]))
		use(phrases.Document{
			Number: int64(numbers.Uint64(rest)), Salt: numbers.Uint64(rest[8:]), Group: int(numbers.Uint32(rest[16:])),
			Pieces: rest[headerBytes:end],
		})
		rest = rest[end:]
	}
}

// read is a phrases.Reader.
func (r *reader) read(workers []func(phrases.Document)) error {
	waiting := make(chan *batch)
	var running sync.WaitGroup
	for _, use := range workers[1:] {
		running.Go(func() { serve(waiting, use) })
	}
	// Under a cap, not every core can hold a large document. Reading waits for the first worker to take each of those.
	var first sync.Mutex
	useFirst := func(d phrases.Document) {
		first.Lock()
		defer first.Unlock()
		workers[0](d)
	}
	running.Go(func() { serve(waiting, useFirst) })
	defer running.Wait()
	defer close(waiting)
	largest := int(r.Budget.Spare()) / 16 / len(workers)
	pass := func(b *batch) {
		if len(b.data) > max(largest, 2*batchBytes) {
			b.each(useFirst)
		} else {
			waiting <- b
		}
	}
	r.passes++
	if r.passes > 1 && r.kept != nil {
		return r.readKept(pass)
	}
	return r.readSource(pass)
}

func serve(waiting <-chan *batch, use func(phrases.Document)) {
	for b := range waiting {
		b.each(use)
		b.recycle(&batches, 4*batchBytes)
	}
}

func (r *reader) readKept(pass func(*batch)) error {
	defer r.EndStage()
	offset := int64(0)
	for _, length := range r.lengths {
		r.Advance("count", float64(offset)/float64(r.kept.Size))
		b := batches.Get().(*batch)
		b.data = slices.Grow(b.data, length)[:length]
		if _, err := r.kept.ReadAt(b.data, offset); err != nil || r.Ctx.Err() != nil {
			return errors.Join(err, r.Ctx.Err())
		}
		pass(b)
		offset += int64(length)
	}
	return nil
}

func (r *reader) readSource(pass func(*batch)) error {
	open := batches.Get().(*batch)
	finish := func(b *batch) error {
		err := r.keep(b)
		pass(b)
		return err
	}
	err := source.JudgeEach(r.Source, r.trial(), func(v *source.Verdict[batch]) error {
		if err := r.fillHeader(v); err != nil {
			return err
		}
		if len(v.Finding.data) >= batchBytes {
			return finish(v.Finding)
		}
		open.data = append(open.data, v.Finding.data...)
		v.Finding.recycle(&singles, singleBytes)
		if len(open.data) < batchBytes {
			return nil
		}
		full := open
		open = batches.Get().(*batch)
		return finish(full)
	})
	if err != nil {
		return err
	}
	if err := finish(open); err != nil || r.kept == nil {
		return err
	}
	return r.kept.Flush()
}

func (r *reader) fillHeader(v *source.Verdict[batch]) error {
	group, salt := v.Group, uint64(0)
	if r.HasGroups {
		value := r.Roster().Values[v.Group]
		salt = phrases.Hash([]byte(value))
		if place, isKnown := r.places[value]; isKnown {
			group = place
		} else if r.places != nil {
			return phrases.ErrChanged
		}
	}
	numbers, header := binary.LittleEndian, v.Finding.data
	numbers.PutUint64(header, uint64(v.Number))
	numbers.PutUint64(header[8:], salt)
	numbers.PutUint32(header[16:], uint32(group))
	numbers.PutUint32(header[20:], uint32(len(header)-headerBytes))
	return nil
}

func (r *reader) keep(b *batch) error {
	if r.kept == nil {
		return nil
	}
	isRepeatable := r.Files() == nil || r.Files().IsRepeatable()
	if isRepeatable && r.kept.Size+int64(len(b.data)) > r.mostKept {
		r.kept.Release()
		r.kept, r.lengths = nil, nil
		return nil
	}
	r.lengths = append(r.lengths, len(b.data))
	_, err := r.kept.Write(b.data)
	return err
}

// isIndexOfWords reports whether the source has done the folding.
func isIndexOfWords(s *source.Source) bool {
	const withinWords = fold.NFKC | fold.Case | fold.Unicode | fold.Space
	return s.Index() != nil && s.Settings()&^withinWords == fold.Words
}

// WordsOf returns the folding that a source's phrases have. An index of words keeps the rules that it was built with.
func WordsOf(s *source.Source) fold.Settings {
	if isIndexOfWords(s) {
		return s.Settings()
	}
	return fold.NewWords
}

// trial cuts each document into a batch of its own, with room for its header.
func (r *reader) trial() source.Trial[batch] {
	isWords := r.Rule.HasWords() && isIndexOfWords(r.Source)
	t := source.Trial[batch]{AsSearched: isWords, NewJudge: func() source.Judge[batch] {
		cutter, _ := r.Rule.NewCutter(r.Ctx) // The request has been checked.
		return func(d *input.Document) (*batch, error) {
			b := singles.Get().(*batch)
			b.data = append(b.data, make([]byte, headerBytes)...)
			for _, part := range d.Parts {
				b.data = cutter.Append(b.data, part.Text, isWords)
			}
			if len(b.data) > math.MaxUint32 {
				return nil, source.Refusal(d, 0, errors.New("its phrases take over 4 GiB; split it"))
			}
			if len(b.data) == headerBytes {
				b.recycle(&singles, singleBytes)
				return nil, r.Ctx.Err()
			}
			return b, r.Ctx.Err()
		}
	}}
	switch anchor := r.Rule.Anchor(); {
	case len(anchor) > 0 && isWords && isRare(r.Index(), anchor):
		e := &excerpts{ctx: r.Ctx, rule: &r.Rule}
		t.Candidates, t.Excerpts = e.read, e.of
	case len(anchor) > 0 && isWords:
		t.Candidates = r.holders(docfreq.Pattern(anchor))
	case r.Rule.Regexp != "" && r.Settings() == 0:
		t.Candidates = r.holders(docfreq.Query{Any: [][]byte{[]byte(r.Rule.Regexp)}, Regexp: true})
	}
	return t
}

// holders is the short cut for an index: only the documents that match a query can have a phrase.
func (r *reader) holders(q docfreq.Query) func(*docfreq.Index) ([]int64, bool, error) {
	return func(index *docfreq.Index) (numbers []int64, canTell bool, _ error) {
		for d, err := range index.List(r.Ctx, q) {
			if err != nil {
				return nil, false, err
			}
			numbers = append(numbers, d.Number)
		}
		return numbers, true, nil
	}
}
