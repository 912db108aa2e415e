package spool

import (
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// BucketCount is how many buckets there are.
const BucketCount = 256

// Buckets sort records without pointers roughly, so that one bucket at a time fits in memory. Like a Spool, they are
// first written and then read, and their exported fields serve another process.
type Buckets[Record any] struct {
	Spool  *Spool
	Pieces [BucketCount][]Piece

	waiting   [BucketCount][]Record
	pieceSize int // in records
}

// A Piece is some records of one bucket that lie together.
type Piece struct {
	Offset int64
	Count  int
}

// NewBuckets returns empty buckets, whose buffers take up to some bytes.
func NewBuckets[Record any](to *Spool, bufferBytes int64) *Buckets[Record] {
	size := len(raw.Bytes(make([]Record, 1)))
	return &Buckets[Record]{Spool: to, pieceSize: max(16, int(min(bufferBytes/BucketCount, 1<<16))/size)}
}

// Add puts a record into a bucket. An error comes from Flush.
func (b *Buckets[Record]) Add(bucket uint8, record Record) {
	b.waiting[bucket] = append(b.waiting[bucket], record)
	if len(b.waiting[bucket]) == b.pieceSize {
		b.write(bucket)
	}
}

func (b *Buckets[Record]) write(bucket uint8) {
	b.Pieces[bucket] = append(b.Pieces[bucket], Piece{b.Spool.Size, len(b.waiting[bucket])})
	_, _ = b.Spool.Write(raw.Bytes(b.waiting[bucket])) // The spool keeps its first error.
	b.waiting[bucket] = b.waiting[bucket][:0]
}

// Flush ends the writing.
func (b *Buckets[Record]) Flush() error {
	for bucket := range b.waiting {
		if len(b.waiting[bucket]) > 0 {
			b.write(uint8(bucket))
		}
		b.waiting[bucket] = nil
	}
	return b.Spool.Flush()
}

// Count returns the records in a bucket.
func (b *Buckets[Record]) Count(bucket int) (count int) {
	for _, piece := range b.Pieces[bucket] {
		count += piece.Count
	}
	return count
}

// Each passes use the records of a bucket, in the order in which they were added, a piece at a time.
func (b *Buckets[Record]) Each(bucket int, use func([]Record)) error {
	var records []Record
	for _, piece := range b.Pieces[bucket] {
		records = slices.Grow(records[:0], piece.Count)[:piece.Count]
		if _, err := b.Spool.ReadAt(raw.Bytes(records), piece.Offset); err != nil {
			return err
		}
		use(records)
	}
	return nil
}
