package source

import (
	"sync"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
)

// A Gatherer adds a document to a batch. Its group is its place in the roster's values, or -1 if it is not kept.
type Gatherer[B any] func(batch *B, d *input.Document, group int) error

// Gather is for a job that works on whole batches of files' documents, and so must know in its workers which are kept.
// Join gets the batches in order. The roster's values come in no certain order.
func Gather[B any](s *Source, newWorker func() Gatherer[B], join func(*B) error) error {
	var mu sync.Mutex
	number := int64(0)
	admit := func(d *input.Document) int {
		mu.Lock()
		defer mu.Unlock()
		number++
		group, isKept := s.Admit(docfreq.Document{Name: s.files.NameOf(d.Name, number-1)}, d.Labels)
		if !isKept {
			return -1
		}
		return group
	}
	if !s.selector.looksAtEach() {
		admit = func(*input.Document) int { return 0 }
	}
	if s.selector.table != nil && s.files.NumbersDocuments() { // Only a single worker knows each one's name.
		s.files.MaxWorkers = 1
	}
	err := ReadBatches(s, func() func(*B, input.Document) error {
		add := newWorker()
		return func(batch *B, d input.Document) error { return add(batch, &d, admit(&d)) }
	}, func(batch *B, _ int64) error { return join(batch) })
	if err != nil || s.files.passes > 1 {
		return err
	}
	return s.ReportSelection()
}
