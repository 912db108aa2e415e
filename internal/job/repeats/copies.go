package repeats

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/platform/spool"
)

// A document that equals an earlier one is dropped, however short it is. Mostly the cuts take all of it anyway. The
// others are told by their SHA-256, as an update tells documents apart.

// digestOf returns nil for a document of which the cuts would take all of any copy.
func (t settings) digestOf(d *input.Document) []byte {
	isShort := func(part input.Part) bool { return len(part.Text) < t.Rule.Bytes }
	if !t.FindsCopies || len(d.Parts) == 0 || t.Rule.MinDocuments == 2 && !slices.ContainsFunc(d.Parts, isShort) {
		return nil
	}
	digest := sha256.New()
	for _, part := range d.Parts {
		digest.Write(binary.LittleEndian.AppendUint64(nil, uint64(len(part.Text))))
		digest.Write(part.Text)
	}
	return digest.Sum(nil)
}

// A copyFinder sorts the documents by their digests, and then the copies among them by their numbers.
type copyFinder struct {
	byDigest, byNumber *spool.Sorter
	batch              *spool.Batch
	memory             int

	next    func() (int64, bool)
	nextOne int64 // the first copy that has not been asked about
	failure error
}

func (f *Finder) newCopyFinder(scratch *spool.Space) *copyFinder {
	c := &copyFinder{memory: int(f.task.Budget.Spare() / 8), nextOne: -1}
	c.byDigest, c.byNumber = spool.NewSorter(f.Ctx, scratch, c.memory), spool.NewSorter(f.Ctx, scratch, c.memory)
	c.batch = c.byDigest.NewBatch(c.memory)
	return c
}

func (c *copyFinder) add(e *copier.Entry) {
	if e.Digest != nil {
		c.batch.Add(binary.BigEndian.AppendUint64(e.Digest, uint64(e.Number)), nil)
	}
}

var errStopped = errors.New("no more copies are wanted")

// finish ends the adding. The caller must call stop.
func (c *copyFinder) finish() (stop func(), _ error) {
	if err := c.batch.Flush(); err != nil {
		return nil, err
	}
	var last []byte
	copies := c.byNumber.NewBatch(c.memory)
	err := c.byDigest.Each(func(key, _ []byte) error {
		if bytes.Equal(key[:sha256.Size], last) {
			copies.Add(key[sha256.Size:], nil)
		}
		last = append(last[:0], key[:sha256.Size]...)
		return nil
	})
	c.byDigest.Release()
	if err := errors.Join(err, copies.Flush()); err != nil {
		return nil, err
	}
	c.next, stop = iter.Pull(func(yield func(int64) bool) {
		c.failure = c.byNumber.Each(func(key, _ []byte) error {
			if !yield(int64(binary.BigEndian.Uint64(key))) {
				return errStopped
			}
			return nil
		})
	})
	return stop, nil
}

// isCopy must be asked about documents in their order.
func (c *copyFinder) isCopy(number int64) (bool, error) {
	for c.nextOne < number {
		var hasMore bool
		if c.nextOne, hasMore = c.next(); !hasMore {
			c.nextOne = math.MaxInt64
		}
	}
	return c.nextOne == number, c.failure
}
