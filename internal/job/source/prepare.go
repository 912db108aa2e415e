package source

import (
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/input"
)

// A preparedBatch has copies of some documents in a row, most of them ready for a builder.
type preparedBatch struct {
	documents []input.Document
	prepared  []*build.Prepared // nil for one that came before the builder did
	bytes     int
}

// Bytes makes reading pause while a shard is being built.
func (b *preparedBatch) Bytes() int { return b.bytes }

// readPrepared is Read, but reads on all cores, and prepares the documents there once there is a builder.
func (s *Source) readPrepared(builder *atomic.Pointer[build.Builder],
	use func(*input.Document, *build.Prepared) error) error {
	// What waits adds to a build's peak of memory, so it is little, and large documents take turns.
	const mostWaiting, largeDocument = 16 << 20, 16 << 20
	s.files.MaxBacklog, s.files.LargeBytes = mostWaiting, largeDocument
	newWorker := func() func(*preparedBatch, input.Document) error {
		var preparer *build.Preparer
		return func(batch *preparedBatch, read input.Document) error {
			d := input.Clone(read)
			if b := builder.Load(); b != nil && preparer == nil {
				preparer = b.NewPreparer()
			}
			var prepared *build.Prepared
			// The selection may give a document other labels, and a large one would need a second copy.
			if preparer != nil && !s.selector.decides() && textBytes(&d) < largeDocument {
				prepared = preparer.Prepare(s.selector.stored(d.Labels), builderParts(nil, &d))
				batch.bytes += prepared.Bytes()
			}
			batch.documents, batch.prepared = append(batch.documents, d), append(batch.prepared, prepared)
			batch.bytes += textBytes(&d) + documentOverhead
			return nil
		}
	}
	err := input.ReadParallel(s.files.Reader, newWorker, func(batch *preparedBatch, before int64) error {
		for i := range batch.documents {
			d := &batch.documents[i]
			d.Name = s.files.NameOf(d.Name, before+int64(i))
			if !s.keeps(d) {
				continue
			}
			if err := use(d, batch.prepared[i]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.selector.report()
}

// documentOverhead is about what a waiting document takes beside its text.
const documentOverhead = 512

func textBytes(d *input.Document) (total int) {
	for _, part := range d.Parts {
		total += len(part.Text)
	}
	return total
}

func builderParts(parts []build.Part, d *input.Document) []build.Part {
	for _, part := range d.Parts {
		parts = append(parts, build.Part(part))
	}
	return parts
}
