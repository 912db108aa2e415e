package fold

import "sync"

// A Batch holds some folded patterns.
type Batch struct {
	folder   *Folder
	buffer   []byte
	patterns [][]byte
}

// Fold returns the folded patterns, which are valid until the next call.
func (b *Batch) Fold(patterns [][]byte) [][]byte {
	b.buffer, b.patterns = b.buffer[:0], b.patterns[:0]
	for _, pattern := range patterns {
		start := len(b.buffer)
		b.buffer = b.folder.AppendPattern(b.buffer, pattern) // If this moves, the earlier patterns keep the old array.
		b.patterns = append(b.patterns, b.buffer[start:])
	}
	return b.patterns
}

// Batches lends out batches, so that a query allocates none.
type Batches struct{ pool sync.Pool }

// NewBatches returns a pool for some settings.
func NewBatches(s Settings) *Batches {
	return &Batches{sync.Pool{New: func() any { return &Batch{folder: NewFolder(s)} }}}
}

// Get returns a batch, which the caller should Put back.
func (p *Batches) Get() *Batch { return p.pool.Get().(*Batch) }

// Put hands a batch to the next query.
func (p *Batches) Put(b *Batch) { p.pool.Put(b) }

// Respell replaces a letter in the patterns that Fold returned.
func (b *Batch) Respell(from, to byte) {
	for _, pattern := range b.patterns {
		Respell(pattern, from, to)
	}
}
