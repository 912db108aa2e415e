package docfreq

import (
	"context"
	"iter"

	"github.com/docfreq/docfreq/internal/index"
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

// Documents yields every document in order. An error is the last thing that it yields.
func (x *Index) Documents(ctx context.Context) iter.Seq2[Document, error] {
	return sequence(x, func(use func(Document) bool) error {
		return x.inner.EachDocument(ctx, func(d index.Document) bool { return use(Document(d)) })
	})
}

// Named returns the numbers of the documents that have each of some names. It reads all names
// once. A name that no document has is not in the result.
func (x *Index) Named(ctx context.Context, names ...string) (map[string][]int64, error) {
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	return x.inner.Named(ctx, names)
}

// Describe returns the name and the parts of the document with a number.
func (x *Index) Describe(number int64) (info DocumentInfo, err error) {
	if err := x.inner.Enter(); err != nil {
		return info, err
	}
	defer x.inner.Leave()
	name, parts, err := x.inner.Describe(number)
	if err != nil {
		return info, err
	}
	info.Document = Document{number, name}
	for _, part := range parts {
		info.Parts = append(info.Parts, PartInfo(part))
	}
	return info, nil
}

// Extract returns the bytes [from, to) of a part of the document with a number, or those of them
// that it has. They are as they were indexed: decoded and folded.
func (x *Index) Extract(ctx context.Context, number int64, part int, from, to int64) (text []byte, err error) {
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	return x.inner.Extract(ctx, number, part, from, to)
}

// Original returns a whole part of the document with a number as it was added, before folding.
func (x *Index) Original(ctx context.Context, number int64, part int) ([]byte, error) {
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	return x.inner.Original(ctx, number, part)
}

// Groups returns the values of a label in the order of their first appearance, and for each document the
// place of its value among those.
func (x *Index) Groups(label string) (values []string, of []int32, err error) {
	if err := x.inner.Enter(); err != nil {
		return nil, nil, err
	}
	defer x.inner.Leave()
	return x.inner.Groups(label)
}
