package csa

import (
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// samples ties some rows to their text positions, in both directions. A walk through the text
// goes in the direction that the encoding is fast in. It never leaves a
// part, so each part has a sample where a walk would leave it and an anchor where one enters.
//
// With period p they take about (9 + log2(n/p))/p + 0.25 bits a symbol.
type samples struct {
	period int
	// The sampled rows: lows has their last bytes, and buckets how many lie before each 256th row.
	buckets []uint32
	lows    []byte
	// values has, for each of those, its position over the period or, past all such, its part.
	values bitvec.Ints

	anchors bitvec.Ints       // the row of every anchorPeriod-th position
	entries bitvec.Ints       // the row where a walk enters each part
	ends    *bitvec.Positions // the position of each separator
	owners  *bitvec.Positions // each part's document; nil if they are the same
}

const (
	// The paper takes 128 for repetitive text. That saves 0.8 bits a symbol, and locates two to four times as slowly.
	samplePeriod = 32
	bucketShift  = 8
)

func anchorPeriod(period int) int { return max(256, 4*period) }

func openSamples(s section.Set, x *Index) *samples {
	m := &samples{
		buckets: section.Get[uint32](s, "buckets"),
		lows:    section.Get[byte](s, "lows"),
		values:  bitvec.OpenInts(s.Sub("values")),
		anchors: bitvec.OpenInts(s.Sub("anchors")),
		entries: bitvec.OpenInts(s.Sub("entries")),
		ends:    bitvec.OpenPositions(s.Sub("ends")),
	}
	if x.Documents < x.Parts {
		m.owners = bitvec.OpenPositions(s.Sub("owners"))
	}
	s.Params(&m.period)
	s.Require(m.period > 0 && m.period <= x.Rows && m.ends.Len() == x.Parts &&
		len(m.buckets) == x.Rows>>bucketShift+2, "params")
	return m
}

// SamplePeriod returns the distance between stored positions, or 0 if the index has none. Without
// them, of all that walks through the text only Unpack works.
func (x *Index) SamplePeriod() int {
	if x.samples == nil {
		return 0
	}
	return x.samples.period
}

// Part returns the part that holds a text position.
func (x *Index) Part(position int) int { return x.samples.ends.Rank(position) }

// Bounds returns a part's first position and that of its separator.
func (x *Index) Bounds(part int) (start, end int) {
	if part > 0 {
		start = x.samples.ends.Select(part-1) + 1
	}
	end = x.samples.ends.Select(part)
	failIf(start < 0 || start > end || end >= x.Rows)
	return start, end
}

// Owner returns a part's document.
func (x *Index) Owner(part int) int {
	if x.samples.owners != nil {
		part = x.samples.owners.Select(part)
	}
	failIf(uint(part) >= uint(x.Documents))
	return part
}

// PartsOf returns a document's parts.
func (x *Index) PartsOf(document int) (first, end int) {
	if x.samples.owners == nil {
		return document, document + 1
	}
	first = x.samples.owners.Rank(document)
	end = x.samples.owners.Rank(document + 1)
	failIf(first < 0 || first >= end || end > x.Parts)
	return first, end
}

// Length returns the bytes in all parts of a document.
func (x *Index) Length(document int) int {
	first, end := x.PartsOf(document)
	start, _ := x.Bounds(first)
	_, stop := x.Bounds(end - 1)
	return stop - start - (end - 1 - first)
}

// Document returns the document that holds a text position.
func (x *Index) Document(position uint32) int { return x.Owner(x.Part(int(position))) }

// failIf ends a query that has met what no sound index holds.
func failIf(damaged bool) {
	if damaged {
		panic(store.Fault("its samples contradict its text"))
	}
}
