package docfreq

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/docfreq/docfreq/internal/shard"
)

// A Document is one of an index's documents.
type Document struct {
	// Number is its place in the index, from 0. Removing documents renumbers the later ones.
	Number int64
	Name   string
}

// DocumentInfo describes a document.
type DocumentInfo struct {
	Document
	Parts []PartInfo // one, unless it was added with more
}

// PartInfo describes a part of a document.
type PartInfo struct {
	Name   string
	Length int64 // in bytes, after folding
}

func (x *Index) strands() int {
	if x.info.BothStrands {
		return 2
	}
	return 1
}

func (x *Index) document(i int, s *shard.Shard, within int) Document {
	return Document{x.firsts[i] + int64(within), s.Name(within)}
}

// place returns a document's shard, and its number there.
func (x *Index) place(number int64) (i, within int, err error) {
	if number < 0 || number >= x.info.Documents {
		return 0, 0, fmt.Errorf("%w: number %d, where there are %d", ErrNoDocument, number, x.info.Documents)
	}
	i, _ = slices.BinarySearch(x.firsts, number+1)
	return i - 1, int(number - x.firsts[i-1]), nil
}

func (x *Index) readDocument(number int64, do func(s *shard.Shard, document int) error) error {
	if err := x.needFull(); err != nil {
		return err
	}
	i, within, err := x.place(number)
	if err != nil {
		return err
	}
	return x.read(i, func(s *shard.Shard) error { return do(s, within) })
}

// Documents yields every document in order, which is also how to find one by its name. An error
// is the last thing that it yields.
func (x *Index) Documents(ctx context.Context) iter.Seq2[Document, error] {
	return func(yield func(Document, error) bool) {
		more, err := true, x.needFull()
		for i := 0; more && err == nil && i < len(x.info.Shards); i++ {
			get := func(s *shard.Shard, k int) Document { return x.document(i, s, k) }
			more, err = yieldEach(ctx, x, i, int(x.info.Shards[i].Documents), get, yield)
		}
		if err != nil {
			yield(Document{}, err)
		}
	}
}

// Describe returns the name and the parts of the document with a number.
func (x *Index) Describe(number int64) (info DocumentInfo, err error) {
	err = x.readDocument(number, func(s *shard.Shard, document int) error {
		info.Document = Document{number, s.Name(document)}
		for part, last := s.Text.PartsOf(document); part < last; part += x.strands() {
			start, end := s.Text.Bounds(part)
			info.Parts = append(info.Parts, PartInfo{s.PartName(part / x.strands()), int64(end - start)})
		}
		return nil
	})
	return info, err
}

// Extract returns the bytes [from, to) of a part of the document with a number, or those of them
// that it has. They are as they were indexed: decoded and folded.
func (x *Index) Extract(ctx context.Context, number int64, part int, from, to int64) (text []byte, err error) {
	err = x.readDocument(number, func(s *shard.Shard, document int) error {
		first, last := s.Text.PartsOf(document)
		if part < 0 || part >= (last-first)/x.strands() {
			return fmt.Errorf("%w: document %d has no part %d", ErrNoDocument, number, part)
		}
		start, end := s.Text.Bounds(first + part*x.strands())
		from = min(max(from, 0), int64(end-start))
		text = make([]byte, min(max(to, from), int64(end-start))-from)
		return s.Extract(ctx, text, start+int(from))
	})
	if err != nil {
		return nil, err
	}
	return text, nil
}
