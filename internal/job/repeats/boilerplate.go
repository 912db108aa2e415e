package repeats

import (
	"bytes"
	"cmp"
	"sync"

	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/query/phrases"
)

// A lineSet has lines without the white space at their ends. Nil has none.
type lineSet struct {
	lines map[string]struct{}
	// lengths has a bit for each first byte and length that they have, modulo 64. It spares most lines the map.
	lengths [256]uint64
}

func (s *lineSet) add(core []byte) {
	s.lines[string(core)] = struct{}{}
	s.lengths[core[0]] |= 1 << (len(core) % 64)
}

func (s *lineSet) has(line []byte) bool {
	if s == nil {
		return false
	}
	core := bytes.TrimSpace(line)
	if len(core) == 0 || s.lengths[core[0]]>>(len(core)%64)&1 == 0 {
		return false
	}
	_, isThere := s.lines[string(core)]
	return isThere
}

// lineCensus reads the text that the first pass has kept.
type lineCensus struct{ phrases.Local }

func (lineCensus) Sizes() []int64 { return []int64{1} } // Only scores need them.

// findBoilerplate finds the lines that enough documents have, as the job phrases does.
func (f *Finder) findBoilerplate(scratch *spool.Space) error {
	const bytesOfLine, mostForTables = 80, 256 << 20
	rule, room := &phrases.Rule{Lines: true}, f.task.Budget.Spare()/4
	means := phrases.Means{Ctx: f.Ctx, Space: scratch, Memory: int(min(room, mostForTables))}
	read := func(workers []func(phrases.Document)) error { return f.readLines(rule, workers) }
	search := phrases.Search{
		Means: means, Rule: rule, Census: lineCensus{phrases.Local{Means: means, Rule: rule, Read: read}},
		MinDocuments: int64(f.Boilerplate), TextBytes: f.Summary.Bytes,
	}
	f.boilerplate = &lineSet{lines: map[string]struct{}{}}
	left := room
	return search.Run(func(row *phrases.Row) error {
		left -= int64(len(row.Text) + bytesOfLine)
		if left < 0 {
			return option.Errorf("the lines that %d documents have take over %s; raise {boilerplate}, or {memory}",
				f.Boilerplate, words.Bytes(room))
		}
		f.boilerplate.add(row.Text)
		return nil
	})
}

// A stored document is its parts in a row in the text.
type stored struct {
	number, start int64
	sizes         []int
}

// readLines is a phrases.Reader. It takes only as many cores as can each hold the largest document.
func (f *Finder) readLines(rule *phrases.Rule, workers []func(phrases.Document)) error {
	const batchBytes, copiesOfDocument = 256 << 10, 3
	workers = workers[:max(1, min(int64(len(workers)), f.task.Budget.Spare()/2/(copiesOfDocument*f.largest+1)))]
	batches, failures := make(chan []stored), make([]error, len(workers)+1)
	var running sync.WaitGroup
	for i, use := range workers {
		running.Go(func() { failures[i] = f.passLines(rule, batches, use) })
	}
	var batch []stored
	failures[len(workers)] = f.eachDocument(func(e *copier.Entry, start int64) error {
		if len(batch) > 0 && start+e.Number-batch[0].start-batch[0].number > batchBytes {
			batches <- batch
			batch = nil
		}
		batch = append(batch, stored{e.Number, start, e.Sizes})
		return nil
	})
	batches <- batch
	close(batches)
	running.Wait()
	return cmp.Or(failures...)
}

// passLines goes on after a failure, so that the sender is never left waiting.
func (f *Finder) passLines(rule *phrases.Rule, batches <-chan []stored, use func(phrases.Document)) (failure error) {
	cutter, _ := rule.NewCutter(f.Ctx) // Only an expression can fail.
	var buffer, pieces []byte
	for batch := range batches {
		for _, d := range batch {
			pieces = pieces[:0]
			for _, size := range d.sizes {
				text, err := f.text.View(d.start, size, &buffer)
				pieces, failure = cutter.Append(pieces, text, false), cmp.Or(failure, err)
				d.start += int64(size)
			}
			use(phrases.Document{Pieces: pieces, Number: d.number})
		}
	}
	return failure
}
