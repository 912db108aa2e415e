package index

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/index/shard"
)

// A Document has its number in the whole index.
type Document struct {
	Number int64
	Name   string
}

// Document returns the document that has a number within this shard.
func (s *Shard) Document(within int) Document {
	return Document{s.Number(within), s.Name(within)}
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

// Original returns a part of a document as it was written.
func (x *Index) Original(ctx context.Context, number int64, part int) ([]byte, error) {
	original := shard.Original{shard.Same}
	err := x.ReadDocument(number, func(s *Shard, within int) error {
		if x.Fold != 0 && part >= 0 && part < s.PartCount(within) {
			original = s.Original(within, part)
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case original[0] == shard.Same:
		return x.Extract(ctx, number, part, 0, math.MaxInt64)
	case original[0] == shard.Differs:
		return original[1:], nil
	}
	return nil, ErrNoOriginal
}

// EachDocument passes every document to use, in order, until that returns false.
func (x *Index) EachDocument(ctx context.Context, use func(Document) bool) error {
	if err := x.NeedFull(); err != nil {
		return err
	}
	room, useEach := make([]Document, 32), OneByOne(func(d *Document) bool { return use(*d) })
	for _, stretch := range x.Order {
		fill := func(s *Shard, first int, documents []Document) {
			for k := range documents {
				documents[k] = s.Document(stretch.First + first + k)
			}
		}
		more, err := Yield(ctx, x, stretch.Shard, stretch.End-stretch.First, room, fill, useEach)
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

// Yield makes count results from shard i, as many at a time as there is room for. Fill gets the number of the first.
// They are passed to use outside of Read, so that use may call the index too. It reports whether use wants more.
func Yield[R any](ctx context.Context, x *Index, i, count int, room []R, fill func(s *Shard, first int, results []R),
	use func([]R) bool) (wantsMore bool, _ error) {
	for first := 0; first < count; first += len(room) {
		results := room[:min(count-first, len(room))]
		err := x.Read(i, func(s *Shard) error {
			fill(s, first, results)
			return ctx.Err()
		})
		if err != nil || !use(results) {
			return false, err
		}
	}
	return true, nil
}

// OneByOne turns a function that takes one result into one for Yield.
func OneByOne[R any](use func(*R) bool) func([]R) bool {
	return func(results []R) bool {
		for k := range results {
			if !use(&results[k]) {
				return false
			}
		}
		return true
	}
}

// Groups returns a label's values in the order of their first appearance, and for each document its value's place.
func (x *Index) Groups(label string) (values []string, of []int32, err error) {
	k := slices.Index(x.Labels, label)
	if k < 0 {
		return nil, nil, fmt.Errorf("the index has no label %q (it has: %s)", label,
			cmp.Or(strings.Join(x.Labels, ", "), "none"))
	}
	places := map[string]int32{}
	for i := 0; err == nil && i < len(x.Order); i++ {
		stretch, byCode := x.Order[i], map[int]int32{}
		err = x.Read(stretch.Shard, func(s *Shard) error {
			for document := stretch.First; document < stretch.End; document++ {
				code := s.LabelCode(k, document)
				if _, known := byCode[code]; !known {
					value := s.LabelValue(k, code)
					if _, known := places[value]; !known {
						places[value], values = int32(len(values)), append(values, value)
					}
					byCode[code] = places[value]
				}
				of = append(of, byCode[code])
			}
			return nil
		})
	}
	return values, of, err
}
