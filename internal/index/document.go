package index

import (
	"context"
	"fmt"
	"sort"

	"github.com/docfreq/docfreq/internal/index/shard"
)

// A Document has its number in the whole index.
type Document struct {
	Number int64
	Name   string
}

// Document returns the document that has a number within this shard.
func (s *Shard) Document(within int) Document {
	return Document{s.First + int64(within), s.Name(within)}
}

// Place returns a document's shard, and its number there.
func (x *Index) Place(number int64) (i, within int, err error) {
	if number < 0 || number >= x.Documents {
		return 0, 0, fmt.Errorf("%w: number %d, where there are %d", ErrNoDocument, number, x.Documents)
	}
	i = sort.Search(len(x.Shards), func(k int) bool { return x.Shards[k].First > number }) - 1
	return i, int(number - x.Shards[i].First), nil
}

// ReadDocument is Read for the shard that holds a document. It needs a full index.
func (x *Index) ReadDocument(number int64, do func(s *Shard, within int) error) error {
	if err := x.NeedFull(); err != nil {
		return err
	}
	i, within, err := x.Place(number)
	if err != nil {
		return err
	}
	return x.Read(i, func(s *Shard) error { return do(s, within) })
}

// Name returns the name of the document with a number.
func (x *Index) Name(number int64) (name string, err error) {
	err = x.ReadDocument(number, func(s *Shard, within int) error {
		name = s.Name(within)
		return nil
	})
	return name, err
}

// Describe returns the name and the parts of the document with a number.
func (x *Index) Describe(number int64) (name string, parts []shard.Part, err error) {
	err = x.ReadDocument(number, func(s *Shard, within int) error {
		name = s.Name(within)
		parts = s.Parts(within)
		return nil
	})
	return name, parts, err
}

// Extract returns the bytes [from, to) of a part of a document, or those of them that it has.
func (x *Index) Extract(ctx context.Context, number int64, part int, from, to int64) (text []byte, err error) {
	err = x.ReadDocument(number, func(s *Shard, within int) error {
		if part < 0 || part >= s.PartCount(within) {
			return fmt.Errorf("%w: document %d has no part %d", ErrNoDocument, number, part)
		}
		start, end := s.PartBounds(within, part)
		length := int64(end - start)
		from = min(max(from, 0), length)
		to = min(max(to, from), length)
		text = make([]byte, to-from)
		return s.Extract(ctx, text, start+int(from))
	})
	if err != nil {
		return nil, err
	}
	return text, nil
}

// EachDocument passes every document to use, in order, until that returns false.
func (x *Index) EachDocument(ctx context.Context, use func(Document) bool) error {
	if err := x.NeedFull(); err != nil {
		return err
	}
	for i, s := range x.Shards {
		more, err := Yield(ctx, x, i, s.Text.Documents, (*Shard).Document, use)
		if !more || err != nil {
			return err
		}
	}
	return nil
}

// Named returns the numbers of the documents that have each of some names. A name that no
// document has is not in the result.
func (x *Index) Named(ctx context.Context, names []string) (map[string][]int64, error) {
	wanted := make(map[string]bool, len(names))
	for _, name := range names {
		wanted[name] = true
	}
	found := map[string][]int64{}
	err := x.EachDocument(ctx, func(d Document) bool {
		if wanted[d.Name] {
			found[d.Name] = append(found[d.Name], d.Number)
		}
		return true
	})
	return found, err
}

// Yield makes count results from shard i, a few at a time, and passes them to use outside of
// Read, so that use may call the index too. It reports whether use wants more.
func Yield[R any](ctx context.Context, x *Index, i, count int, get func(*Shard, int) R, use func(R) bool) (bool,
	error) {
	const batch = 256
	results := make([]R, 0, min(count, batch))
	for lo := 0; lo < count; lo += batch {
		results = results[:0]
		err := x.Read(i, func(s *Shard) error {
			for k := lo; k < min(count, lo+batch); k++ {
				results = append(results, get(s, k))
			}
			return ctx.Err()
		})
		if err != nil {
			return false, err
		}
		for _, result := range results {
			if !use(result) {
				return false, nil
			}
		}
	}
	return true, nil
}
