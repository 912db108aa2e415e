package csa

import (
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// samples has the positions of some rows, spread evenly over the text. A walk through the text goes in the direction
// that the encoding is fast in. It never leaves a part, so each part has a sample where a walk would leave it.
//
// With period p they take about (9 + log2(n/p))/p + 0.125 bits a symbol.
type samples struct {
	period int
	// The sampled rows: lows has their last bytes, and buckets how many lie before each 256th row.
	buckets []uint32
	lows    []byte
	// values has, for each of those, its position over the period or, past all such, its part.
	values bitvec.Ints
}

// anchors have the rows of some positions, from which a walk can read a short piece of the text.
type anchors struct {
	period  int
	rows    bitvec.Ints // of each multiple of the period
	entries bitvec.Ints // where a walk enters each part
}

const (
	// The paper takes 128 for repetitive text. That saves 0.8 bits a symbol, and locates two to four times as slowly.
	samplePeriod = 32
	bucketShift  = 8
)

func anchorPeriod(period int) int { return max(256, 4*period) }

func openSamples(s section.Set, rows int) *samples {
	m := &samples{
		buckets: section.Get[uint32](s, "buckets"), lows: section.Get[byte](s, "lows"),
		values: bitvec.OpenInts(s.Sub("values")),
	}
	s.Params(&m.period)
	s.Require(m.period > 0 && m.period <= rows && len(m.buckets) == rows>>bucketShift+2, "params")
	return m
}

func openAnchors(s section.Set, samplePeriod int) *anchors {
	return &anchors{anchorPeriod(samplePeriod), bitvec.OpenInts(s.Sub("anchors")), bitvec.OpenInts(s.Sub("entries"))}
}

// SamplePeriod returns the distance between stored positions, or the least that marks at the borders of runs have. It
// is 0 if the index has none. Without them, of all that walks through the text only Unpack works.
func (x *Index) SamplePeriod() int {
	switch {
	case x.samples != nil:
		return x.samples.period
	case x.borders != nil:
		return x.borders.period
	}
	return 0
}

// LocatesByPhi reports whether the samples lie at the borders of runs. A row then costs about one step of a walk,
// but each range costs some dozens more.
func (x *Index) LocatesByPhi() bool { return x.borders != nil }

// failIf ends a query that has met what no sound index holds.
func failIf(damaged bool) {
	if damaged {
		panic(store.Fault("its samples contradict its text"))
	}
}
