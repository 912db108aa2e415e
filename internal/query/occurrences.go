package query

import (
	"math"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/platform/radix"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// An Occurrence is a place on the forward strand. As numbers they sort by position.
type Occurrence uint64

// NewOccurrence packs a place. A length has 30 bits, and one past that is cut to them.
func NewOccurrence(position, length, mismatches int, reverse bool) Occurrence {
	return Occurrence(position)<<33 | Occurrence(work.Bit(reverse))<<32 | Occurrence(min(length, 1<<30-1)<<2|mismatches)
}

// Mismatches returns the bytes that differ from the pattern.
func (o Occurrence) Mismatches() int { return int(o & 3) }

// Position returns the first byte's place in the shard's text.
func (o Occurrence) Position() int { return int(o >> 33) }

// Reverse reports whether the pattern is on the other strand.
func (o Occurrence) Reverse() bool { return o>>32&1 == 1 }

// Length returns the bytes that match.
func (o Occurrence) Length() int { return int(uint32(o) >> 2) }

// sortOccurrences sorts by three digits of the position, the lowest first, and then among equal positions. Few are not
// worth that, and very many not the memory for a copy.
func sortOccurrences(all []Occurrence) {
	const few, veryMany = 1 << 11, 1 << 22
	if len(all) < few || len(all) > veryMany {
		slices.Sort(all)
		return
	}
	radix.Sort(all, make([]Occurrence, len(all)), 33, 31)
	for lo, hi := 0, 1; hi <= len(all); hi++ {
		if hi < len(all) && all[hi].Position() == all[lo].Position() {
			continue
		} else if hi-lo > 1 {
			slices.Sort(all[lo:hi])
		}
		lo = hi
	}
}

func (r *Run) positive() (terms group, occurrences int) {
	for _, f := range slices.Concat(r.groups...) {
		if !f.repeated {
			terms = append(terms, f)
			occurrences += f.occurrences
		}
	}
	return terms, occurrences
}

// Occurrences returns those of the positive terms in the matching documents, in order: all, or
// with a limit above 0 the first.
func (r *Run) Occurrences(limit int) (all []Occurrence, err error) {
	_, total := r.positive()
	if limit == 0 {
		limit = math.MaxInt
	}
	if !r.isSimple() {
		entries, err := r.Documents(false, limit)
		if err != nil {
			return nil, err
		}
		all, err = r.within(entries, math.MaxInt)
		return all[:min(limit, len(all))], err
	}
	if limit < total {
		enough, err := r.scanFromStart(limit, total, r.locateCost(total),
			func(_ int, o Occurrence) (more, enough bool) {
				all = append(all, o)
				return true, len(all) == limit
			})
		if enough || err != nil {
			return all, err
		}
	}
	all, err = r.locateAll(nil)
	return all[:min(limit, len(all))], err
}

// Firsts returns the first occurrence of a positive term in each of some documents that has one.
// They must be in order.
func (r *Run) Firsts(documents []listing.Entry) ([]Occurrence, error) { return r.within(documents, 1) }

// within returns up to most occurrences in each of some documents.
func (r *Run) within(documents []listing.Entry, most int) (all []Occurrence, err error) {
	terms, total := r.positive()
	// A scan for the first occurrence ends early, the more so the more there are.
	shortened := 1
	if most == 1 {
		shortened = max(1, total/max(1, terms.documents()))
	}
	if r.mayScan() && r.scanCost(documents, terms)/shortened < r.locateCost(total) {
		for _, e := range documents {
			left := most
			err := r.scan(int(e.Document), terms, new(math.MaxInt), func(o Occurrence) bool {
				all, left = append(all, o), left-1
				return left > 0
			})
			if err != nil {
				return nil, err
			}
		}
		return all, nil
	}
	all, err = r.locateAll(func(document int) bool {
		_, found := slices.BinarySearchFunc(documents, document, func(e listing.Entry, document int) int {
			return int(e.Document) - document
		})
		return found
	})
	if most == 1 {
		all = slices.CompactFunc(all, r.inSameDocument)
	}
	return all, err
}

// locateAll returns the occurrences of the positive terms, in the documents that keep accepts
// if it is not nil.
func (r *Run) locateAll(keep func(document int) bool) (all []Occurrence, err error) {
	terms, total := r.positive()
	type kind struct{ length, mismatches int }
	byKind := map[kind][]csa.Range{}
	add := func(positions []uint32, k kind) {
		all = slices.Grow(all, len(positions))
		for _, position := range positions {
			if keep == nil || keep(r.text.Document(position)) {
				all = append(all, r.onForwardStrand(int(position), k.length, k.mismatches))
			}
		}
	}
	for _, f := range terms {
		if len(f.positions) > 0 {
			add(f.positions, kind{length: int(f.matches[0].Length)})
			continue
		}
		for i, m := range f.matches {
			k := kind{length: int(m.Length)}
			if f.mismatches != nil {
				k.mismatches = int(f.mismatches[i])
			}
			byKind[k] = append(byKind[k], csa.Range{Lo: m.Lo, Hi: m.Hi})
		}
		for _, o := range f.located {
			if keep == nil || keep(r.documentOf(o)) {
				all = append(all, o)
			}
		}
	}
	r.explain("%q: locate all %d occurrences", terms[0].Text, total)
	var mu sync.Mutex
	for k, ranges := range byKind {
		err := r.locate(ranges, func(positions []uint32) bool {
			mu.Lock()
			defer mu.Unlock()
			add(positions, k)
			return true
		})
		if err != nil {
			return nil, err
		}
	}
	sortOccurrences(all)
	return all, nil
}

func (r *Run) onForwardStrand(position, length, mismatches int) Occurrence {
	forward, reverse := r.shard.OnForwardStrand(position, length)
	return NewOccurrence(forward, length, mismatches, reverse)
}
